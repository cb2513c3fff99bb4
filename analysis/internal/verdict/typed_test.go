package verdict_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"pgregory.net/rapid"

	"nkpl/analysis/internal/compile"
	"nkpl/analysis/internal/encoding"
	"nkpl/analysis/internal/explain"
	"nkpl/analysis/internal/program"
	"nkpl/analysis/internal/program/programtest"
	"nkpl/analysis/internal/show"
	"nkpl/analysis/internal/verdict"
	"nkpl/analysis/internal/verdict/verdicttest"
	"nkpl/internal/concrete"
	"nkpl/syntax"
	"nkpl/syntax/value"
)

// The interpreter runs the drawn checks themselves, and not what the parser and package
// program make of their text. So these tests hold all stages to the semantics.

// eachCheck runs a property on so many checks for each of rapid's cases.
func eachCheck(t *testing.T, count int, property func(*rapid.T, *concrete.Check)) {
	rapid.Check(t, func(t *rapid.T) {
		for range count {
			property(t, concrete.DrawCheck(t))
		}
	})
}

// A judge holds one verdict to the interpreter.
type judge struct {
	*concrete.Machine
	*concrete.Check
	t    *rapid.T
	step *program.Step
}

func newJudge(t *rapid.T, c *concrete.Check, step *program.Step, v *verdict.Verdict) judge {
	return judge{verdicttest.Machine(t, c, v), c, t, step}
}

// least returns the least of e's shortest traces, with its input in front, or nil.
func (j judge) least(e *concrete.Expr) (least concrete.Trace) {
	for _, input := range j.Packets() {
		if trace := j.Least(e, input); trace != nil && (least == nil || len(trace) < len(least)-1) {
			least = append(concrete.Trace{input}, trace...)
		}
	}
	return least
}

func (j judge) wantExample(what string, got *verdict.Counterexample, want concrete.Trace) {
	var packets concrete.Trace
	if got != nil {
		packets = programtest.ConcreteTrace(append([]value.Packet{got.Input}, got.Trace...))
	}
	if !slices.Equal(packets, want) {
		j.t.Fatalf("the %s is %v, not %v", what, packets, want)
	}
	if got != nil && j.Accepts(j.Left, want[0], want[1:]) != (got.Side == verdict.Left) {
		j.t.Fatalf("the %s is not on the %s", what, got.Side)
	}
}

// wantInputs fails unless a set has just the inputs for which e has a trace.
func (j judge) wantInputs(what string, set *encoding.Diagram, e *concrete.Expr) {
	verdicttest.WantSet(j.t, j.Machine, j.step.MentionedFields(), what, *set, func(p concrete.Packet) bool { return j.Passes(e, p) })
}

func (j judge) confirm(v *verdict.Verdict) {
	difference := j.Difference()
	least := j.least(difference)
	if holds := (least == nil) != (j.Relation == "≢"); holds != (v.Status == verdict.Passed) {
		j.t.Fatalf("the check has %s, and the least difference is %v", v.Status, least)
	}
	switch {
	case j.Relation == "≢":
		if j.wantExample("witness", v.Witness, least); least == nil && (j.least(j.Left) == nil) != (v.Emptiness == verdict.BothEmpty) {
			j.t.Fatalf("the emptiness is %v", v.Emptiness)
		}
		return
	case least == nil:
		hasDrop := explain.IsDrop(j.step, j.step.Left) || explain.IsDrop(j.step, j.step.Right)
		if want := !hasDrop && j.least(j.Left) == nil; want != (v.Vacuous != nil) {
			j.t.Fatalf("vacuous should be %v", want)
		}
		return
	}
	j.wantExample("counter-example", v.Counterexample, least)
	j.wantInputs("the failing inputs", v.Counterexample.Inputs, difference)

	extra, missing := concrete.Apply(syntax.Difference, j.Left, j.Right), concrete.Apply(syntax.Difference, j.Right, j.Left)
	if j.Relation == "⊑" {
		missing = concrete.Apply(syntax.Drop)
	}
	areSets := j.least(concrete.Apply(syntax.Difference, concrete.Apply(syntax.Union, j.Left, j.Right), concrete.Apply(syntax.Skip))) == nil
	switch {
	case v.Missing != nil && !areSets || v.Missing == nil && areSets && !difference.Has(syntax.Dup, syntax.Star):
		j.t.Fatalf("the sides are sets: %v, but missing is %v", areSets, v.Missing)
	case v.Missing != nil:
		j.wantInputs("missing", v.Missing, missing)
		j.wantInputs("extra", v.Extra, extra)
	case v.Counterexample.Side == verdict.Left:
		j.wantExample("converse", v.Converse, j.least(missing))
	default:
		j.wantExample("converse", v.Converse, j.least(extra))
	}
}

