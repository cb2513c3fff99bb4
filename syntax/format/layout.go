package format

import (
	"cmp"
	"fmt"
	"strings"

	"nkpl/syntax"
)

// This file decides where lines break. Every line after a statement's first is
// indented, because that is the only way to continue a statement in KATch. The
// exception is a line that starts with `}`, which KATch does not have.

func (p *printer) statement(s syntax.Placed) {
	p.stmt, p.indent, p.column, p.arithmetic = s, 0, 0, arithmeticOperators(p.text, s)
	p.last, p.next = syntax.Token{Span: syntax.Span{Start: s.Offset, End: s.Offset}}, syntax.NextToken(p.text, s.Offset)
	p.spaced, p.pending, p.side = false, noBreak, undecided
	for _, loop := range s.Loops {
		p.token()
		p.nameAndEquals()
		p.upTo(s.Offset + loop.HighSpan.End)
		p.token() // do
		p.keepBreak(p.indent + indentStep)
	}
	switch s.Kind {
	case syntax.Bind:
		p.nameAndEquals()
	case syntax.Check:
		p.check()
		return
	case syntax.Declare:
		p.declaration()
		return
	case syntax.Import, syntax.Graphviz:
		p.token()
		p.token()
	case syntax.Print:
		if p.next.Kind != syntax.TokPrint {
			p.expr(s.Left)
			return
		}
		p.token()
	default:
		panic(fmt.Sprintf("format: unknown statement kind %d", s.Kind))
	}
	switch {
	case s.Kind == syntax.Bind && p.startsBesideName(s.Left):
		p.chain(s.Left, p.indent+indentStep, true)
	case s.Kind != syntax.Import:
		p.hanging(s.Left, p.indent+indentStep)
	}
}

// startsBesideName reports whether id is a union that the author has laid out
// with its first branch beside `name =`, and the operator on the next line:
//
//	name = a
//	  ∪ b
func (p *printer) startsBesideName(id syntax.NodeID) bool {
	if p.stmt.Nodes[id].Op() != syntax.Union || p.breakBeforeNext() {
		return false
	}
	first := p.span(p.stmt.Operands(id)[0])
	if p.nextColumn()+p.flatWidth(first) > lineWidth || hasLineBreak(first.In(p.text)) {
		return false
	}
	end, operator := first.End, syntax.NextToken(p.text, first.End)
	for ; operator.Kind != syntax.TokUnion; operator = syntax.NextToken(p.text, operator.End) {
		if operator.Kind == syntax.TokQuestion {
			if hasLineBreak(p.text[end:operator.Start]) {
				return false
			}
			end = operator.End
		}
	}
	return hasLineBreak(p.text[end:operator.Start])
}

// nameAndEquals prints `name =` or `name ∈`, with a space on each side of the
// symbol. The `=` of a test has none.
func (p *printer) nameAndEquals() {
	for range 2 {
		p.token()
		p.spaced = true
	}
}

func (p *printer) check() {
	p.token()
	indent, left, right := p.indent+indentStep, p.stmt.Left, p.stmt.Right
	// The sides go deeper than the relation, so that it stands out between them.
	onNewLine := p.hanging(left, indent+indentStep)
	if onNewLine || p.breakBeforeNext() || p.nextColumn()+p.width(p.next) > lineWidth || p.betterOnNewLine(right, indent) && !p.breakAfterNext() {
		p.breakAt(indent)
	}
	p.token()
	p.hanging(right, indent+indentStep)
}

func (p *printer) keepBreak(indent int) {
	if p.breakBeforeNext() {
		p.breakAt(indent)
	}
}

// breakAfterNext reports whether the text has a line break after the next token.
func (p *printer) breakAfterNext() bool {
	after := syntax.NextToken(p.text, p.next.End)
	return after.Kind == syntax.TokComment || hasLineBreak(p.text[p.next.End:after.Start])
}

func (p *printer) span(id syntax.NodeID) syntax.Span { return p.stmt.Nodes[id].Shift(p.stmt.Offset) }

// betterOnNewLine reports whether the operand after the next token overflows
// this line, and would fit on a new one.
func (p *printer) betterOnNewLine(id syntax.NodeID, indent int) bool {
	indent = min(indent, maxIndent)
	width := p.flatWidth(p.span(id))
	return p.nextColumn()+p.width(p.next)+1+width > lineWidth && indent+width <= lineWidth
}

