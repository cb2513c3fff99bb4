package show

import (
	"slices"

	"nkpl/analysis/internal/valueset"
	"nkpl/engine"
)

// This file reads the nodes of fields that have maps in place of cases. A node that only
// tests its field becomes a level whose values are the indexes of classes, and is then
// written as any other. One that changes its field is written as rules.

// largest returns the number of the class with the most values, which becomes the default
// branch. On an untyped field, that has the values which the program does not mention.
func largest(classes []valueset.Class) int {
	best := classes[0]
	for _, class := range classes[1:] {
		if class.Share > best.Share || class.Share == best.Share && best.Number != 0 {
			best = class
		}
	}
	return best.Number
}

func keeping(value int64, next node) engine.Case {
	if next == dropNode {
		return engine.Case{Value: value}
	}
	return engine.Case{Value: value, Outputs: []engine.Output{{Value: value, Next: next}}}
}

// A classLevel is what a node does to the values that it keeps. On a field with maps, each
// value of the level is the index of a class.
type classLevel struct {
	level
	field   engine.Field
	classes *valueset.Partition
}

func (g *graph) classLevel(n node) classLevel {
	if !g.HasMaps(n.Field) {
		return classLevel{level: levelOf(n, n.Field), field: n.Field}
	}
	l, ok := g.levels[n]
	if !ok {
		l = classLevel{field: n.Field, classes: g.Space(n.Field).Partition(g.Maps(n, n.Field).Keep)}
		l.rest = g.Node(largest(l.classes.Classes))
		for i, class := range l.classes.Classes {
			if next := g.Node(class.Number); next != l.rest {
				l.cases = append(l.cases, keeping(int64(i), next))
			}
		}
		g.levels[n] = l
	}
	return l
}

// align returns the levels of n and of another node at n's field, with the same classes.
func (g *graph) align(n, other node) (classLevel, level) {
	own := g.classLevel(n)
	if own.classes == nil || other.Field != n.Field {
		return own, levelOf(other, n.Field)
	}
	zipped, pairs := g.Values.Zip(g.Maps(n, n.Field).Keep, g.Maps(other, n.Field).Keep)
	own.cases, own.classes = nil, g.Space(n.Field).Partition(zipped)
	theirs := level{rest: dropNode}
	for i, class := range own.classes.Classes {
		if next := g.Node(pairs[class.Number][0]); next != own.rest {
			own.cases = append(own.cases, keeping(int64(i), next))
			theirs.cases = append(theirs.cases, keeping(int64(i), g.Node(pairs[class.Number][1])))
		}
	}
	return own, theirs
}

// only returns the selection for some sorted values of a level.
func (g *graph) only(l classLevel, values []int64) selection {
	switch {
	case l.classes == nil:
		return selectValues(l.field, values)
	case isUntyped(g.Decoder, l.field):
		return selection{field: l.field, runs: slices.Collect(g.Space(l.field).Runs(l.classes.Union(values...)))}
	}
	return selection{field: l.field, set: l.classes.Union(values...)}
}

// allBut is the complement of [graph.only].
func (g *graph) allBut(l classLevel, values []int64) selection {
	s := g.only(l, values)
	if s.except = isUntyped(g.Decoder, l.field); !s.except {
		s.set = g.Values.Minus(g.Space(l.field).All, s.set)
	}
	return s
}

// changes reports whether a node has a map that changes its field.
func (g *graph) changes(n node) bool {
	return g.HasMaps(n.Field) && g.Maps(n, n.Field).Change != valueset.No
}

// mapWithinUnion is [graph.withinUnion] for the ends of three maps, at every value.
func (g *graph) mapWithinUnion(maps [3]valueset.Node) bool {
	if maps[0] == valueset.No || maps[0] == maps[1] || maps[0] == maps[2] {
		return true
	}
	var ends [3]node
	for i, m := range maps {
		if number, ok := m.Number(); ok {
			ends[i] = g.Node(number)
		}
	}
	if !slices.Contains(ends[:], nil) {
		return g.withinUnion(ends[0], ends[1], ends[2])
	}
	holds, ok := g.mapInclusion[maps]
	if !ok && g.budget > 0 {
		const costOfBit = 8
		g.budget -= costOfBit
		zero, one := g.Values.Split(maps)
		holds = g.mapWithinUnion(zero) && g.mapWithinUnion(one)
		g.mapInclusion[maps] = holds
	}
	return holds
}

