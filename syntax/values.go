package syntax

import "unicode/utf8"

// This file parses values and sets of them. As in expr.go, a method that parses one
// level appends its nodes, and returns the height of its tree.

// values parses a value or a set.
func (p *parser) values() Value {
	if p.kind != TokName && p.kind != TokNumber {
		p.item()
		return p.lastValue()
	}
	// Most values are one word, which needs no node.
	start, v := p.start, p.valueAt(p.kind, p.start, p.end)
	if p.next(); !p.kind.joinsValues() {
		return v
	}
	p.addWord(v)
	p.join(start, len(p.valueNodes)-1, 1)
	return p.lastValue()
}

// lastValue returns the value just parsed. A name or a number on its own gives up its node.
func (p *parser) lastValue() Value {
	root := len(p.valueNodes) - 1
	v := Value(p.valueNodes[root].Index)
	switch op := p.valueNodes[root].Op; {
	case op == ValueNumber:
		v = ^v
	case op != ValueName:
		return compoundValue(root)
	}
	p.valueNodes = p.valueNodes[:root]
	return v
}

// item parses an atom, a range, a prefix, a mask or a set in braces.
func (p *parser) item() int {
	if p.kind == TokLBrace {
		return p.set()
	}
	start, first := p.start, len(p.valueNodes)
	height := p.atom()
	if !p.kind.joinsValues() {
		return height
	}
	return p.join(start, first, height)
}

// join parses the `..` or the `/` after a first atom, and the second atom.
func (p *parser) join(start, first, height int) int {
	op := ValueRange
	if p.kind == TokSlash {
		op = ValueSlash
	}
	p.next()
	return p.closeValue(op, start, first, max(height, p.atom()))
}

func (p *parser) set() int {
	start, first, height := p.start, len(p.valueNodes), 0
	p.next()
	p.deepen()
	for p.kind != TokRBrace {
		p.checkElement(start)
		height = max(height, p.item())
		p.separator(start)
	}
	p.next()
	p.nesting--
	return p.closeValue(ValueSet, start, first, height)
}

// checkElement fails if an element is missing from the braces that open at an offset.
func (p *parser) checkElement(opener int) {
	if p.kind == TokComma || p.kind == TokEnd {
		p.failInBraces(opener)
	}
}

// separator passes the comma after an element of the braces that open at an offset.
func (p *parser) separator(opener int) {
	if p.kind == TokComma {
		p.next()
	} else if p.kind != TokRBrace {
		p.failInBraces(opener)
	}
}

// fullRange parses `low..high`, where nothing else may stand.
func (p *parser) fullRange() Value {
	start, first := p.start, len(p.valueNodes)
	height := p.atom()
	p.dots()
	p.closeValue(ValueRange, start, first, max(height, p.atom()))
	return p.lastValue()
}

// bounds parses `low..high` as two values.
func (p *parser) bounds() (b Bounds) {
	b.Low, b.LowSpan = p.bound()
	p.dots()
	b.High, b.HighSpan = p.bound()
	return b
}

func (p *parser) bound() (Value, Span) {
	start := p.start
	p.atom()
	return p.lastValue(), p.span(start, p.prevEnd)
}

func (p *parser) dots() {
	if p.kind != TokDotDot {
		p.fail(p.orArithmetic(p.missingDots()))
	}
	p.next()
}

// atom parses one value, or a prefix of interface names.
func (p *parser) atom() int {
	op, index := ValueLiteral, len(p.literals)
	switch p.kind {
	case TokName, TokNumber:
		v := p.valueAt(p.kind, p.start, p.end)
		p.next()
		p.addWord(v)
		return 1
	case TokAddress:
		p.literals = append(p.literals, p.address())
	case TokString:
		name, isPrefix := p.interfaceName()
		if p.literals = append(p.literals, name); isPrefix {
			op = ValueNamePrefix
		}
	case TokLParen:
		return p.arithmetic()
	default:
		p.failUnexpected(p.missingValue())
	}
	p.next()
	p.addValue(ValueNode{p.prev(), op, int32(index), 1})
	return 1
}

// addWord adds the node for the name or the number just read.
func (p *parser) addWord(v Value) {
	node := ValueNode{p.prev(), ValueName, int32(v), 1}
	if !v.IsName() {
		node.Op, node.Index = ValueNumber, int32(v.Number())
	}
	p.addValue(node)
}

// arithmetic parses a sum in parentheses.
func (p *parser) arithmetic() int {
	start, first := p.start, len(p.valueNodes)
	p.next()
	p.deepen()
	sumStart := p.start
	height := p.product()
	for {
		op := ValueSubtract
		switch word := p.word(); {
		case word == "+":
			op = ValueAdd
		case word == "-", word == "−":
		case p.atSignedNumber():
			// In `t -1`, the sign is the operator. The digits are scanned again.
			p.kind, p.end = TokDifference, p.start+signLength(word)
		case p.kind == TokRParen:
			p.next()
			p.nesting--
			return p.closeValue(ValueParen, start, first, height)
		default:
			p.failInArithmetic(start)
		}
		p.next()
		height = p.closeValue(op, sumStart, first, max(height, p.product()))
	}
}

func signLength(number string) int {
	_, size := utf8.DecodeRuneInString(number)
	return size
}

func (p *parser) product() int {
	start, first := p.start, len(p.valueNodes)
	height := p.atom()
	for p.word() == "*" {
		p.next()
		height = p.closeValue(ValueMultiply, start, first, max(height, p.atom()))
	}
	return height
}

// closeValue adds the node whose operands are p.valueNodes[first:], and returns its
// height. height is that of the tallest operand.
func (p *parser) closeValue(op ValueOp, start, first, height int) int {
	if height+p.nesting >= MaxDepth {
		p.tooDeep()
	}
	p.addValue(ValueNode{Span: p.span(start, p.prevEnd), Op: op, Size: int32(len(p.valueNodes) - first + 1)})
	return height + 1
}

func (p *parser) addValue(node ValueNode) {
	if len(p.valueNodes) == cap(p.valueNodes) {
		p.growValueNodes()
	}
	p.valueNodes = append(p.valueNodes, node)
}

// atValues reports whether what follows `name =` or `print` is a value or a set, and
// cannot be read as a policy.
func (p *parser) atValues() bool {
	switch p.kind {
	case TokName:
		return p.peek().Kind.joinsValues()
	case TokLParen:
		return p.atArithmetic()
	}
	return p.kind.isLiteral() || p.kind == TokLBrace
}

// atArithmetic is atValues for a `(`. With only names, `+` and `-` in them, the
// parentheses may hold a policy.
func (p *parser) atArithmetic() bool {
	ahead, open, isPolicy := *p, 1, true
	for ahead.next(); open > 0 && ahead.kind != TokEnd; ahead.next() {
		switch kind, word := ahead.kind, ahead.word(); {
		case kind.isLiteral():
			isPolicy = false
		case kind == TokName, kind == TokLParen:
			isPolicy = isPolicy && ahead.prevKind != TokStar
			if kind == TokLParen {
				open++
			}
		case kind == TokRParen:
			open--
		case !IsArithmetic(word) && kind != TokSlash:
			return false
		}
	}
	return ahead.kind.joinsValues() || ahead.kind == TokEnd && !isPolicy
}
