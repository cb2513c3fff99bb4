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

// grown returns one of the parser's arrays with room for more, up to a limit. For a large
// statement it guesses the final number from the density so far, so that the array is
// made only once.
func grown[T any](p *parser, array []T, limit int, what string) []T {
	n := len(array)
	if n >= limit {
		p.tooLarge(limit, what)
	}
	size := max(64, 2*n)
	if n >= scratchNodes {
		density := float64(n) / float64(p.start-p.base)
		size = max(n+n/4, int(1.1*density*float64(p.likelyEnd()-p.base)))
	}
	return append(pages.Make[T](0, min(size, limit)), array...)
}

func (p *parser) growNodes() { p.nodes = grown(p, p.nodes, maxNodes, "atoms and operators") }

func (p *parser) growValueNodes() {
	p.valueNodes = grown(p, p.valueNodes, maxValueNodes, "parts of values and sets")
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
// arrays. Consecutive statements with the same fields share one list.
func (p *parser) saveNodesAndSymbols() {
	s := p.stmt
	s.Nodes = handOver(&p.nodes)
	if !slices.Equal(p.fields, p.lastFields) {
		p.lastFields = clone(p.fields)
	}
	s.Names, s.Fields, s.Numbers, s.ValueNodes = clone(p.names), p.lastFields, clone(p.numbers), handOver(&p.valueNodes)
	s.Literals = handOver(&p.literals)
}

// handOver returns a copy of one of the parser's arrays. It gives away a large one that
// is nearly full, without a copy.
func handOver[T any](array *[]T) []T {
	table := *array
	if n := len(table); n > scratchNodes && cap(table) <= n+n/3 {
		*array = nil
		return slices.Clip(table)
	}
	return clone(table)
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
