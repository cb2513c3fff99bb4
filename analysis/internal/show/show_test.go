package show_test

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"nkpl/analysis/internal/compile"
	"nkpl/analysis/internal/encoding"
	"nkpl/analysis/internal/program"
	"nkpl/analysis/internal/show"
	"nkpl/analysis/internal/verdict"
	"nkpl/analysis/source"
	"nkpl/engine"
	"nkpl/internal/concrete"
	"nkpl/internal/testenv"
	"nkpl/syntax"
)

func TestMain(m *testing.M) { testenv.Main(m) }

// preamble names some values, and uses them with some fields only.
const preamble = "one = 1\ntwo = 2\nuses = @a=one ∪ @a=two ∪ @sw=one ∪ @sw=two\n" + declarations

func lastStep(t rapid.TB, text string) (*compile.Plan, *program.Step) {
	t.Helper()
	p, err := program.Build(context.Background(), source.New("test", "", syntax.Parse(preamble+text)), nil)
	if err != nil || slices.ContainsFunc(p.Steps, func(s *program.Step) bool { return s.Blocked }) {
		t.Fatalf("%s: %v %v", text, err, p.Problems)
	}
	return compile.New(compile.Options{FieldOrder: []string{"sw", "dst", "x", "y", "z", "w"}}).Plan(p), p.Steps[len(p.Steps)-1]
}

func with(t rapid.TB, expression string, f func(*compile.Session, engine.Term, *program.Namer)) {
	t.Helper()
	plan, step := lastStep(t, "print "+expression)
	err := plan.With(context.Background(), step, func(s *compile.Session) { f(s, s.Term(step, step.Left), plan.Program.Namer(step)) })
	if err != nil {
		t.Fatal(err)
	}
}

func printed(t rapid.TB, expression string, limit int) (text string, cut bool) {
	with(t, expression, func(s *compile.Session, term engine.Term, name *program.Namer) {
		text, cut = show.Short.Term(s, term, name, limit)
	})
	return text, cut
}

func detached(t rapid.TB, expression string) (d encoding.Diagram, namer *program.Namer) {
	with(t, expression, func(s *compile.Session, term engine.Term, name *program.Namer) { d, namer = s.Detach(term), name })
	return d, namer
}

func holds(t rapid.TB, left, relation, right string) bool {
	t.Helper()
	plan, step := lastStep(t, fmt.Sprintf("check (%s) %s (%s)", left, relation, right))
	v, err := verdict.Decide(context.Background(), plan, step)
	if err != nil {
		t.Fatal(err)
	}
	return v.Status == verdict.Passed
}

func TestText(t *testing.T) {
	for _, c := range [][2]string{
		{"⊥"},
		{"⊤"},
		{"@sw=2 ⋅ @dst ∈ 0..15", "@sw=two ⋅ @dst ∈ 0..15"},
		{"@x=1 ∪ @x=2 ∪ @x ∈ 4..6 ∪ @x ∈ -9..-7", "@x ∈ {-9..-7, 1, 2, 4..6}"},
		{"@sw ∈ 1..3", "@sw ∈ {one, two, 3}"},
		{"@sw ∈ one..9"},
		{"¬(@x ∈ 0..9) ⋅ @x≠20", "@x ∉ {0..9, 20}"},
		{"@x=1 ∪ @y=2"},
		{"@x=1 ⋅ @y=1 ∪ @z=1 ⋅ @w=1"},
		{"(@x=1 ∪ @y=1) ⋅ (@z=1 ∪ @w=1)"},
		{"@x=1 ⋅ @y=2 ∪ @x≠1 ⋅ @y=3"},
		{"¬(@x=1 ⋅ @y=2 ⋅ @z=3)", "@x≠1 ∪ @y≠2 ∪ @z≠3"},
		{"@x←1"},
		{"@x←1 ∪ @y←1"},
		{"@x←1 ∪ ⊤"},
		{"@x ∈ 1..3 ⋅ @x←2"},
		{"@x=1 ⋅ @x←2 ⋅ @y←3 ∪ @x=2 ⋅ @y←4"},
		{"@x=0 ⋅ (@x←1 ∪ @x←2) ⋅ @y=0 ⋅ @y←1", "@x=0 ⋅ @y=0 ⋅ @x←{1, 2} ⋅ @y←1"},
		{"@x=1 ⋅ (@x←2 ⋅ δ)⋆"},
		{"δ⋆ ∖ (δ ⋅ δ)"},
		{"forward @x=1 ⋅ (@x=1 ⋅ @x←2 ⋅ δ)⋆", "@x ∈ {1, 2}"},
	} {
		want := c[1]
		if want == "" {
			want = c[0]
		}
		if got, cut := printed(t, c[0], show.MaxText); got != want || cut {
			t.Errorf("%s prints as %s (cut: %v), want %s", c[0], got, cut, want)
		}
	}
}

