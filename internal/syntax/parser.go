package syntax

import (
	"fmt"
	"slices"
)

// A parser reads one statement at a time. What it makes of a statement depends
// on no text before it, which is what lets Reparse start and stop anywhere.
type parser struct {
	text string

	// The current token. The first token of the next statement is a TokEnd.
	kind       TokenKind
	start, end int
	// The token before it.
	prevKind           TokenKind
	prevStart, prevEnd int

	stmt     *Stmt
	base     int    // the statement's offset
	serial   uint32 // the statement's number, from 1
	inHeader bool   // between `for` and the first token of its body
	inLeft   bool   // in the left side of a check
	nesting  int    // loops and open calls of p.nested

	// The statement's tables. Their arrays serve one statement after another.
	nodes   []Node
	names   []NameUse
	fields  []string
	numbers []int64
	ranges  []Bounds

	// The index of a symbol in valueSymbols is a Value.
	nameSymbols, fieldSymbols, valueSymbols interner
	lastFields                              []string
}

// next moves to the next token.
func (p *parser) next() {
	p.prevKind, p.prevStart, p.prevEnd = p.kind, p.start, p.end
	text, i := p.text, p.end
	if i < len(text) && text[i] == ' ' {
		i++
	}
	p.start = i
	if kind := mathSymbol(text, i); kind != TokInvalid {
		p.kind, p.end = kind, i+3
		return
	}
	if i+compactReach <= len(text) && text[i] == '@' && isLetter(text[i+1]) {
		if end := i + 1 + leadingAlphanumerics(load8(text, i+1)); endsWord(text, end) {
			p.kind, p.end = TokField, end
			return
		}
	}
	p.kind, p.end = scan(text, i)
	if p.kind >= tokSpace || p.kind == TokComment {
		p.skipBlanks()
	}
}

func (p *parser) skipBlanks() {
	newLine := false
	for p.kind >= tokSpace || p.kind == TokComment {
		newLine = newLine || p.kind == tokNewline
		p.start = p.end
		p.kind, p.end = scan(p.text, p.start)
	}
	if !newLine {
		return
	}
	t := p.token()
	if startsInColumn1(p.text, t) || !p.inHeader && startsIndented(p.text, t, p.prevKind) {
		p.kind, p.end = TokEnd, p.start
	}
}

// token returns the current token, with the file's offsets.
func (p *parser) token() Token { return Token{p.kind, spanOf(p.start, p.end)} }

// startsInColumn1 reports whether t starts a statement by standing in column 1.
func startsInColumn1(text string, t Token) bool {
	if t.Kind == TokEnd || !isLineBreak(text[t.Start-1]) {
		return false
	}
	first := text[t.Start]
	return !(t.Kind == TokRParen || t.Kind.IsInfix() && !isLetter(first) || first == '&')
}

// startsIndented reports whether t, which is first on an indented line and
// follows a token of kind prev, can only start a statement.
func startsIndented(text string, t Token, prev TokenKind) bool {
	complete := prev.EndsOperand() || prev == TokString || prev == TokInvalid
	switch {
	case t.Kind.onlyStartsStatement():
		return true
	case t.Kind == TokForward, t.Kind == TokBackward:
		// A path may be that of graphviz, whose expression is yet to come.
		return complete && prev != TokString
	case t.Kind != TokName:
		return false
	}
	equals := peek(text, t)
	if equals.Kind != TokEquals {
		return false
	}
	// Where an operand is due, `sw=1` is more likely a test without its @.
	value := peek(text, equals).Kind
	return complete || value != TokNumber && value != TokName
}

// peek returns the token after t, or a TokEnd if that starts a statement in column 1.
func peek(text string, t Token) Token {
	next := nextCode(text, t.End)
	if startsInColumn1(text, next) {
		return Token{TokEnd, Span{next.Start, next.Start}}
	}
	return next
}

func (p *parser) peek() Token { return peek(p.text, p.token()) }

func (p *parser) word() string     { return p.text[p.start:p.end] }
func (p *parser) prevWord() string { return p.text[p.prevStart:p.prevEnd] }

func (p *parser) atWord(word string) bool { return p.kind == TokName && p.word() == word }

// span converts a range of the file to the statement's offsets.
func (p *parser) span(start, end int) Span { return spanOf(start-p.base, end-p.base) }

func (p *parser) here() Span { return p.span(p.start, p.end) }
func (p *parser) prev() Span { return p.span(p.prevStart, p.prevEnd) }

// add appends a node that reaches from start to the last token read.
func (p *parser) add(op Op, start, index int, tail int32) {
	if len(p.nodes) == cap(p.nodes) {
		p.growNodes()
	}
	n := len(p.nodes)
	p.nodes = p.nodes[:n+1]
	node := &p.nodes[n]
	node.Start, node.End = uint32(start-p.base), uint32(p.prevEnd-p.base)
	node.head, node.tail = uint32(index)<<8|uint32(op), tail
}

// scratchNodes is the most nodes for which a statement borrows the parser's array.
const scratchNodes = 1 << 13

