package syntax

import (
	"slices"

	"nkpl/internal/pages"
)

// The parser builds each statement in arrays that it reuses. This file grows
// them, and hands their contents over to the finished statement.

// scratchNodes is the largest array of nodes that the parser keeps for the next
// statement.
const scratchNodes = 1 << 13

// growNodes makes room for more nodes. For a large statement it guesses the
// final number from the density so far, so that the array is made only once.
func (p *parser) growNodes() {
	n := len(p.nodes)
	if n >= maxNodes {
		p.tooLarge(maxNodes, "atoms and operators")
	}
	size := max(64, 2*n)
	if n >= scratchNodes {
		density := float64(n) / float64(p.start-p.base)
		size = max(n+n/4, int(1.1*density*float64(p.likelyEnd()-p.base)))
	}
	p.nodes = append(pages.Make[Node](0, min(size, maxNodes)), p.nodes...)
}

// growValueNodes doubles the room for value nodes, up to their limit.
func (p *parser) growValueNodes() {
	n := len(p.valueNodes)
	if n >= maxValueNodes {
		p.tooLarge(maxValueNodes, "parts of values and sets")
	}
	p.valueNodes = append(make([]ValueNode, 0, min(max(16, 2*n), maxValueNodes)), p.valueNodes...)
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

// saveNodesAndSymbols gives the statement its own copies of the parser's
// arrays. A large array of nodes that is nearly full is handed over without a
// copy, and consecutive statements with the same fields share one list.
func (p *parser) saveNodesAndSymbols() {
	s := p.stmt
	if n := len(p.nodes); n > scratchNodes && cap(p.nodes) <= n+n/3 {
		s.Nodes, p.nodes = slices.Clip(p.nodes), nil
	} else {
		s.Nodes = clone(p.nodes)
	}
	if !slices.Equal(p.fields, p.lastFields) {
		p.lastFields = clone(p.fields)
	}
	s.Names, s.Fields, s.Numbers, s.ValueNodes = clone(p.names), p.lastFields, clone(p.numbers), clone(p.valueNodes)
	s.Literals = clone(p.literals)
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
