package syntax

// Each method here parses one level of expression, appends its nodes, and
// returns the height of its tree.

func (p *parser) union() int {
	start, first := p.start, len(p.nodes)
	height, count := p.sequence(), 1
	for ; p.kind == TokUnion; count++ {
		p.next()
		if count >= fastPathFrom {
			branches, branchHeight := p.fastBranches()
			height, count = max(height, branchHeight), count+branches
		}
		height = max(height, p.sequence())
	}
	if count == 1 {
		return height
	}
	return p.close(Union, start, first, count, height)
}

func (p *parser) sequence() int {
	start, first := p.start, len(p.nodes)
	height, count, mixed := 0, 1, false
	for ; ; count++ {
		operandStart, operandFirst := p.start, len(p.nodes)
		h := 1
		if p.kind != TokField || !p.fastAtom() {
			h = p.postfix()
		} else if p.kind == TokQuestion || p.kind == TokStar {
			h = p.suffixes(operandStart, operandFirst, h)
		}
		if p.kind.isSetOperator() {
			h, mixed = p.setOperation(operandStart, operandFirst, h), true
		}
		height = max(height, h)
		if p.kind != TokSeq {
			break
		}
		p.next()
	}
	if count == 1 {
		return height
	}
	height = p.close(Seq, start, first, count, height)
	if mixed {
		p.warnOfPrecedence()
	}
	return height
}

// setOperation parses the operators ∩, ∖ and ⊕ that follow a first operand.
func (p *parser) setOperation(start, first, height int) int {
	for p.kind.isSetOperator() {
		kind, count := p.kind, 1
		for ; p.kind == kind; count++ {
			p.next()
			height = max(height, p.postfix())
		}
		height = p.close(Intersect+Op(kind-TokIntersect), start, first, count, height)
	}
	return height
}

func (p *parser) postfix() int {
	start, first := p.start, len(p.nodes)
	return p.suffixes(start, first, p.operand())
}

func (p *parser) suffixes(start, first, height int) int {
	for p.kind == TokQuestion || p.kind == TokStar {
		p.next()
		if p.prevKind == TokStar {
			height = p.close(Star, start, first, 0, height)
		}
	}
	return height
}

// close adds the node whose operands are p.nodes[first:], and returns its
// height. height is that of the tallest operand. index is the node's field, or
// its number of operands.
func (p *parser) close(op Op, start, first, index, height int) int {
	if height+p.nesting >= MaxDepth {
		p.tooDeep()
	}
	if index > MaxOperands {
		p.tooLarge(MaxOperands, "operands of one operator")
	}
	p.add(op, start, index, int32(len(p.nodes)-first+1))
	return height + 1
}

// operand parses an atom or a prefix form.
func (p *parser) operand() int {
	start := p.start
	switch kind := p.kind; kind {
	case TokField:
		p.fieldAtom()
	case TokName:
		name := p.nameOf(p.word())
		if use := &p.names[name]; use.AsPolicy.End == 0 {
			use.AsPolicy = p.here()
		}
		p.next()
		p.add(Name, start, 0, int32(name))
	case TokDrop, TokSkip, TokDup:
		p.next()
		p.add(Drop+Op(kind-TokDrop), start, 0, 0)
	case TokRangesum:
		p.next()
		p.inRange(start, p.boundField())
	case TokLParen, TokNot, TokForward, TokBackward, TokExists, TokForall:
		return p.nested()
	default:
		p.failUnexpected(p.missingOperand())
	}
	return 1
}

// nested parses the forms through which the parser recurses.
func (p *parser) nested() int {
	kind, start, first := p.kind, p.start, len(p.nodes)
	p.next()
	if p.nesting++; p.nesting >= MaxDepth {
		p.tooDeep()
	}
	var op Op
	var field, height int
	switch kind {
	case TokLParen:
		op, height = Paren, p.union()
		if p.kind != TokRParen {
			p.failUnclosed(start)
		}
		p.next()
	case TokNot:
		op, height = Not, p.operand()
	case TokForward, TokBackward:
		op, height = Forward+Op(kind-TokForward), p.union()
	case TokExists, TokForall:
		field = p.boundField()
		op, height = Exists+Op(kind-TokExists), p.union()
	default:
		panic("syntax: no nested form starts with " + p.prevWord())
	}
	p.nesting--
	return p.close(op, start, first, field, height)
}

// boundField parses the field after `exists`, `forall` or `rangesum`.
func (p *parser) boundField() int {
	if p.kind != TokField {
		p.fail(p.missingField())
	}
	field := p.fieldAt(p.start, p.end)
	p.next()
	return field
}

func (p *parser) fieldAtom() {
	start, field := p.start, p.fieldAt(p.start, p.end)
	p.next()
	switch kind := p.kind; {
	case TokEquals <= kind && kind <= TokAssign:
		p.next()
		p.add(Test+Op(kind-TokEquals), start, field, int32(p.value()))
	case kind == TokIn || p.atWord("in"):
		p.next()
		p.inRange(start, field)
	default:
		p.failUnexpected(p.incompleteTest())
	}
}

func (p *parser) inRange(start, field int) {
	bounds := p.bounds()
	p.checkSymbols()
	p.valueNodes = append(p.valueNodes, valueLeaf(bounds.Low, bounds.LowSpan), valueLeaf(bounds.High, bounds.HighSpan),
		ValueNode{Span: Span{bounds.LowSpan.Start, bounds.HighSpan.End}, Op: ValueRange, Size: 3})
	p.add(InRange, start, field, int32(compoundValue(len(p.valueNodes)-1)))
}

func valueLeaf(v Value, span Span) ValueNode {
	if v.IsName() {
		return ValueNode{span, ValueName, int32(v), 1}
	}
	return ValueNode{span, ValueNumber, int32(v.Number()), 1}
}

func (p *parser) bounds() (b Bounds) {
	b.LowSpan = p.here()
	b.Low = p.value()
	if p.kind != TokDotDot {
		p.fail(p.missingDots())
	}
	p.next()
	b.HighSpan = p.here()
	b.High = p.value()
	return b
}

func (p *parser) value() Value {
	if p.kind != TokNumber && p.kind != TokName {
		p.failUnexpected(p.missingValue())
	}
	value := p.valueAt(p.kind, p.start, p.end)
	p.next()
	return value
}
