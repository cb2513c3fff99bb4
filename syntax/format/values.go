package format

import (
	"unicode/utf8"

	"nkpl/syntax"
)

// This file lays out values, sets and declarations.

// arithmeticOperators returns the offsets of the operators in a statement's
// arithmetic. Their tokens alone do not tell them from union, difference and star.
func arithmeticOperators(text string, s syntax.Placed) map[uint32]bool {
	var operators map[uint32]bool
	for i, node := range s.ValueNodes {
		if node.Op != syntax.ValueAdd && node.Op != syntax.ValueSubtract && node.Op != syntax.ValueMultiply {
			continue
		}
		operator := syntax.NextToken(text, s.Offset+s.ValueNodes[s.ValueOperands(i)[0]].End)
		for operator.Kind == syntax.TokComment {
			operator = syntax.NextToken(text, operator.End)
		}
		if operators == nil {
			operators = map[uint32]bool{}
		}
		operators[operator.Start] = true
	}
	return operators
}

// tokenAfter returns the first token from an offset on, comments included. An operator
// of arithmetic is spaced as a difference is. It is a token of its own even in `t-1`.
func (p *printer) tokenAfter(offset uint32) syntax.Token {
	t := syntax.NextToken(p.text, offset)
	if p.arithmetic != nil && p.arithmetic[t.Start] {
		_, size := utf8.DecodeRuneInString(t.In(p.text))
		t.Kind, t.End = syntax.TokDifference, t.Start+uint32(size)
	}
	return t
}

// upTo prints the tokens up to an offset. It adds line breaks only between braces.
func (p *printer) upTo(end uint32) {
	for p.last.End < end {
		p.part()
	}
}

// part prints a pair of braces with their contents, or else one token.
func (p *printer) part() {
	if p.next.Kind == syntax.TokLBrace {
		p.braces()
	} else {
		p.token()
	}
}

// braces prints a set or an enumeration. If that is too long for the line, or already
// has a line break, its elements fill lines of their own.
func (p *printer) braces() {
	isBlock := !p.elementFits(true)
	p.token()
	outer := p.indent
	if isBlock {
		p.breakAt(outer + indentStep)
	}
	for p.next.Kind != syntax.TokRBrace {
		if p.next.Kind == syntax.TokComma {
			p.comma(outer + indentStep)
		} else {
			p.part()
		}
	}
	if isBlock {
		p.breakAt(outer)
	}
	p.token()
}

// comma prints a comma, and breaks the line after it if the author broke it on either
// side, or the next element does not fit.
func (p *printer) comma(indent int) {
	breaks := p.breakBeforeNext() || p.breakAfterNext()
	if p.pending != noBreak { // A comment stands before the comma.
		p.breakAt(indent)
		breaks = p.breakAfterNext()
	}
	p.token()
	if breaks || p.next.Kind != syntax.TokRBrace && !p.elementFits(false) {
		p.breakAt(indent)
	}
}

// elementFits reports whether the element that starts with the next token fits on the
// line. The element ends at a comma, a colon or the end of its braces. If asWritten is
// set, one that has a line break does not fit.
func (p *printer) elementFits(asWritten bool) bool {
	column, open := p.nextColumn(), 0
	for t := p.next; ; {
		if t.Kind == syntax.TokRBrace && open == 0 {
			return true
		}
		if column += p.width(t); column > lineWidth {
			return false
		}
		if t.Kind == syntax.TokLBrace {
			open++
		}
		if t.Kind == syntax.TokRBrace {
			if open--; open == 0 {
				return true
			}
		}
		if open == 0 && (t.Kind == syntax.TokComma || t.Kind == syntax.TokColon) {
			return true
		}
		next := p.codeAfter(t.End)
		if asWritten && hasLineBreak(p.text[t.End:next.Start]) {
			return false
		}
		if p.spaceBetween(t, next) {
			column++
		}
		t = next
	}
}

func (p *printer) codeAfter(offset uint32) syntax.Token {
	t := p.tokenAfter(offset)
	for t.Kind == syntax.TokComment {
		t = p.tokenAfter(t.End)
	}
	return t
}

func (p *printer) declaration() {
	indent := p.indent + indentStep
	p.token()
	for p.token(); p.next.Kind == syntax.TokComma; p.token() {
		p.comma(indent)
	}
	p.upTo(p.stmt.Span().End)
}