func TestSharedNodesAreNotRepeated(t *testing.T) {
	for _, c := range [][2]string{
		{"@x%[1]d=1 ⋅ @y%[1]d=1", " ∪ "},
		{"(@x%[1]d=1 ∪ @y%[1]d=1)", " ⋅ "},
		{"(@x%[1]d=0 ⋅ @x%[1]d←1 ∪ @x%[1]d=1 ⋅ @x%[1]d←0)", " ⋅ "},
	} {
		var parts []string
		for i := range 60 {
			parts = append(parts, fmt.Sprintf(c[0], i))
		}
		want := strings.Join(parts, c[1])
		if got, _ := printed(t, want, 10_000); got != want {
			t.Errorf("%s prints as %s", want, got)
		}
	}
}

var grammars = map[string]concrete.Grammar{
	"sets":     {Fields: 4, Values: []int64{0, 1, 2, 3, -1}, Depth: 4, Width: 5, Booleans: true, Sets: true},
	"diagrams": {Fields: 3, Values: []int64{0, 1, 2, 3}, Depth: 4, Width: 4, Assignments: true, Booleans: true},
	"policies": {Fields: 3, Values: []int64{0, 1, 2}, Depth: 4, Assignments: true, Dups: true, Booleans: true, Sets: true},
}

func TestTextParsesBack(t *testing.T) {
	for name, grammar := range grammars {
		t.Run(name, rapid.MakeCheck(func(t *rapid.T) {
			for _, e := range rapid.SliceOfN(grammar.Generator(), 10, 10).Draw(t, "expressions") {
				whole, cut := printed(t, e.String(), show.MaxText)
				if cut || !holds(t, e.String(), "≡", whole) {
					t.Fatalf("%v prints as %s (cut: %v)", e, whole, cut)
				}
				limit := rapid.IntRange(len("⊥"), len(whole)+1).Draw(t, "limit")
				part, cut := printed(t, e.String(), limit)
				if len(part) > limit || cut != (len(whole) > limit) || !cut && part != whole || !holds(t, part, "⊑", whole) {
					t.Fatalf("in %d bytes, %s prints as %s (cut: %v)", limit, whole, part, cut)
				}
			}
		}))
	}
}

func TestCutTextsStaySubstantial(t *testing.T) {
	var parity, odd []string
	for i := range 80 {
		parity = append(parity, fmt.Sprintf("@x%d=1", i))
	}
	for i := range 2000 {
		odd = append(odd, fmt.Sprintf("@y=%d", 2*i+1))
	}
	union := strings.Join(odd, " ∪ ")
	for _, expression := range []string{strings.Join(parity, " ⊕ "), union, "@x=1 ⋅ (" + union + ") ⋅ @z=1", "¬(" + union + ")"} {
		text, cut := printed(t, expression, 4096)
		if !cut || len(text) > 4096 || text == "⊥" || !holds(t, text, "⊑", expression) {
			t.Errorf("%.50s… prints as %s (cut: %v)", expression, text, cut)
		}
	}
}

// testFor turns a description of values into the test for them.
func testFor(field, words string) string {
	var clauses []string
	for clause := range strings.SplitSeq(words, "; ") {
		in, out, _ := strings.Cut(strings.Replace(clause, "any value but ", "any value except ", 1), " except ")
		test := fmt.Sprintf("%s ∉ {%s}", field, out)
		if in != "any value" {
			test += fmt.Sprintf(" ⋅ %s ∈ {%s}", field, in)
		}
		clauses = append(clauses, test)
	}
	return "(" + strings.Join(clauses, " ∪ ") + ")"
}

func TestSummaryAndExample(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		e := grammars["sets"].Generator().Draw(t, "set").String()
		d, name := detached(t, e)
		for _, values := range show.Summary(d) {
			projection, claim := e, testFor("@"+values.Field, values.Describe(name, show.MaxText))
			for _, other := range slices.DeleteFunc([]string{"a", "b", "c", "d"}, func(f string) bool { return f == values.Field }) {
				projection = "exists @" + other + " " + projection
			}
			if !holds(t, claim, "≡", projection) {
				t.Fatalf("%s has %s", e, claim)
			}
		}
		if example := show.Example(d, name); !holds(t, example, "⊑", e) || example == "⊥" && !d.IsEmpty() {
			t.Fatalf("%s has the example %s", e, example)
		}
	})
}

func TestDescribe(t *testing.T) {
	d, name := detached(t, "@sw ∈ 1..2 ⋅ @w≠0 ⋅ (@x=0 ∪ @x=20 ∪ @x ∈ 40..49 ∪ @x=60 ∪ @x=80) ⋅ (@y=1 ∪ @z=1)")
	var got []string
	for _, values := range show.Summary(d) {
		got = append(got, values.Field+": "+values.Describe(name, 16))
	}
	slices.Sort(got)
	want := []string{"sw: one, two", "w: any value but 0", "x: 0, 20, 40..49, … (14 values)", "y: any value", "z: any value"}
	if !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}
