package show

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"unicode/utf8"

	"nkpl/analysis/internal/compile"
	"nkpl/analysis/internal/encoding"
	"nkpl/analysis/internal/program"
	"nkpl/engine"
)

// The bounds of an automaton's drawing.
const (
	maxTransitions     = 60
	maxTransitionLabel = 200 // bytes
)

// A Drawing is a picture in DOT. Its name can be used in a file name.
type Drawing struct {
	Name, DOT string
	Cut       bool
}

// AutomatonDOT draws a policy's automaton. An arrow between states is a policy
// and then δ; a bold arrow that leaves a state is the state's output. Call it
// inside [compile.Plan.With].
func AutomatonDOT(s *compile.Session, t engine.Term, name *program.Namer) (dot string, cut bool) {
	return drawAutomaton(s, t, name, nil)
}

// Drawings returns the "automaton" of a policy, and the diagram of each arrow in
// it: "q0-q1" for a transition, and "q1-output" for an output. An arrow whose
// policy is too long to write on it refers to its diagram.
func Drawings(s *compile.Session, t engine.Term, name *program.Namer) []Drawing {
	drawings := []Drawing{{Name: "automaton"}}
	dot, cut := drawAutomaton(s, t, name, func(title string, label engine.Term) {
		drawing := Drawing{Name: title}
		drawing.DOT, drawing.Cut = DiagramDOT(s.Detach(label), name)
		drawings = append(drawings, drawing)
	})
	drawings[0].DOT, drawings[0].Cut = dot, cut
	return drawings
}

func drawAutomaton(s *compile.Session, start engine.Term, name *program.Namer, drawSeparately func(title string, label engine.Term)) (string, bool) {
	c := newCanvas("LR")
	p := newTermPrinter(s, name, maxTransitionLabel)
	describe := func(title string, label engine.Term) string {
		text, cut := p.text(p.term(label))
		if drawSeparately != nil {
			if drawSeparately(title, label); cut {
				return "see " + title
			}
		} else if cut {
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

	transitionsOf := mergeStates(&s.Store, start)
	c.vertex("start", "", "shape=point")
	c.arrow("start", id(start), "")
	for i := 0; i < len(states); i++ {
		from := id(states[i])
		if output := s.Output(states[i]); output != engine.Drop {
			c.vertex(from+"_output", describe(from+"-output", output), "shape=box, style=rounded, fontsize=11, height=0.3, width=0.4")
			fmt.Fprintf(c, "  %s -> %[1]s_output [label=\" output \", style=bold];\n", from)
		}
		transitions := transitionsOf(states[i])
		slices.SortStableFunc(transitions, func(a, b engine.Transition) int { return compareExprs(p.term(a.Label), p.term(b.Label)) })
		for done, transition := range transitions {
			if c.edges > maxTransitions {
				c.leaveOut(from, fmt.Sprintf("… %d more", len(transitions)-done))
				break
			}
			to := id(transition.Target)
			c.arrow(from, to, describe(from+"-"+to, transition.Label))
		}
	}
	return c.finish()
}

// mergeStates returns a function that gives a state's transitions, in the
// automaton in which equivalent states are merged. Derivatives that differ only
// in how they are written would clutter a drawing. Only the first maxStates
// states take part.
func mergeStates(s *encoding.Store, start engine.Term) func(state engine.Term) []engine.Transition {
	const maxStates = 100
	// This is partition refinement. representative maps each state to the one
	// that stands for its class. All states begin in one class, and classes are
	// split until the states in each have the same output and transitions.
	states, representative := []engine.Term{start}, map[engine.Term]engine.Term{start: start}
	transitions := map[engine.Term][]engine.Transition{}
	for i := 0; i < len(states); i++ {
		transitions[states[i]] = s.Transitions(states[i])
		for _, transition := range transitions[states[i]] {
			if _, seen := representative[transition.Target]; !seen && len(states) < maxStates {
				states, representative[transition.Target] = append(states, transition.Target), start
			}
		}
	}
	transitionsOf := func(state engine.Term) []engine.Transition {
		if _, ok := transitions[state]; !ok {
			transitions[state] = s.Transitions(state)
		}
		labels := map[engine.Term][]engine.Term{}
		for _, transition := range transitions[state] {
			target, ok := representative[transition.Target]
			if !ok {
				target = transition.Target
			}
			labels[target] = append(labels[target], transition.Label)
		}
		var merged []engine.Transition
		for _, target := range slices.Sorted(maps.Keys(labels)) {
			merged = append(merged, engine.Transition{Label: s.Union(labels[target]...), Target: target})
		}
		return merged
	}
	for count := 1; ; {
		byBehaviour, next := map[string]engine.Term{}, map[engine.Term]engine.Term{}
		for _, state := range states {
			behaviour := fmt.Sprint(representative[state], s.Output(state), transitionsOf(state))
			if _, ok := byBehaviour[behaviour]; !ok {
				byBehaviour[behaviour] = state
			}
			next[state] = byBehaviour[behaviour]
		}
		if len(byBehaviour) == count {
			return transitionsOf
		}
		representative, count = next, len(byBehaviour)
	}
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
