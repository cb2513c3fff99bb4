package syntax

import "nkpl/syntax/value"

// A parser reads one statement at a time. The result depends on the text before
// the statement in only one way, which is passed in: whether the statement is
// indented under a loop. That is what lets Reparse start and stop anywhere.
type parser struct {
	text string

	// The current token. The first token of the next statement is a TokEnd.
	kind       TokenKind
	start, end int
	// The token before it.
	prevKind           TokenKind
	prevStart, prevEnd int

	stmt            *Stmt
	base            int    // the statement's offset
	serial          uint32 // the statement's number, from 1
	inHeader        bool   // between `for` and the first token of its body
	inLeft          bool   // in the left side of a check
	nesting         int    // loops, and the open forms through which the parser recurses
	declarationPart declarationPart
	// isUnfinished is set if the first error of a broken statement was met at its end.
	isUnfinished bool

	// The statement's nodes and symbol tables. The arrays are reused from one
	// statement to the next.
	nodes      []Node
	names      []NameUse
	fields     []string
	numbers    []int64
	literals   []value.Value
	valueNodes []ValueNode

	// The words seen so far. In valueSymbols, a symbol's index is a [Value].
	nameSymbols, fieldSymbols, valueSymbols interner
	lastFields                              []string
	chunks                                  chunkCache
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
	if i+atomLookahead <= len(text) && text[i] == '@' && isLetter(text[i+1]) {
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

func (p *parser) prevToken() Token { return Token{p.prevKind, spanOf(p.prevStart, p.prevEnd)} }

// startsInColumn1 reports whether t starts a statement by standing in column 1.
func startsInColumn1(text string, t Token) bool {
	if t.Kind == TokEnd || !isLineBreak(text[t.Start-1]) {
		return false
	}
	first := text[t.Start]
	continues := t.Kind == TokRParen || t.Kind == TokRBrace || t.Kind == TokComma || t.Kind.IsInfix() && !isLetter(first) || first == '&'
	return !continues || markerAt(text, int(t.Start)) != 0
}

// startsIndented reports whether t, which is first on an indented line and
// follows a token of kind prev, can only start a statement.
func startsIndented(text string, t Token, prev TokenKind) bool {
	complete := prev.EndsOperand() || prev == TokInvalid
	switch {
	case t.Kind.onlyStartsStatement():
		return true
	case t.Kind == TokForward, t.Kind == TokBackward:
		// After `graphviz "path"`, the word starts the expression to be drawn.
		return complete && prev != TokString
	case t.Kind != TokName:
		return false
	}
	equals := peek(text, t)
	if equals.Kind != TokEquals {
		return startsDeclaration(text, t)
	}
	// Where an operand must come next, `sw=1` is more likely a test without its
	// @ than a binding.
	after := peek(text, equals).Kind
	return complete || after != TokName && !after.isLiteral()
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

// A bailout unwinds the parser from a statement's first error.
type bailout struct{}

// failUnexpected fails on a token that cannot come next. If the token is part
// of an idiom of another language, it reports that in place of d.
func (p *parser) failUnexpected(d Diagnostic) {
	if idiom, ok := p.diagnoseIdiom(); ok {
		p.fail(idiom)
	}
	p.fail(p.orArithmetic(d))
}

// fail reports d and abandons the statement. It does not return.
func (p *parser) fail(d Diagnostic) {
	p.report(d)
	panic(bailout{})
}

// report marks the statement as broken by d. Only its first error is kept.
func (p *parser) report(d Diagnostic) {
	if !p.stmt.Broken {
		p.stmt.Broken, p.stmt.Diagnostics = true, []Diagnostic{d}
		p.isUnfinished = p.kind == TokEnd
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
	p.fail(errorAt(p.prev(), codeStatementTooLarge,
		"the statement has more than %d %s; split it into several definitions", limit, what))
}

// deepen enters a form through which the parser recurses.
func (p *parser) deepen() {
	if p.nesting++; p.nesting >= MaxDepth {
		p.tooDeep()
	}
}

func (p *parser) tooDeep() {
	p.fail(errorAt(p.prev(), codeTooDeep, "the statement nests deeper than the limit of %d levels", MaxDepth))
}
