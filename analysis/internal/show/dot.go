package show

import (
	"cmp"
	"fmt"
	"slices"

	"nkpl/analysis/internal/encoding"
	"nkpl/analysis/internal/program"
	"nkpl/analysis/internal/valueset"
	"nkpl/engine"
	"nkpl/syntax/value"
)

// DiagramDOT draws a set or a policy without δ as the KATch paper does. A vertex
// tests a field: solid arrows have values, and the dashed one is for all others.
// In a policy each test leads to a diamond, whose solid arrows assign a value
// and whose dashed one keeps it. A diamond with no arrow drops the packet.
//
// Values with the same target share an arrow. A large diagram is cut.
func DiagramDOT(d encoding.Diagram, name *program.Namer) (dot string, cut bool) {
	decoder := encoding.NewDecoder(d.Fields, func() {})
	root := decoder.Decode(d)
	g := diagramDrawing{canvas: newCanvas("TB"), graph: newGraph(decoder), values: newValueWriter(decoder, name), ids: map[node]string{}}
	draw := g.drawChoices
	if g.isSet(root) {
		draw = g.drawTests
	}
	g.id(root)
	for i := 0; i < len(g.queue); i++ {
		if n := g.queue[i]; g.edges < maxEdges {
			draw(n)
		} else {
			g.leaveOut(g.id(n), "…")
		}
	}
	return g.finish()
}

func (g *graph) isSet(root node) bool {
	seen := map[node]bool{}
	var visit func(node) bool
	visitMap := valueset.Fold(g.Values, func(number int) bool { return visit(g.Node(number)) }, func(a, b bool) bool { return a && b })
	visit = func(n node) bool {
		if seen[n] {
			return true
		}
		if seen[n] = true; g.HasMaps(n.Field) {
			return !g.changes(n) && visitMap(g.Maps(n, n.Field).Keep)
		}
		result := len(n.Assigns) == 0 && !slices.ContainsFunc(n.Cases, func(c engine.Case) bool { return len(c.Outputs) > 0 && !onlyKeeps(c) })
		eachChild(n, func(child node) { result = result && visit(child) })
		return result
	}
	return visit(root)
}

func onlyKeeps(c engine.Case) bool { return len(c.Outputs) == 1 && c.Outputs[0].Value == c.Value }

type diagramDrawing struct {
	*canvas
	*graph
	values valueWriter
	ids    map[node]string
	queue  []node
}

// id returns the name of a node's vertex, and draws it if it is new.
func (g *diagramDrawing) id(n node) string {
	id, ok := g.ids[n]
	if ok {
		return id
	}
	id = fmt.Sprintf("n%d", len(g.ids))
	g.ids[n] = id
	const sink = "shape=square, width=0.35, margin=0"
	switch n {
	case dropNode:
		g.vertex(id, drop.atom, sink)
	case skipNode:
		g.vertex(id, skip.atom, sink)
	default:
		g.vertex(id, g.Fields[n.Field].Name, "shape=ellipse, width=0.45, height=0.45, margin=0.03")
		g.queue = append(g.queue, n)
	}
	return id
}

// label writes a selection for an arrow.
func (g *diagramDrawing) label(s selection) string {
	text, left := g.values.describe(s, maxEdgeLabel)
	g.cut = g.cut || left > 0
	return text
}

// fanOut draws some arrows from a vertex, up to the bounds.
func (g *diagramDrawing) fanOut(from string, count int, arrow func(i int) (label, to string)) {
	for i := range count {
		if i > 0 && i < count-1 && (i >= maxFanOut || g.edges >= maxEdges) {
			g.leaveOut(from, fmt.Sprintf("… %d more", count-i))
			return
		}
		label, to := arrow(i)
		g.arrow(from, to, label)
	}
}

func (g *diagramDrawing) drawTests(n node) {
	l := g.classLevel(n)
	groups := groupValues(l.cases, func(c engine.Case) (int64, node) { return c.Value, findOutput(c.Outputs, c.Value) })
	g.fanOut(g.id(n), len(groups), func(i int) (string, string) {
		return g.label(g.only(l, groups[i])), g.id(l.next(groups[i][0], groups[i][0]))
	})
	g.dashedArrow(g.id(n), g.id(l.rest))
}

func (g *diagramDrawing) diamond(id string) { g.vertex(id, "", "shape=diamond, width=0.2, height=0.2") }

