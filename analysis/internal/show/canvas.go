package show

import (
	"fmt"
	"strings"

	"nkpl/analysis/message"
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

// newCanvas starts a drawing. Arrows have letters of one width, so that Graphviz leaves
// room for a list of prefixes even if it has no fonts to measure.
func newCanvas(direction string) *canvas {
	c := &canvas{}
	fmt.Fprintf(c, `digraph {
  graph [bgcolor="transparent", fontname="Helvetica", fontsize=11, rankdir=%s, nodesep=0.45, ranksep=0.4];
  node [fontname="Helvetica", fontsize=13];
  edge [fontname="Courier", fontsize=11, arrowsize=0.6];
`, direction)
	return c
}

func (c *canvas) vertex(id, label, attributes string) {
	fmt.Fprintf(c, "  %s [label=\"%s\", %s];\n", id, message.EscapeDOT(label), attributes)
}

func (c *canvas) arrow(from, to, label string) {
	c.edges++
	if label == "" {
		fmt.Fprintf(c, "  %s -> %s;\n", from, to)
		return
	}
	fmt.Fprintf(c, "  %s -> %s [label=\" %s \"];\n", from, to, message.EscapeDOT(label))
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