// growNodes makes room for more nodes. For a large statement it guesses the
// final number from the density so far, so that the array is made only once.
func (p *parser) growNodes() {
	n := len(p.nodes)
	if n >= MaxNodes {
		p.tooLarge(MaxNodes, "atoms and operators")
	}
	size := max(64, 2*n)
	if n >= scratchNodes {
		density := float64(n) / float64(p.start-p.base)
		size = max(n+n/4, int(1.1*density*float64(p.likelyEnd()-p.base)))
	}
	p.nodes = append(make([]Node, 0, min(size, MaxNodes)), p.nodes...)
}

// likelyEnd returns the start of the next line that looks like a statement.
func (p *parser) likelyEnd() int {
	for i := p.start; p.kind != TokEnd; {
		t := nextCode(p.text, uint32(lineEnd(p.text, i)))
		i = int(t.Start)
		if t.Kind == TokEnd || startsInColumn1(p.text, t) || startsIndented(p.text, t, TokName) {
			return i
		}
	}
	return p.start
}

// takeTables gives the statement its own copies of the tables.
func (p *parser) takeTables() {
	s := p.stmt
	if n := len(p.nodes); n > scratchNodes && cap(p.nodes) <= n+n/3 {
		s.Nodes, p.nodes = slices.Clip(p.nodes), nil
	} else {
		s.Nodes = clone(p.nodes)
	}
	if !slices.Equal(p.fields, p.lastFields) {
		p.lastFields = clone(p.fields)
	}
	s.Names, s.Fields, s.Numbers, s.Ranges = clone(p.names), p.lastFields, clone(p.numbers), clone(p.ranges)
}

// clone copies a table to an array of just its size, and an empty one to nil.
func clone[T any](table []T) []T {
	if len(table) == 0 {
		return nil
	}
	copied := make([]T, len(table))
	copy(copied, table)
	return copied
}

// enter numbers a symbol that is new to the statement as entry index of its table.
func (p *parser) enter(s *symbol, index int) {
	p.checkSymbols()
	s.stmt, s.index = p.serial, int32(index)
}

func (p *parser) checkSymbols() {
	if len(p.names)+len(p.fields)+len(p.numbers)+len(p.ranges) >= MaxSymbols {
		p.tooLarge(MaxSymbols, "different names, fields, numbers and ranges")
	}
}

// name enters the current token in the table of names.
func (p *parser) name() Value {
	s := p.nameSymbols.word(p.word())
	if s.stmt != p.serial {
		p.enter(s, len(p.names))
		p.names = append(p.names, NameUse{Text: s.text})
	}
	return Value(s.index)
}

// field enters the current token in the table of fields.
func (p *parser) field() int {
	s := p.fieldSymbols.word(p.text[p.start+1 : p.end])
	if s.stmt != p.serial {
		p.enter(s, len(p.fields))
		p.fields = append(p.fields, s.text)
	}
	return int(s.index)
}

// number enters the current token in the table of numbers.
func (p *parser) number() Value {
	n, ok := parseNumber(p.word())
	if !ok {
		p.fail(errorAt(p.here(), CodeNumberTooLarge, "%s does not fit in a signed 64-bit integer", quote(p.word())))
	}
	p.checkSymbols()
	p.numbers = append(p.numbers, n)
	return ^Value(len(p.numbers) - 1)
}

// parseNumber reads a TokNumber, whose sign may be any kind of minus.
func parseNumber(word string) (n int64, ok bool) {
	var magnitude, negative uint64
	for i := range len(word) {
		switch c := word[i]; {
		case !isDigit(c):
			negative = 1
		case magnitude > 1<<63/10:
			return 0, false
		default:
			magnitude = magnitude*10 + uint64(c-'0')
		}
	}
	if negative == 1 {
		return -int64(magnitude), magnitude <= 1<<63
	}
	return int64(magnitude), magnitude < 1<<63
}

// A bailout unwinds the parser from a statement's first error.
type bailout struct{}

// fail breaks the statement with d, unless it is broken already, and does not return.
func (p *parser) fail(d Diagnostic) {
	p.report(d)
	panic(bailout{})
}

func (p *parser) report(d Diagnostic) {
	if !p.stmt.Broken {
		p.stmt.Broken, p.stmt.Diagnostics = true, []Diagnostic{d}
	}
}

// try runs parse, and reports whether it got to its end.
func (p *parser) try(parse func(*parser)) (ok bool) {
	defer func() {
		if r := recover(); r != nil && r != (bailout{}) {
			panic(r)
		}
	}()
	parse(p)
	return true
}

func (p *parser) tooLarge(limit int, what string) {
	p.fail(errorAt(p.prev(), CodeStatementTooLarge,
		"the statement has more than %d %s; split it into several definitions", limit, what))
}

func (p *parser) tooDeep() {
	p.fail(errorAt(p.prev(), CodeTooDeep, "the statement nests deeper than the limit of %d levels", MaxDepth))
}

func errorAt(span Span, code, format string, args ...any) Diagnostic {
	return Diagnostic{Code: code, Span: span, Message: fmt.Sprintf(format, args...)}
}
