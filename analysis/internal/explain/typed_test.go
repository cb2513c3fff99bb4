package explain_test

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"nkpl/analysis/internal/compile"
	"nkpl/analysis/internal/core"
	"nkpl/analysis/internal/explain"
	"nkpl/analysis/internal/program"
	"nkpl/analysis/internal/verdict"
	"nkpl/analysis/internal/verdict/verdicttest"
	"nkpl/internal/concrete"
	"nkpl/syntax"
)

// newTypedOracle returns an oracle whose sides are the drawn ones, and not what the parser
// makes of them. The verdict may be nil.
func newTypedOracle(t *rapid.T, c *concrete.Check, check *program.Step, v *verdict.Verdict) *oracle {
	return &oracle{verdicttest.Machine(t, c, v), t, check, check.MentionedFields(), c.Left, c.Right}
}

func decideTyped(t *rapid.T, c *concrete.Check) (*oracle, *verdict.Verdict) {
	_, check, v := verdicttest.Last(t, c.Write(t))
	return newTypedOracle(t, c, check, v), v
}

func drawTypedGrammar(t *rapid.T) concrete.Grammar {
	return concrete.Grammar{
		Typed: concrete.DrawFields(t), Depth: 2, Assignments: true,
		Dups: rapid.Bool().Draw(t, "δ"), Booleans: rapid.Bool().Draw(t, "booleans"), Sets: rapid.Bool().Draw(t, "sets"),
	}
}

func drawTypedTest(t *rapid.T, g concrete.Grammar) *concrete.Expr {
	field := rapid.IntRange(0, len(g.Typed)-1).Draw(t, "field")
	return g.Typed[field].Atom(t, rapid.SampledFrom([]syntax.Op{syntax.Test, syntax.TestNot}).Draw(t, "op"), field)
}

func TestTypedCounterexamplesAndTheirBlameReplay(t *testing.T) {
	repeat(t, 6, func(t *rapid.T) {
		o, v := decideTyped(t, concrete.DrawCheck(t))
		o.judgeAll(v)
	})
}

// A pool has too many outputs to follow them all, and the wrong ones explain nothing.
func TestTheRightCopiesOfAPoolAreFollowed(t *testing.T) {
	paths, origins := 0, 0
	repeat(t, 6, func(t *rapid.T) {
		g := drawTypedGrammar(t)
		left := concrete.Apply(syntax.Seq, drawTypedTest(t, g), g.DrawPools(t), drawTypedTest(t, g))
		right, relation := concrete.Apply(syntax.Drop), "≢"
		switch rapid.IntRange(0, 3).Draw(t, "kind") {
		case 1:
			right, relation = g.DrawPools(t), "≡"
		case 2:
			left, right, relation = concrete.Apply(syntax.Forward, left), drawTypedTest(t, g), "≡"
		case 3:
			left, right, relation = concrete.Apply(syntax.Backward, left), drawTypedTest(t, g), "≡"
		}
		o, v := decideTyped(t, concrete.NewCheck(g.Typed, left, relation, right))
		if o.judgeAll(v); v.Origin != nil {
			origins++
		}
		if end := v.Unreachable; end != nil && relation == "≢" {
			paths++
			o.confirmBlocker(end)
		}
	})
	if paths < 10 || origins < 10 {
		t.Errorf("there were %d paths and %d origins", paths, origins)
	}
}

// confirmBlocker fails unless the blocker is the first part of the left side that nothing
// gets past, and the packets that are said to arrive there do.
func (o *oracle) confirmBlocker(end *explain.Unreachable) {
	var factors []*concrete.Expr
	for pending := []*concrete.Expr{o.left}; len(pending) > 0; {
		if next := pending[0]; next.Op == syntax.Seq {
			pending = slices.Concat(next.Operands, pending[1:])
		} else {
			factors, pending = append(factors, next), pending[1:]
		}
	}
	blocked := 0
	for o.somePacketPasses([]*concrete.Expr{sequence(factors[:blocked+1]...)}) {
		blocked++
	}
	if named := o.at(*end.Blocker); o.somePacketPasses([]*concrete.Expr{concrete.Apply(syntax.Xor, named, factors[blocked])}) {
		o.t.Fatalf("the blocker is %v, not %v", factors[blocked], named)
	}
	if end.Arriving == nil {
		return
	}
	shown, _ := end.Arriving.Tested()
	arriving := concrete.Apply(syntax.Forward, sequence(factors[:blocked]...))
	for field, name := range o.fields {
		if !shown[name] {
			arriving = &concrete.Expr{Op: syntax.Exists, Field: field, Operands: []*concrete.Expr{arriving}}
		}
	}
	o.wantSet("arriving", *end.Arriving, func(p concrete.Packet) bool { return o.Passes(arriving, p) })
}