func (g *diagramDrawing) drawChoices(n node) {
	if g.changes(n) {
		g.drawRules(n)
		return
	}
	id, l := g.id(n), g.classLevel(n)
	diamond := func(id string, outputs []engine.Output) string {
		g.diamond(id)
		groups := groupValues(outputs, func(o engine.Output) (int64, node) { return o.Value, o.Next })
		g.fanOut(id, len(groups), func(i int) (string, string) {
			return "←" + g.label(g.only(l, groups[i])), g.id(findOutput(outputs, groups[i][0]))
		})
		return id
	}
	numbers := map[node]int{}
	type alike struct {
		outputs string
		list    listID
	}
	groups := groupValues(l.cases, func(c engine.Case) (int64, alike) {
		switch {
		case c.Own != nil:
			return c.Value, alike{outputs: fmt.Sprint("only ", c.Value)}
		case isLong(c.Outputs):
			return c.Value, alike{list: idOf(c.Outputs)}
		}
		var key []byte
		for _, output := range c.Outputs {
			if numbers[output.Next] == 0 {
				numbers[output.Next] = len(numbers) + 1
			}
			if key = fmt.Appendf(key, " %d", numbers[output.Next]); !onlyKeeps(c) {
				key = fmt.Appendf(key, "←%d", output.Value)
			}
		}
		return c.Value, alike{outputs: string(key)}
	})
	g.fanOut(id, len(groups), func(i int) (string, string) {
		c, _ := l.findCase(groups[i][0])
		label, own := g.label(g.only(l, groups[i])), fmt.Sprintf("%s_%d", id, i)
		if len(groups[i]) == 1 && l.classes == nil || !onlyKeeps(c) {
			return label, diamond(own, c.AllOutputs())
		}
		g.dashedArrow(diamond(own, nil), g.id(c.Outputs[0].Next))
		return label, own
	})
	other := diamond(id+"_other", l.assigns)
	g.dashedArrow(id, other)
	if l.rest != dropNode {
		g.dashedArrow(other, g.id(l.rest))
	}
}

// A choice is some inputs of a field, and the rules that apply to them.
type choice struct {
	inputs valueset.Node
	rules  []drawnRule
}

type drawnRule struct {
	valueset.Rule
	next node
}

// choices divides the inputs of a node that changes its field by the rules that apply.
// If there are too many rules, it reports that it has left some out.
func (g *diagramDrawing) choices(n node) (choices []choice, cut bool) {
	space := g.Space(n.Field)
	classes, outcomes := g.outcomes(n)
	choices = []choice{{inputs: space.All}}
	count := 0
	for _, o := range outcomes {
		pairs := classes.Union(o.class)
		for rule := range space.Rules(pairs, pairs) {
			if count++; count > maxEdges || len(choices) > maxEdges {
				return choices, true
			}
			for i, c := range choices {
				if inside := space.And(c.inputs, rule.From); inside != valueset.No {
					if choices[i] = (choice{inside, append(slices.Clip(c.rules), drawnRule{rule, o.next})}); inside != c.inputs {
						choices = append(choices, choice{space.Minus(c.inputs, inside), c.rules})
					}
				}
			}
		}
	}
	return choices, false
}

// drawRules is [diagramDrawing.drawChoices] for a node whose maps change its field.
func (g *diagramDrawing) drawRules(n node) {
	id, space := g.id(n), g.Space(n.Field)
	label := func(set valueset.Node) string { return g.label(selectSet(g.Decoder, n.Field, set)) }
	diamond := func(id string, rules []drawnRule) string {
		g.diamond(id)
		changes := slices.DeleteFunc(slices.Clone(rules), func(rule drawnRule) bool { return rule.Action == valueset.Keep })
		g.fanOut(id, len(changes), func(i int) (string, string) {
			rule := changes[i]
			if rule.Action == valueset.Rewrite {
				return "rewrite " + rule.Mask.String(), g.id(rule.next)
			}
			text := "←" + label(rule.To)
			if rule.Action == valueset.AssignOther {
				text += " (not its own)"
			}
			return text, g.id(rule.next)
		})
		for _, rule := range rules {
			if rule.Action == valueset.Keep {
				g.dashedArrow(id, g.id(rule.next))
			}
		}
		return id
	}
	choices, cut := g.choices(n)
	other := slices.MaxFunc(choices, func(a, b choice) int { return cmp.Compare(space.Count(a.inputs), space.Count(b.inputs)) })
	choices = slices.DeleteFunc(choices, func(c choice) bool { return c.inputs == other.inputs })
	slices.SortFunc(choices, func(a, b choice) int { return value.Compare(space.Least(a.inputs), space.Least(b.inputs)) })
	g.fanOut(id, len(choices), func(i int) (string, string) {
		return label(choices[i].inputs), diamond(fmt.Sprintf("%s_%d", id, i), choices[i].rules)
	})
	if g.dashedArrow(id, diamond(id+"_other", other.rules)); cut {
		g.leaveOut(id+"_other", "…")
	}
}

// groupValues groups the values of items by their keys, in order of appearance.
func groupValues[T any, K comparable](items []T, split func(T) (int64, K)) [][]int64 {
	var groups [][]int64
	indexes := map[K]int{}
	for _, item := range items {
		value, key := split(item)
		index, ok := indexes[key]
		if !ok {
			index, indexes[key] = len(groups), len(groups)
			groups = append(groups, nil)
		}
		groups[index] = append(groups[index], value)
	}
	return groups
}
