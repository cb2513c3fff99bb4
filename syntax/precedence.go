package syntax

import "fmt"

// Generated text can mix operators a million times, so warnings and their fixes
// are bounded.
const (
	maxWarnings    = 100  // in a statement
	maxFixOperands = 1000 // in a sequence that gets fixes
)

// warnOfPrecedence warns about the sequence just parsed, some operand of which
// has ∩, ∖ or ⊕ outside parentheses.
func (p *parser) warnOfPrecedence() {
	if p.stmt.Broken || len(p.stmt.Diagnostics) >= maxWarnings {
		return
	}
	tree := Stmt{Nodes: p.nodes}
	root := NodeID(len(p.nodes) - 1)

	// The two fixes put parentheses around different spans. In a⋅b ∩ c⋅d:
	//
	//	asParsed:    a⋅(b ∩ c)⋅d
	//	asExpected:  (a⋅b) ∩ (c⋅d)
	//
	// run is the span of asExpected that is being collected.
	var asParsed, asExpected []Span
	var run Span
	var operator Token
	runLength, seen := 0, 0
	endRun := func() {
		if runLength > 1 {
			asExpected = append(asExpected, run)
		}
		runLength = 0
	}
	for _, id := range tree.Operands(root) {
		parts := tree.setOperands(id)
		if len(parts) > 1 && operator.End == 0 {
			_, operator = p.after(p.nodes[parts[0]].End)
		}
		if seen += len(parts); seen > maxFixOperands {
			if operator.End != 0 {
				break
			}
			continue
		}
		for i, part := range parts {
			if i > 0 {
				endRun()
			}
			if runLength++; runLength == 1 {
				run.Start = p.nodes[part].Start
			}
			run.End, _ = p.after(p.nodes[part].End)
		}
		if len(parts) > 1 {
			asParsed = append(asParsed, p.nodes[id].Span)
		}
	}
	endRun()

	op := operator.In(p.text[p.base:])
	d := Diagnostic{
		Severity: Warning, Code: codePrecedence, Span: operator.Span,
		Message: fmt.Sprintf("`%s` binds tighter than sequence: `a⋅b %[1]s c` means `a⋅(b %[1]s c)`; add parentheses", op),
	}
	if seen <= maxFixOperands {
		d.Fixes = []Fix{
			parenthesize(fmt.Sprintf("Keep the meaning: `a⋅(b %s c)`", op), asParsed),
			parenthesize(fmt.Sprintf("Group the sequence first: `(a⋅b) %s c`", op), asExpected),
		}
	}
	p.stmt.Diagnostics = append(p.stmt.Diagnostics, d)
}

// after returns the end of the `?`s that follow offset, and the token after them.
func (p *parser) after(offset uint32) (uint32, Token) {
	// A `?` in column 1 belongs to the next statement.
	text := p.text[p.base:p.prevEnd]
	t := nextCode(text, offset)
	for t.Kind == TokQuestion {
		offset = t.End
		t = nextCode(text, offset)
	}
	return offset, t
}

// setOperands returns the operands of a chain of ∩, ∖ and ⊕, left to right,
// or just id if it is no such chain.
func (s *Stmt) setOperands(id NodeID) []NodeID {
	if op := s.Nodes[id].Op(); op != Intersect && op != Difference && op != Xor {
		return []NodeID{id}
	}
	operands := s.Operands(id)
	return append(s.setOperands(operands[0]), operands[1:]...)
}

func parenthesize(title string, spans []Span) Fix {
	fix := Fix{Title: title}
	for _, s := range spans {
		fix.Edits = append(fix.Edits, Edit{Span{s.Start, s.Start}, "("}, Edit{Span{s.End, s.End}, ")"})
	}
	return fix
}
