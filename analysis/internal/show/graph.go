package show

import (
	"cmp"
	"slices"

	"nkpl/analysis/internal/encoding"
	"nkpl/analysis/internal/valueset"
	"nkpl/engine"
)

type node = *engine.Diagram

var dropNode, skipNode = engine.DropDiagram, engine.SkipDiagram

// A level is what a diagram does to one field, which must not come after the
// field of the diagram's root. If it comes before, the level has no cases and
// keeps every value.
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

func (l level) findCase(value int64) (engine.Case, bool) {
	i, ok := slices.BinarySearchFunc(l.cases, value, func(c engine.Case, v int64) int { return cmp.Compare(c.Value, v) })
	if !ok {
		return engine.Case{}, false
	}
	return l.cases[i], true
}

// outputs returns the outputs for an input value, except that the one which keeps the
// value may be wrong or missing. [level.next] has that.
func (l level) outputs(from int64) []engine.Output {
	if c, ok := l.findCase(from); ok {
		return c.Outputs
	}
	return l.assigns
}

// A listID identifies a slice of outputs, which many cases may share. It is nil for
// an empty one.
type listID *engine.Output

func idOf(outputs []engine.Output) listID {
	if len(outputs) == 0 {
		return nil
	}
	return &outputs[0]
}

// isLong reports whether a list is worth remembering, so as to read it only once.
func isLong(outputs []engine.Output) bool { return len(outputs) >= 32 }

func findOutput(outputs []engine.Output, value int64) node {
	i, ok := slices.BinarySearchFunc(outputs, value, func(o engine.Output, v int64) int { return cmp.Compare(o.Value, v) })
	if !ok {
		return dropNode
	}
	return outputs[i].Next
}

// next returns the diagram for the later fields, when this field has the input
// value from and the output value to.
func (l level) next(from, to int64) node {
	if c, ok := l.findCase(from); ok {
		if from == to && c.Own != nil {
			return c.Own
		}
		return findOutput(c.Outputs, to)
	}
	if next := findOutput(l.assigns, to); next != dropNode || from != to {
		return next
	}
	return l.rest
}

// appendValues appends the values that the level mentions.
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

// eachChild calls visit for the end of each edge from a node of a set, unless it is ⊥.
func eachChild(n node, visit func(node)) {
	for _, c := range n.Cases {
		for _, output := range c.Outputs {
			visit(output.Next)
		}
	}
	if n.Rest != nil && n.Rest != dropNode {
		visit(n.Rest)
	}
}

// A graph answers questions about the shape of diagrams.
type graph struct {
	*encoding.Decoder
	levels       map[node]classLevel
	mapInclusion map[[3]valueset.Node]bool
	// meetMap is [graph.meet] for the ends of a map.
	meetMap        func(valueset.Node) node
	postDominators map[node]node
	meetings       map[listID]node
	inclusion      map[[3]node]bool
	// budget is the work that may still be spent on tests of inclusion. Once it
	// has run out they answer no, which only makes a text longer.
	budget int
}

func newGraph(d *encoding.Decoder) *graph {
	const budget = 4_000_000
	g := &graph{
		Decoder: d, levels: map[node]classLevel{}, mapInclusion: map[[3]valueset.Node]bool{},
		postDominators: map[node]node{}, meetings: map[listID]node{}, inclusion: map[[3]node]bool{}, budget: budget,
	}
	g.meetMap = valueset.Fold(d.Values, d.Node, g.meet)
	return g
}

// postDominator returns the first node after n that every path from n to ⊤ goes through.
func (g *graph) postDominator(n node) node {
	common, ok := g.postDominators[n]
	if ok {
		return common
	}
	common = g.meet(g.meetAll(n.Assigns), n.Rest)
	if g.HasMaps(n.Field) {
		maps := g.Maps(n, n.Field)
		common = g.meet(g.meetMap(maps.Keep), g.meetMap(maps.Change))
	}
	for _, c := range n.Cases {
		common = g.meet(g.meet(common, g.meetAll(c.Outputs)), cmp.Or(c.Own, dropNode))
	}
	g.postDominators[n] = common
	return common
}

// meet returns the first node that every path from a or b to ⊤ goes through.
func (g *graph) meet(a, b node) node {
	for {
		switch {
		case a == dropNode:
			return b
		case b == dropNode || a == b:
			return a
		case a == skipNode || b == skipNode:
			return skipNode
		case a.Field < b.Field:
			a = g.postDominator(a)
		default:
			b = g.postDominator(b)
		}
	}
}

// meetAll is meet for the ends of some outputs.
func (g *graph) meetAll(outputs []engine.Output) node {
	if common, ok := g.meetings[idOf(outputs)]; ok {
		return common
	}
	common := dropNode
	for _, output := range outputs {
		common = g.meet(common, output.Next)
	}
	if isLong(outputs) {
		g.meetings[idOf(outputs)] = common
	}
	return common
}

// within reports whether a is known to be included in b.
func (g *graph) within(a, b node) bool { return g.withinUnion(a, b, dropNode) }

// withinUnion reports whether a is known to be included in b ∪ c.
func (g *graph) withinUnion(a, b, c node) bool {
	switch {
	case a == dropNode || a == b || a == c:
		return true
	case b == dropNode && c == dropNode || g.budget <= 0:
		return false
	}
	key := [3]node{a, b, c}
	holds, ok := g.inclusion[key]
	if !ok {
		if field := min(a.Field, b.Field, c.Field); g.HasMaps(field) {
			x, y, z := g.Maps(a, field), g.Maps(b, field), g.Maps(c, field)
			holds = g.mapWithinUnion([3]valueset.Node{x.Keep, y.Keep, z.Keep}) && g.mapWithinUnion([3]valueset.Node{x.Change, y.Change, z.Change})
		} else {
			holds = g.levelWithinUnion(levelOf(a, field), levelOf(b, field), levelOf(c, field))
		}
		g.inclusion[key] = holds
	}
	return holds
}

func (g *graph) levelWithinUnion(a, b, c level) bool {
	const costOfEntry = 16
	g.budget -= costOfEntry
	if !g.withinUnion(a.rest, b.rest, c.rest) {
		return false
	}
	for _, output := range a.assigns {
		if !g.withinUnion(output.Next, findOutput(b.assigns, output.Value), findOutput(c.assigns, output.Value)) {
			return false
		}
	}
	values := sortedValues(a, b, c)
	g.budget -= len(values)
	compared := map[[3]listID]int{}
	for _, from := range values {
		if !g.withinUnion(a.next(from, from), b.next(from, from), c.next(from, from)) {
			return false
		}
		outputs, inB, inC := a.outputs(from), b.outputs(from), c.outputs(from)
		if isLong(outputs) {
			// Each comparison leaves out one value, so two of them cover the lists.
			lists := [3]listID{idOf(outputs), idOf(inB), idOf(inC)}
			if compared[lists]++; compared[lists] > 2 {
				continue
			}
		}
		if g.budget -= len(outputs); g.budget <= 0 {
			return false
		}
		for _, o := range outputs {
			if o.Value != from && !g.withinUnion(o.Next, findOutput(inB, o.Value), findOutput(inC, o.Value)) {
				return false
			}
		}
	}
	return true
}

// after returns a diagram that is included in n, and mentions only the fields
// after the given one. It may be ⊥.
func (g *graph) after(n node, field engine.Field) node {
	for n.Rest != nil && n.Field <= field {
		l := g.classLevel(n)
		for _, value := range l.appendValues(nil) {
			if !g.within(l.rest, l.next(value, value)) {
				return dropNode
			}
		}
		n = l.rest
	}
	return n
}