// hanging prints an expression with a hanging indent. A union that is too long
// for the line, or already has a line break, gets one line for each branch, at
// indent. hanging reports whether the expression starts on a new line.
func (p *printer) hanging(id syntax.NodeID, indent int) bool {
	p.keepBreak(indent)
	span := p.span(id)
	if p.stmt.Nodes[id].Op() == syntax.Union && (p.nextColumn()+p.flatWidth(span) > lineWidth || hasLineBreak(span.In(p.text))) {
		p.breakAt(indent)
		p.chain(id, indent, true)
		return true
	}
	onNewLine := p.pending != noBreak
	p.expr(id)
	return onNewLine
}

func (p *printer) expr(id syntax.NodeID) {
	switch op := p.stmt.Nodes[id].Op(); op {
	case syntax.Paren:
		p.token()
		outer := max(p.indent, indentStep)
		if p.hanging(id-1, outer+indentStep) {
			p.breakAt(outer)
		}
		p.token()
	case syntax.Not:
		p.token()
		p.expr(id - 1)
	case syntax.Star:
		p.expr(id - 1)
		p.token()
	case syntax.Forward, syntax.Backward, syntax.Exists, syntax.Forall:
		if p.token(); op >= syntax.Exists {
			for p.token(); p.next.Kind == syntax.TokComma; id-- {
				p.token()
				p.token()
			}
		}
		p.hanging(id-1, p.indent+indentStep)
	case syntax.Union, syntax.Seq, syntax.Intersect, syntax.Difference, syntax.Xor:
		p.chain(id, p.nextIndent()+indentStep, false)
	case syntax.Drop, syntax.Skip, syntax.Dup, syntax.Test, syntax.TestNot, syntax.Assign, syntax.InRange, syntax.Rewrite, syntax.Name, syntax.Number:
		p.upTo(p.span(id).End)
	default:
		panic(fmt.Sprintf("format: unknown operator %d", op))
	}
	for p.next.Kind == syntax.TokQuestion && p.next.Start < p.stmt.Span().End {
		p.token()
	}
}

// chain prints a run of one operator. If everywhere is set, it breaks the line
// at every operator. Otherwise it breaks only where the author did, or where
// the line is full. An operator stays on the side of a break where the author
// put it. At a new break it goes on the statement's side.
func (p *printer) chain(id syntax.NodeID, indent int, everywhere bool) {
	operands := p.stmt.Operands(id)
	p.expr(operands[0])
	for _, operand := range operands[1:] {
		before, after := p.breakBeforeNext(), p.breakAfterNext()
		breaks := everywhere || before || after || p.betterOnNewLine(operand, indent)
		leading := before || breaks && !after && p.operatorsLead()
		if leading {
			p.breakAt(indent)
		}
		p.token()
		if breaks && !leading {
			p.breakAt(indent)
		}
		p.expr(operand)
	}
}

// A side is where a statement's operators go at the breaks that the formatter adds.
type side uint8

const (
	undecided side = iota
	endOfLine
	startOfLine
)

// operatorsLead reports whether the statement's new lines start with their operator.
func (p *printer) operatorsLead() bool {
	if p.side == undecided {
		p.side = authorsSide(p.stmt.Span().In(p.text))
	}
	return p.side == startOfLine
}

// authorsSide returns the side of a statement's first ∪ at a line break, or else
// that of its first other operator at one. By default, operators end their lines.
func authorsSide(stmt string) side {
	if !strings.Contains(stmt, "\n") && !strings.Contains(stmt, "\r") {
		return endOfLine
	}
	found := undecided
	var last syntax.Token
	for t := range syntax.Tokens(stmt, 0) {
		if t.Kind == syntax.TokComment {
			continue
		}
		if (t.Kind.IsOperator() || last.Kind.IsOperator()) && hasLineBreak(stmt[last.End:t.Start]) {
			here := endOfLine
			if t.Kind.IsOperator() {
				here = startOfLine
			}
			if t.Kind == syntax.TokUnion || last.Kind == syntax.TokUnion {
				return here
			}
			found = cmp.Or(found, here)
		}
		last = t
	}
	return cmp.Or(found, endOfLine)
}
