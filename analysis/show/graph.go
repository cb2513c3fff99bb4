package show

import (
	"cmp"
	"slices"

	"nkpl/engine"
)

type node = *engine.Diagram

var nothing, everything = engine.DropDiagram, engine.SkipDiagram

// A level is a diagram seen at a field that is not after its own.
type level struct {
	cases   []engine.Case
	assigns []engine.Output
	rest    node
}

func levelOf(n node, field engine.Field) level {
	if n.Field != field {
		return level{rest: n}
	}
	return level{n.Cases, n.Assigns, n.Rest}
}

func (l level) findCase(value int64) ([]engine.Output, bool) {
	i, ok := slices.BinarySearchFunc(l.cases, value, func(c engine.Case, v int64) int { return cmp.Compare(c.Value, v) })
	if !ok {
		return nil, false
	}
	return l.cases[i].Outputs, true
}

func findOutput(outputs []engine.Output, value int64) node {
	i, ok := slices.BinarySearchFunc(outputs, value, func(o engine.Output, v int64) int { return cmp.Compare(o.Value, v) })
	if !ok {
		return nothing
	}
	return outputs[i].Next
}

// next returns what follows when the field goes from one value to another.
func (l level) next(from, to int64) node {
	if outputs, ok := l.findCase(from); ok {
		return findOutput(outputs, to)
	}
	if next := findOutput(l.assigns, to); next != nothing || from != to {
		return next
	}
	return l.rest
}

// appendValues appends the values that the level treats unlike all others.
func (l level) appendValues(values []int64) []int64 {
	for _, c := range l.cases {
		values = append(values, c.Value)
	}
	for _, output := range l.assigns {
		values = append(values, output.Value)
	}
	return values
}

func sortedValues(levels ...level) []int64 {
	var values []int64
	for _, l := range levels {
		values = l.appendValues(values)
	}
	slices.Sort(values)
	return slices.Compact(values)
}

// eachChild calls visit for the end of each edge from n, unless it is ⊥.
func eachChild(n node, visit func(node)) {
	for _, c := range n.Cases {
		for _, output := range c.Outputs {
			visit(output.Next)
		}
	}
	for _, output := range n.Assigns {
		visit(output.Next)
	}
	if n.Rest != nil && n.Rest != nothing {
		visit(n.Rest)
	}
}

// A graph answers questions about the shape of diagrams.
type graph struct {
	joins     map[node]node
	inclusion map[[3]node]bool
	// effort is what may still be spent on inclusions, which only shorten a text.
	effort int
}

func newGraph() graph {
	const effort = 4_000_000
	return graph{map[node]node{}, map[[3]node]bool{}, effort}
}

// join returns the first node after n that every path from n to ⊤ goes through.
func (g *graph) join(n node) node {
	meeting, ok := g.joins[n]
	if ok {
		return meeting
	}
	eachChild(n, func(child node) {
		for meeting != nil && meeting != child {
			if meeting == everything || child == everything {
				child = everything
				break
			}
			if meeting.Field < child.Field {
				meeting = g.join(meeting)
			} else {
				child = g.join(child)
			}
		}
		meeting = child
	})
	g.joins[n] = meeting
	return meeting
}

// within reports whether a is known to be a part of b.
func (g *graph) within(a, b node) bool { return g.withinUnion(a, b, nothing) }

// withinUnion reports whether a is known to be a part of b ∪ c.
func (g *graph) withinUnion(a, b, c node) bool {
	switch {
	case a == nothing || a == b || a == c:
		return true
	case b == nothing && c == nothing || g.effort <= 0:
		return false
	}
	key := [3]node{a, b, c}
	holds, ok := g.inclusion[key]
	if !ok {
		field := min(a.Field, b.Field, c.Field)
		holds = g.levelWithinUnion(levelOf(a, field), levelOf(b, field), levelOf(c, field))
		g.inclusion[key] = holds
	}
	return holds
}

func (g *graph) levelWithinUnion(a, b, c level) bool {
	const costOfEntry = 16
	g.effort -= costOfEntry
	if !g.withinUnion(a.rest, b.rest, c.rest) {
		return false
	}
	for _, output := range a.assigns {
		if !g.withinUnion(output.Next, findOutput(b.assigns, output.Value), findOutput(c.assigns, output.Value)) {
			return false
		}
	}
	values := sortedValues(a, b, c)
	g.effort -= len(values)
	for _, from := range values {
		outputs, ok := a.findCase(from)
		if !ok {
			outputs = a.assigns
			if !g.withinUnion(a.next(from, from), b.next(from, from), c.next(from, from)) {
				return false
			}
		}
		if g.effort -= len(outputs); g.effort <= 0 {
			return false
		}
		for _, output := range outputs {
			if !g.withinUnion(output.Next, b.next(from, output.Value), c.next(from, output.Value)) {
				return false
			}
		}
	}
	return true
}

// after returns a part of n that touches only the fields after the given one.
func (g *graph) after(n node, field engine.Field) node {
	for n.Rest != nil && n.Field <= field {
		l := levelOf(n, n.Field)
		for _, value := range l.appendValues(nil) {
			if !g.within(l.rest, l.next(value, value)) {
				return nothing
			}
		}
		n = n.Rest
	}
	return n
}