// An outcome is a node that some pairs of an input and an output go on to.
type outcome struct {
	next node
	// class is the index of those pairs, and written has the pairs of the rules so far.
	class   int64
	written valueset.Node
}

// outcomes returns where a node that changes its field goes on.
func (g *graph) outcomes(n node) (*valueset.Partition, []outcome) {
	space, maps := g.Space(n.Field), g.Maps(n, n.Field)
	classes := space.PartitionPairs(space.If(space.Same(), maps.Keep, maps.Change))
	var outcomes []outcome
	for i, class := range classes.Classes {
		if class.Number != 0 {
			outcomes = append(outcomes, outcome{next: g.Node(class.Number), class: int64(i)})
		}
	}
	return classes, outcomes
}

// rules writes a subdiagram whose root changes its field. If it has few outcomes, the rules
// for each may overlap those of the outcomes that include it, which then need not repeat it.
func (p *printer) rules(t subdiagram) *expr {
	const fewOutcomes = 24
	space := p.Space(t.from.Field)
	classes, outcomes := p.outcomes(t.from)
	var related []outcome
	if len(outcomes) <= fewOutcomes {
		outcomes = p.includedFirst(outcomes)
		related = outcomes
	}
	var branches []*expr
	size := 0
	for i, o := range outcomes {
		needed := classes.Union(o.class)
		allowed, covered := needed, dropNode
		for j, a := range related {
			if p.within(o.next, a.next) {
				allowed = space.Or(allowed, classes.Union(a.class))
			}
			for _, b := range related[:min(i, j)] {
				if both := space.And(a.written, b.written); space.And(both, needed) != valueset.No && p.withinUnion(o.next, a.next, b.next) {
					needed = space.Minus(needed, both)
				}
			}
		}
		var actions []*expr
		for rule := range space.Rules(needed, allowed) {
			actions, o.written = append(actions, p.rule(t.from.Field, rule)), space.Or(o.written, rule.Pairs)
			if size += actions[len(actions)-1].size; size > p.limit {
				break
			}
		}
		if len(actions) == 0 {
			continue
		}
		for _, a := range related[:min(i, len(related))] {
			if space.Minus(o.written, a.written) == valueset.No && p.within(covered, a.next) {
				covered = a.next
			}
		}
		outcomes[i] = o
		next := p.exprOf(subdiagram{o.next, t.to, covered})
		branches = append(branches, p.testsFirst(p.apply(opUnion, actions...), next))
		if size += next.size - skip.size; size > p.limit {
			break
		}
	}
	return p.apply(opUnion, branches...)
}

// includedFirst moves each outcome before those that include it.
func (g *graph) includedFirst(outcomes []outcome) (sorted []outcome) {
	for _, o := range outcomes {
		at := slices.IndexFunc(sorted, func(other outcome) bool { return g.within(o.next, other.next) })
		if at < 0 {
			at = len(sorted)
		}
		sorted = slices.Insert(sorted, at, o)
	}
	return sorted
}

func (p *printer) rule(field engine.Field, rule valueset.Rule) *expr {
	action := skip
	switch rule.Action {
	case valueset.Keep:
	case valueset.Assign:
		action = p.assign(selectSet(p.Decoder, field, rule.To))
	case valueset.AssignOther:
		action = p.apply(opDifference, p.assign(selectSet(p.Decoder, field, rule.To)), skip)
	case valueset.Rewrite:
		action = p.atom("rewrite(@" + p.Fields[field].Name + ", " + rule.Mask.String() + ")")
	default:
		panic("show: unknown action")
	}
	return p.apply(opSeq, p.oneOf(selectSet(p.Decoder, field, rule.From)), action)
}