func TestTypedVerdictsAndTheirEvidenceAreExact(t *testing.T) {
	seen := map[string]bool{}
	eachCheck(t, 6, func(t *rapid.T, c *concrete.Check) {
		_, step, v := verdicttest.Last(t, c.Write(t))
		newJudge(t, c, step, v).confirm(v)
		for kind, isSeen := range map[string]bool{
			"equivalent": v.Status == verdict.Passed && c.Relation == "≡" && v.Vacuous == nil, "vacuous": v.Vacuous != nil, "witness": v.Witness != nil,
			"sets": v.Missing != nil, "converse": v.Converse != nil, "several hops": v.Counterexample != nil && len(v.Counterexample.Trace) > 2,
		} {
			seen[kind] = seen[kind] || isSeen
		}
	})
	for kind, isSeen := range seen {
		if !isSeen {
			t.Errorf("no check came to %q", kind)
		}
	}
}

// These are the sets of a hover and of `print`, and the failing inputs.
func TestTypedSetsAreExactAndParseBack(t *testing.T) {
	eachCheck(t, 3, func(t *rapid.T, c *concrete.Check) {
		text := c.Write(t)
		plan, step, v := verdicttest.Last(t, text)
		j, fields := newJudge(t, c, step, v), step.MentionedFields()
		var forward, backward encoding.Diagram
		if err := plan.With(t.Context(), step, func(s *compile.Session) {
			left := s.Term(step, step.Left)
			forward, backward = s.DetachSet(s.Forward(left), step), s.DetachSet(s.Backward(left), step)
		}); err != nil {
			t.Fatal(err)
		}
		sets := map[*encoding.Diagram]*concrete.Expr{&backward: c.Left}
		if j.IsExact() {
			sets[&forward] = concrete.Apply(syntax.Forward, c.Left)
		}
		if v.Counterexample != nil {
			sets[v.Counterexample.Inputs] = c.Difference()
		}
		for set, e := range sets {
			j.wantInputs(e.String(), set, e)
			for notation, namer := range []*program.Namer{show.Expanded: nil, show.Short: plan.Program.Namer(step)} {
				printed, isCut := show.Notation(notation).Diagram(*set, namer, 1<<12)
				again := verdicttest.Checks(verdicttest.Text(t, text+"check "+printed+" ≡ ⊥", compile.Options{}))[1]
				parsed := programtest.Expand(again, again.Left, fields)
				want := func(p concrete.Packet) bool { return j.Passes(e, p) }
				if packet, found := j.Disagreement(func(p concrete.Packet) bool { return j.Passes(parsed, p) }, want, parsed); found && !isCut {
					t.Fatalf("the inputs of %v are printed as %s, which is wrong about %v", e, printed, packet)
				}
			}
		}
	})
}

// splitting returns a check that makes the compiler split the untyped fields into digits.
func splitting(c *concrete.Check) (text string) {
	for i, f := range c.Fields {
		if f.Type == concrete.Untyped && !f.IsDeclared {
			text += fmt.Sprintf("check @%c ∈ 7..%d ≢ ⊥\n", 'a'+i, 1<<50)
		}
	}
	return text
}

func TestResultsDependOnNeitherTheFieldOrderNorTheEncoding(t *testing.T) {
	options := cmp.Options{
		cmpopts.IgnoreFields(verdict.Verdict{}, "Elapsed"), cmpopts.IgnoreUnexported(verdict.Verdict{}), cmpopts.EquateComparable(value.Value{}),
		cmp.Transformer("text", func(set encoding.Diagram) string {
			text, _ := show.Short.Diagram(set, nil, 1<<12)
			return text
		}),
	}
	eachCheck(t, 4, func(t *rapid.T, c *concrete.Check) {
		text := c.Write(t)
		_, step, want := verdicttest.Last(t, text)
		backwards := slices.Clone(step.MentionedFields())
		slices.Reverse(backwards)
		for _, order := range [][]string{step.MentionedFields(), backwards, rapid.Permutation(backwards).Draw(t, "order")} {
			plan := verdicttest.Text(t, text+splitting(c), compile.Options{FieldOrder: order})
			if diff := cmp.Diff(want, verdicttest.Decide(t, plan, verdicttest.Checks(plan)[0]), options); diff != "" {
				t.Fatalf("in the order %v, and before %q:\n%s", order, splitting(c), diff)
			}
		}
	})
}

// The programs have the same definitions, which may be large enough to become units.
func TestOneCompilerServesProgramsThatDifferInATypeOrAnEncoding(t *testing.T) {
	padding := rapid.SampledFrom([]string{strings.Repeat(" ∪ ⊥", 2000), ""})
	compiler := compile.New(compile.Options{})
	eachCheck(t, 1, func(t *rapid.T, original *concrete.Check) {
		text := fmt.Sprintf("p = %v%s\nq = %v%s\ncheck p %s q\n", original.Left, padding.Draw(t, "left"), original.Right, padding.Draw(t, "right"), original.Relation)
		for _, c := range []*concrete.Check{original, original.Widened(t), original.Widened(t), original} {
			text := concrete.NewTypedScript(t, c.Fields).Definitions() + text + rapid.SampledFrom([]string{"", splitting(c)}).Draw(t, "after")
			t.Log(strings.ReplaceAll(text, " ∪ ⊥", ""))
			plan := compiler.Plan(verdicttest.Text(t, text, compile.Options{}).Program)
			step := verdicttest.Checks(plan)[0]
			v := verdicttest.Decide(t, plan, step)
			newJudge(t, c, step, v).confirm(v)
		}
	})
}
