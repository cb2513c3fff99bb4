package show

import (
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"nkpl/engine"
	"nkpl/internal/analysis/compile"
	"nkpl/internal/analysis/program"
)

// The bounds of an automaton's drawing.
const (
	maxTransitions     = 60
	maxTransitionLabel = 200 // bytes
)

// A Drawing is a picture in DOT. Its name is fit for a file.
type Drawing struct {
	Name, DOT string
	Cut       bool
}

// AutomatonDOT draws a policy's automaton. An arrow between states is a policy
// and then δ; a bold arrow that leaves a state is the state's output. Call it
// inside [compile.Plan.With].
func AutomatonDOT(s *compile.Session, t engine.Term, name program.Namer) (dot string, cut bool) {
	return drawAutomaton(s, t, name, func(string, engine.Term) {})
}

// Drawings returns the "automaton" of a policy, and the diagram of each arrow in
// it: "q0-q1" for a transition, and "q1-output" for an output.
func Drawings(s *compile.Session, t engine.Term, name program.Namer) []Drawing {
	drawings := []Drawing{{Name: "automaton"}}
	dot, cut := drawAutomaton(s, t, name, func(title string, label engine.Term) {
		drawing := Drawing{Name: title}
		drawing.DOT, drawing.Cut = DiagramDOT(s.Detach(label), name)
		drawings = append(drawings, drawing)
	})
	drawings[0].DOT, drawings[0].Cut = dot, cut
	return drawings
}

func drawAutomaton(s *compile.Session, start engine.Term, name program.Namer, visit func(title string, label engine.Term)) (string, bool) {
	c := newCanvas("LR")
	p := termPrinter{newPrinter(s.FieldNames(), name, maxTransitionLabel), s, map[engine.Term]*expr{}}
	p.poll = s.Poll
	describe := func(label engine.Term) string {
		text, cut := p.text(p.term(label))
		if cut {
			c.cut, text = true, strings.TrimPrefix(text+symbols[opUnion], drop.atom+symbols[opUnion])+"…"
		}
		return wrap(text)
	}
	var states []engine.Term
	id := func(state engine.Term) string {
		index := slices.Index(states, state)
		if index < 0 {
			index, states = len(states), append(states, state)
			c.vertex(fmt.Sprintf("q%d", index), fmt.Sprintf("q%d", index), "shape=circle")
		}
		return fmt.Sprintf("q%d", index)
	}

	c.vertex("start", "", "shape=point")
	c.arrow("start", id(start), "")
	for i := 0; i < len(states); i++ {
		from := id(states[i])
		if output := s.Output(states[i]); output != engine.Drop {
			c.vertex(from+"_output", describe(output), "shape=box, style=rounded, fontsize=11, height=0.3, width=0.4")
			fmt.Fprintf(c, "  %s -> %[1]s_output [label=\"output\", style=bold];\n", from)
			visit(from+"-output", output)
		}
		transitions := slices.Clone(s.Transitions(states[i]))
		slices.SortStableFunc(transitions, func(a, b engine.Transition) int { return compareExprs(p.term(a.Label), p.term(b.Label)) })
		for done, transition := range transitions {
			if c.edges > maxTransitions {
				c.leaveOut(from, fmt.Sprintf("… %d more", len(transitions)-done))
				break
			}
			to := id(transition.Target)
			c.arrow(from, to, describe(transition.Label))
			visit(from+"-"+to, transition.Label)
		}
	}
	return c.finish()
}

// wrap breaks a label into short lines, before a ∪.
func wrap(text string) string {
	const width = 36
	var lines []string
	for i, branch := range strings.Split(text, symbols[opUnion]) {
		switch last := len(lines) - 1; {
		case i == 0:
			lines = append(lines, branch)
		case utf8.RuneCountInString(lines[last]+branch) > width:
			lines = append(lines, "∪ "+branch)
		default:
			lines[last] += symbols[opUnion] + branch
		}
	}
	return strings.Join(lines, "\n")
}
