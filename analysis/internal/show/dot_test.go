package show_test

import (
	"cmp"
	"fmt"
	"regexp"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"nkpl/analysis/internal/compile"
	"nkpl/analysis/internal/program"
	"nkpl/analysis/internal/show"
	"nkpl/engine"
)

var (
	vertexLine = regexp.MustCompile(`(?m)^  (\w+) \[label="((?:[^"\\]|\\.)*)", shape=(\w+)`)
	arrowLine  = regexp.MustCompile(`(?m)^  (\w+) -> (\w+)(?: \[label=" ((?:[^"\\]|\\.)*) ")?`)
)

type arrow struct{ to, label string }

// A picture is DOT read back, so that a test can follow it as a reader would.
type picture struct {
	labels, shapes map[string]string
	arrows         map[string][]arrow
}

func readDOT(dot string) picture {
	p := picture{map[string]string{}, map[string]string{}, map[string][]arrow{}}
	unescape := strings.NewReplacer(`\n`, " ", `\"`, `"`, `\\`, `\`, "&amp;", "&").Replace
	for _, m := range vertexLine.FindAllStringSubmatch(dot, -1) {
		p.labels[m[1]], p.shapes[m[1]] = unescape(m[2]), m[3]
	}
	for _, m := range arrowLine.FindAllStringSubmatch(dot, -1) {
		p.arrows[m[1]] = append(p.arrows[m[1]], arrow{m[2], unescape(m[3])})
	}
	return p
}

// policy returns the meaning of a diagram's vertex, as NKPL.
func (p picture) policy(vertex, field string) string {
	if p.shapes[vertex] == "square" {
		return p.labels[vertex]
	}
	isTest := p.shapes[vertex] != "diamond"
	if isTest {
		field = "@" + p.labels[vertex]
	}
	branches, listed := []string{"⊥"}, "⊥"
	for _, a := range p.arrows[vertex] {
		next := p.policy(a.to, field)
		if a.label == "" { // the dashed arrow, which comes last
			branches = append(branches, fmt.Sprintf("¬(%s) ⋅ %s", listed, next))
			continue
		}
		values, isOther := strings.CutSuffix(strings.TrimPrefix(a.label, "←"), " (not its own)")
		test := testFor(field, values)
		assign := fmt.Sprintf("%s←%s ⋅ %s", field, cmp.Or(wholeTypes[field], "0..3"), test)
		switch mask, isRewrite := strings.CutPrefix(a.label, "rewrite "); {
		case isTest:
			listed, branches = listed+" ∪ "+test, append(branches, test+" ⋅ "+next)
		case isRewrite:
			branches = append(branches, fmt.Sprintf("rewrite(%s, %s) ⋅ %s", field, mask, next))
		case isOther:
			branches = append(branches, fmt.Sprintf("((%s) ∖ ⊤) ⋅ %s", assign, next))
		default:
			if branches = append(branches, assign+" ⋅ "+next); wholeTypes[field] == "" {
				listed += " ∪ " + test
			}
		}
	}
	return "(" + strings.Join(branches, " ∪ ") + ")"
}

func TestDiagramsAreDrawnTrue(t *testing.T) {
	for _, kind := range []string{"sets", "diagrams"} {
		t.Run(kind, rapid.MakeCheck(func(t *rapid.T) {
			e := grammars[kind].Generator().Draw(t, "expression").String()
			dot, cut := show.DiagramDOT(detached(t, e))
			if cut || !holds(t, readDOT(dot).policy("n0", ""), "≡", e) || kind == "sets" && strings.Contains(dot, "diamond") {
				t.Fatalf("%s is drawn as (cut: %v)\n%s", e, cut, dot)
			}
		}))
	}
}

func drawings(t rapid.TB, expression string) (list []show.Drawing) {
	with(t, expression, func(s *compile.Session, term engine.Term, name *program.Namer) { list = show.Drawings(s, term, name) })
	return list
}

// The automaton is unrolled, and compared with the policy on short traces.
func TestAutomataAreDrawnTrue(t *testing.T) {
	const horizon = 3
	const anything = "((@a←0 ∪ @a←1 ∪ @a←2 ∪ ⊤) ⋅ (@b←0 ∪ @b←1 ∪ @b←2 ∪ ⊤) ⋅ (@c←0 ∪ @c←1 ∪ @c←2 ∪ ⊤))"
	short := anything + strings.Repeat(" ⋅ (⊤ ∪ δ ⋅ "+anything+")", horizon)
	rapid.Check(t, func(t *rapid.T) {
		e := grammars["policies"].Generator().Draw(t, "policy").String()
		list := drawings(t, e)
		if list[0].Cut {
			t.Skip("too large")
		}
		labels := map[string]string{}
		for _, drawing := range list[1:] {
			labels[drawing.Name] = readDOT(drawing.DOT).policy("n0", "")
		}
		automaton := readDOT(list[0].DOT)
		var unroll func(state string, dups int) string
		unroll = func(state string, dups int) string {
			branches := []string{"⊥"}
			for _, a := range automaton.arrows[state] {
				if a.label == "output" {
					branches = append(branches, labels[state+"-output"])
				} else if dups > 0 {
					label := a.label
					if title, ok := strings.CutPrefix(label, "see "); ok {
						label = labels[title]
					}
					branches = append(branches, "("+label+") ⋅ δ ⋅ "+unroll(a.to, dups-1))
				}
			}
			return "(" + strings.Join(branches, " ∪ ") + ")"
		}
		if !holds(t, unroll("q0", horizon), "≡", fmt.Sprintf("(%s) ∩ (%s)", e, short)) {
			t.Fatalf("%s is drawn as\n%s", e, list[0].DOT)
		}
	})
}

func TestStatesThatActAlikeAreOne(t *testing.T) {
	dot := drawings(t, "(δ ⋅ δ)⋆ ∪ δ ⋅ (δ ⋅ δ)⋆")[0].DOT
	if strings.Count(dot, "shape=circle") != 1 || !strings.Contains(dot, "q0 -> q0") {
		t.Errorf("want one state with a loop:\n%s", dot)
	}
}

func TestLargeDrawingsAreCut(t *testing.T) {
	var table []string
	for i := range 3000 {
		table = append(table, fmt.Sprintf("@x=%d ⋅ @y=%[1]d ⋅ @y←%d", i, i+1))
	}
	for _, expression := range []string{strings.Join(table, " ∪ "), "δ" + strings.Repeat(" ⋅ δ", 500)} {
		cut := false
		for _, drawing := range drawings(t, expression) {
			if cut = cut || drawing.Cut; len(drawing.DOT) > 40_000 || drawing.Cut != strings.Contains(drawing.DOT, "left out") {
				t.Errorf("%.30s…: %s has %d bytes (cut: %v)", expression, drawing.Name, len(drawing.DOT), drawing.Cut)
			}
		}
		if !cut {
			t.Errorf("%.30s…: nothing is marked as cut", expression)
		}
	}
}
