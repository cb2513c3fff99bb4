package format

import "nkpl/syntax"

// Where lines break. Every line after a statement's first is indented, which is
// all that KATch knows of continuing a statement.

func (p *printer) statement(s syntax.Placed) {
	p.stmt, p.indent, p.column = s, 0, 0
	p.last, p.next = syntax.Token{Span: syntax.Span{Start: s.Offset, End: s.Offset}}, syntax.NextToken(p.text, s.Offset)
	p.spaced, p.pending = false, noBreak
	for range s.Loops {
		p.token()
		p.nameAndEquals()
		for range 4 { // low .. high do
			p.token()
		}
		p.keepBreak(p.indent + step)
	}
	switch s.Kind {
	case syntax.Bind:
		p.nameAndEquals()
	case syntax.Check:
		p.check()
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
	}
	switch {
	case s.Kind == syntax.Bind && p.startsBesideName(s.Left):
		p.chain(s.Left, p.indent+step, true)
	case s.Kind != syntax.Import:
		p.hanging(s.Left, p.indent+step)
	}
}

// startsBesideName reports whether id is a union whose first branch ends the line
// of `name =`, with the operator starting the next.
func (p *printer) startsBesideName(id syntax.NodeID) bool {
	if p.stmt.Nodes[id].Op() != syntax.Union || p.authorBroke() {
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

// nameAndEquals prints `name =` or `name ∈`, spaced as no test is.
func (p *printer) nameAndEquals() {
	for range 2 {
		p.token()
		p.spaced = true
	}
}

func (p *printer) check() {
	p.token()
	indent, left, right := p.indent+step, p.stmt.Left, p.stmt.Right
	// The sides go deeper than the relation, so that it stands out between them.
	hung := p.hanging(left, indent+step)
	if hung || p.authorBroke() || p.nextColumn()+p.width(p.next) > lineWidth || p.betterOnNewLine(right, indent) && !p.brokenAfterNext() {
		p.breakAt(indent)
	}
	p.token()
	p.hanging(right, indent+step)
}

func (p *printer) keepBreak(indent int) {
	if p.authorBroke() {
		p.breakAt(indent)
	}
}

// brokenAfterNext reports whether the text has a line break after the next token.
func (p *printer) brokenAfterNext() bool {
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

// hanging prints an expression that may be a union, and reports whether it
// started a line at indent for it.
func (p *printer) hanging(id syntax.NodeID, indent int) bool {
	p.keepBreak(indent)
	span := p.span(id)
	if p.stmt.Nodes[id].Op() == syntax.Union && (p.nextColumn()+p.flatWidth(span) > lineWidth || hasLineBreak(span.In(p.text))) {
		p.breakAt(indent)
		p.chain(id, indent, true)
		return true
	}
	hung := p.pending != noBreak
	p.expr(id)
	return hung
}

func (p *printer) expr(id syntax.NodeID) {
	switch op := p.stmt.Nodes[id].Op(); op {
	case syntax.Paren:
		p.token()
		outer := max(p.indent, step)
		if p.hanging(id-1, outer+step) {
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
			p.token()
		}
		p.hanging(id-1, p.indent+step)
	case syntax.Union, syntax.Seq, syntax.Intersect, syntax.Difference, syntax.Xor:
		p.chain(id, p.nextIndent()+step, false)
	default:
		for end := p.span(id).End; p.last.End < end; {
			p.token()
		}
	}
	for p.next.Kind == syntax.TokQuestion && p.next.Start < p.stmt.Span().End {
		p.token()
	}
}

// chain prints a run of one operator. It breaks the line at every operator, or
// only where the author did or the line is full. An operator stays on the side
// of the break where the author had it, or the one before it.
func (p *printer) chain(id syntax.NodeID, indent int, everywhere bool) {
	operands := p.stmt.Operands(id)
	p.expr(operands[0])
	leading := false
	for _, operand := range operands[1:] {
		before, after := p.authorBroke(), p.brokenAfterNext()
		leading = before || leading && !after
		broken := everywhere || before || after || p.betterOnNewLine(operand, indent)
		if broken && leading {
			p.breakAt(indent)
		}
		p.token()
		if broken && !leading {
			p.breakAt(indent)
		}
		p.expr(operand)
	}
}