// An assignment, a pool or a rewrite stands for an assignment of any value of the type.
func TestTypedContradictionsAreMinimal(t *testing.T) {
	sizes := map[int]int{}
	repeat(t, 4, func(t *rapid.T) {
		g, side := drawTypedGrammar(t), concrete.Apply(syntax.Seq)
		for range rapid.IntRange(3, 8).Draw(t, "steps") {
			step := drawTypedTest(t, g)
			if op := rapid.SampledFrom([]syntax.Op{0, 0, 0, 0, 0, syntax.Assign, syntax.Rewrite}).Draw(t, "op"); op != 0 {
				step = g.Typed[step.Field].Atom(t, op, step.Field)
			}
			side.Operands = append(side.Operands, step)
		}
		c := concrete.NewCheck(g.Typed, side, "≢", concrete.Apply(syntax.Drop))
		text := concrete.NewTypedScript(t, c.Fields).Definitions() + "check " + c.Left.String() + " ≢ ⊥"
		t.Log(text)
		_, check, v := verdicttest.Last(t, text)
		if v.Unreachable == nil {
			return
		}
		o := newTypedOracle(t, c, check, v)
		isEmptyWith := func(isKept func(step int) bool) bool {
			rest := concrete.Apply(syntax.Skip)
			for i, step := range slices.Backward(o.left.Operands) {
				if step.Has(syntax.Assign, syntax.Rewrite) {
					rest = &concrete.Expr{Op: syntax.Exists, Field: step.Field, Operands: []*concrete.Expr{rest}}
				} else if isKept(i) {
					rest = sequence(step, rest)
				}
			}
			return !o.somePacketPasses([]*concrete.Expr{rest})
		}
		var named []int
		if c := v.Unreachable.Contradiction; c != nil {
			for _, test := range c.Tests {
				named = append(named, slices.IndexFunc(check.Operands(check.Ungroup(check.Left)), func(id core.NodeID) bool { return check.Ungroup(id) == test.Place.Node }))
			}
		}
		if sizes[len(named)]++; isEmptyWith(func(i int) bool { return named == nil || slices.Contains(named, i) }) != (named != nil) {
			t.Fatalf("the steps %v are named", named)
		}
		for _, without := range named {
			if isEmptyWith(func(i int) bool { return i != without && slices.Contains(named, i) }) {
				t.Fatalf("step %d can be left out of %v", without, named)
			}
		}
	})
	if sizes[0] == 0 || sizes[1] == 0 || sizes[2] == 0 {
		t.Errorf("the sets had the sizes %v", sizes)
	}
}

func TestTypedFlowIsExact(t *testing.T) {
	repeat(t, 4, func(t *rapid.T) {
		g := drawTypedGrammar(t)
		side := concrete.Apply(syntax.Seq, g.Generator().Draw(t, "first"), g.DrawPools(t), g.Generator().Draw(t, "last"))
		c := concrete.NewCheck(g.Typed, side, "≡", concrete.Apply(syntax.Drop))
		whole := rapid.SampledFrom(c.Left.Operands).Draw(t, "part")
		for len(whole.Operands) > 0 && (whole.Op == syntax.Exists || whole.Op == syntax.Forall || rapid.Bool().Draw(t, "deeper")) {
			whole = rapid.SampledFrom(whole.Operands).Draw(t, "part")
		}
		script := concrete.NewTypedScript(t, c.Fields)
		name := script.Bind(whole)
		last := "check " + script.Write(c.Left) + " ≡ ⊥"
		t.Log(script.Definitions()+last, "\nthe target is ", name)
		plan := verdicttest.Text(t, script.Definitions()+last, compile.Options{})
		definition := plan.Program.Steps[slices.IndexFunc(plan.Program.Steps, func(s *program.Step) bool { return s.Name == name })]
		check, target := verdicttest.Checks(plan)[0], explain.Target{Site: definition.Site, Node: definition.Ungroup(definition.Left)}
		if whole.Op == syntax.Seq {
			target.Gap = rapid.IntRange(0, len(whole.Operands)-1).Draw(t, "gap")
		}
		newTypedOracle(t, c, check, nil).confirmFlow(plan, target, whole, func(e *concrete.Expr) bool { return e == whole })
	})
}
