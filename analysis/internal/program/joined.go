package program

import (
	"fmt"
	"strings"

	"nkpl/syntax"
)

// joinedValuesFault explains `x = (a + b)` or `x = a ∪ b` where all names hold values.
// Text with only names in it reads as a policy. It returns nil for any other statement.
func (b *builder) joinedValuesFault(site Site) *fault {
	const maxNodes = 64
	if site.Kind != syntax.Bind && site.Kind != syntax.Print || len(site.Nodes) > maxNodes {
		return nil
	}
	span := site.Nodes[site.Ungroup(site.Left)].Span
	text := site.Text(span)
	var names []string
	isSum, isUnion := true, true
	for token := range syntax.Tokens(text, 0) {
		word := token.In(text)
		switch token.Kind {
		case syntax.TokName:
			binding := b.Lookup(word, len(b.Steps))
			if binding == nil || !binding.HoldsValues() {
				return nil
			}
			names, isSum = append(names, word), isSum && binding.Kind == Value
		case syntax.TokLParen, syntax.TokRParen:
		default:
			isSum, isUnion = isSum && (word == "+" || word == "-" || word == "−"), isUnion && token.Kind == syntax.TokUnion
		}
	}
	if !isSum && !isUnion {
		return nil
	}
	whole := site.Nodes[site.Left].Span
	fault := newFault(whole, CodeNotAPolicy, "these names hold values, but an expression with only names in it is read as a policy")
	offer := func(what, changed string) {
		fault.Message += fmt.Sprintf("; for %s, write `%s`", what, changed)
		fault.offer(whole, changed)
	}
	if isSum {
		offer("arithmetic", "("+strings.Join(strings.Fields(text), " ")+" + 0)")
	}
	if isUnion {
		offer("a set", "{"+strings.Join(names, ", ")+"}")
	}
	return fault
}
