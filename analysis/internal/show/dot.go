package show

import (
	"fmt"
	"slices"
	"strings"

	"nkpl/analysis/internal/encoding"
	"nkpl/analysis/internal/program"
	"nkpl/engine"
)

// The bounds of a drawing. A larger one is unreadable, and takes Graphviz
// minutes to lay out.
const (
	maxEdges     = 300
	maxFanOut    = 40 // solid arrows from one vertex
	maxEdgeLabel = 40 // bytes
)

// A canvas is DOT under construction: black on a transparent background.
type canvas struct {
	strings.Builder
	edges int
	cut   bool
}

func newCanvas(direction string) *canvas {
	c := &canvas{}
	fmt.Fprintf(c, `digraph {
  graph [bgcolor="transparent", fontname="Helvetica", fontsize=11, rankdir=%s, nodesep=0.45, ranksep=0.4];
  node [fontname="Helvetica", fontsize=13];
  edge [fontname="Helvetica", fontsize=11, arrowsize=0.6];
`, direction)
	return c
}

var escaper = strings.NewReplacer(`\`, `\\`, `"`, `\"`, "\n", `\n`, "&", "&amp;")

func (c *canvas) vertex(id, label, attributes string) {
	fmt.Fprintf(c, "  %s [label=\"%s\", %s];\n", id, escaper.Replace(label), attributes)
}

func (c *canvas) arrow(from, to, label string) {
	c.edges++
	if label == "" {
		fmt.Fprintf(c, "  %s -> %s;\n", from, to)
		return
	}
	fmt.Fprintf(c, "  %s -> %s [label=\" %s \"];\n", from, to, escaper.Replace(label))
}

func (c *canvas) dashedArrow(from, to string) {
	c.edges++
	fmt.Fprintf(c, "  %s -> %s [style=dashed];\n", from, to)
}

// leaveOut marks a vertex whose arrows are not all drawn.
func (c *canvas) leaveOut(from, label string) {
	c.cut = true
	c.vertex(from+"_more", label, "shape=plaintext")
	fmt.Fprintf(c, "  %s -> %[1]s_more [style=dotted];\n", from)
}

func (c *canvas) finish() (dot string, cut bool) {
	if c.cut {
		c.WriteString("  label=\"Too large to draw whole: … marks what is left out.\";\n")
	}
	c.WriteString("}\n")
	return c.String(), c.cut
}

// DiagramDOT draws a set or a policy without δ as the KATch paper does. A vertex
// tests a field: solid arrows have values, and the dashed one is for all others.
// In a policy each test leads to a diamond, whose solid arrows assign a value
// and whose dashed one keeps it. A diamond with no arrow drops the packet.
//
// Values with the same target share an arrow. A large diagram is cut.
func DiagramDOT(d encoding.Diagram, name *program.Namer) (dot string, cut bool) {
	g := diagramDrawing{canvas: newCanvas("TB"), valueWriter: valueWriter{d.Fields, name}, ids: map[node]string{}}
	draw := g.drawChoices
	if isSet(d.Root, map[node]bool{}) {
		draw = g.drawTests
	}
	g.id(d.Root)
	for i := 0; i < len(g.queue); i++ {
		if n := g.queue[i]; g.edges < maxEdges {
			draw(n)
		} else {
			g.leaveOut(g.id(n), "…")
		}
	}
	return g.finish()
}

func isSet(n node, seen map[node]bool) bool {
	if seen[n] {
		return true
	}
	seen[n] = true
	if len(n.Assigns) > 0 || slices.ContainsFunc(n.Cases, func(c engine.Case) bool { return len(c.Outputs) > 0 && !onlyKeeps(c) }) {
		return false
	}
	result := true
	eachChild(n, func(child node) { result = result && isSet(child, seen) })
	return result
}

func onlyKeeps(c engine.Case) bool { return len(c.Outputs) == 1 && c.Outputs[0].Value == c.Value }

type diagramDrawing struct {
	*canvas
	valueWriter
	ids   map[node]string
	queue []node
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
		g.vertex(id, g.fields[n.Field].Name, "shape=ellipse, width=0.45, height=0.45, margin=0.03")
		g.queue = append(g.queue, n)
	}
	return id
}

// fanOut draws an arrow for each group of values, up to the bounds.
func (g *diagramDrawing) fanOut(from string, field engine.Field, prefix string, groups [][]int64, target func(group int) string) {
	for i, values := range groups {
		if i > 0 && i < len(groups)-1 && (i >= maxFanOut || g.edges >= maxEdges) {
			g.leaveOut(from, fmt.Sprintf("… %d more", len(groups)-i))
			return
		}
		label, cut := g.list(field, values, maxEdgeLabel)
		g.cut = g.cut || cut
		g.arrow(from, target(i), prefix+label)
	}
}

func (g *diagramDrawing) drawTests(n node) {
	l := levelOf(n, n.Field)
	groups := groupValues(l.cases, func(c engine.Case) (int64, node) { return c.Value, findOutput(c.Outputs, c.Value) })
	g.fanOut(g.id(n), n.Field, "", groups, func(i int) string { return g.id(l.next(groups[i][0], groups[i][0])) })
	g.dashedArrow(g.id(n), g.id(n.Rest))
}

func (g *diagramDrawing) drawChoices(n node) {
	id, l := g.id(n), levelOf(n, n.Field)
	diamond := func(id string, outputs []engine.Output) string {
		g.vertex(id, "", "shape=diamond, width=0.2, height=0.2")
		groups := groupValues(outputs, func(o engine.Output) (int64, node) { return o.Value, o.Next })
		g.fanOut(id, n.Field, "←", groups, func(i int) string { return g.id(findOutput(outputs, groups[i][0])) })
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
	g.fanOut(id, n.Field, "", groups, func(i int) string {
		c, _ := l.findCase(groups[i][0])
		own := fmt.Sprintf("%s_%d", id, i)
		if len(groups[i]) == 1 || !onlyKeeps(c) {
			return diamond(own, c.AllOutputs())
		}
		g.dashedArrow(diamond(own, nil), g.id(c.Outputs[0].Next))
		return own
	})
	other := diamond(id+"_other", n.Assigns)
	g.dashedArrow(id, other)
	if n.Rest != dropNode {
		g.dashedArrow(other, g.id(n.Rest))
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
