package explain_test

import (
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"nkpl/analysis/internal/compile"
	"nkpl/analysis/internal/encoding"
	"nkpl/analysis/internal/explain"
	"nkpl/analysis/internal/program/programtest"
	"nkpl/analysis/internal/verdict/verdicttest"
	"nkpl/internal/concrete"
	"nkpl/syntax"
)

// A surrounding is what runs before one occurrence of an expression, and after it.
type surrounding struct {
	before, after []*concrete.Expr
	inexact       bool
}

func surroundings(e *concrete.Expr, isTarget func(*concrete.Expr) bool, outer surrounding) (all []surrounding) {
	if isTarget(e) {
		return []surrounding{outer}
	}
	for i, operand := range e.Operands {
		s := outer
		switch e.Op {
		case syntax.Union:
		case syntax.Seq:
			s.before, s.after = slices.Concat(s.before, e.Operands[:i]), slices.Concat(e.Operands[i+1:], s.after)
		case syntax.Star:
			s.before, s.after = append(slices.Clip(s.before), e), slices.Concat([]*concrete.Expr{e}, s.after)
		case syntax.Intersect, syntax.Difference, syntax.Xor:
			s.inexact = true
		default:
			s = surrounding{}
		}
		all = append(all, surroundings(operand, isTarget, s)...)
	}
	return all
}

func sequence(parts ...*concrete.Expr) *concrete.Expr {
	return concrete.Apply(syntax.Seq, append([]*concrete.Expr{concrete.Apply(syntax.Skip)}, parts...)...)
}

// The target is the definition t, or the ⋅ in it. It stands wherever the drawn
// side has an assignment of 0, or else a test for it.
func TestFlowIsExact(t *testing.T) {
	often(t, func(t *rapid.T) {
		g := rapid.SampledFrom([]concrete.Grammar{withDups, withBooleans}).Draw(t, "grammar")
		side := g.Generator().Draw(t, "side")
		replaced := "@a←0"
		if g.Depth = 1; !strings.Contains(side.String(), replaced) || rapid.Bool().Draw(t, "predicate") {
			replaced, g.Assignments, g.Dups = "@a=0", false, false
		}
		// No other test has the value 7, so the target is known by its text.
		text := "t = " + g.Generator().Draw(t, "first").String() + " ⋅ (" + g.Generator().Draw(t, "second").String() + " ∪ @b=7)\n" +
			strings.ReplaceAll(newScript(t).check(side, "≡", concrete.Apply(syntax.Drop)), replaced, "t")
		t.Log(text)
		plan := verdicttest.Parsed(t, programtest.ParseWithTables(text), compile.Options{})
		definition, check := plan.Program.Steps[0], verdicttest.Checks(plan)[0]
		target := explain.Target{Site: definition.Site, Node: definition.Left, Gap: rapid.IntRange(0, 1).Draw(t, "gap")}
		if reaches := explain.Reaches(check, check.Left, target); reaches != strings.Contains(side.String(), replaced) {
			t.Fatalf("reaches is %v", reaches)
		} else if !reaches {
			return
		}

		o := newOracle(t, check)
		whole := programtest.Expand(definition, definition.Left, o.fields)
		o.confirmFlow(plan, target, whole, func(e *concrete.Expr) bool { return e.String() == whole.String() })
	})
}

// confirmFlow checks the flow at a target in the left side. whole is the target's expression.
func (o *oracle) confirmFlow(plan *compile.Plan, target explain.Target, whole *concrete.Expr, isWhole func(*concrete.Expr) bool) {
	arriving, leaving, surviving, isExact := concrete.Apply(syntax.Union), concrete.Apply(syntax.Union), concrete.Apply(syntax.Union), true
	for _, s := range surroundings(o.left, isWhole, surrounding{}) {
		before, part, after := sequence(s.before...), whole, sequence(s.after...)
		if isExact = isExact && !s.inexact; target.Gap > 0 {
			before, part, after = sequence(before, sequence(whole.Operands[:target.Gap]...)), sequence(), sequence(sequence(whole.Operands[target.Gap:]...), after)
		}
		reached := concrete.Apply(syntax.Forward, before)
		arriving.Operands = append(arriving.Operands, reached)
		leaving.Operands = append(leaving.Operands, concrete.Apply(syntax.Forward, sequence(reached, part)))
		surviving.Operands = append(surviving.Operands, sequence(reached, part, after))
	}

	var flow explain.Flow
	var sets [3]encoding.Diagram
	if err := plan.With(o.t.Context(), o.check, func(s *compile.Session) {
		flow, _ = explain.FlowAt(s, o.check, o.check.Left, target)
		sets = [3]encoding.Diagram{s.DetachSet(flow.Arriving, o.check), s.DetachSet(flow.Leaving, o.check), s.DetachSet(flow.Surviving, o.check)}
	}); err != nil || flow.Exact != isExact {
		o.t.Fatalf("exact is %v: %v", flow.Exact, err)
	}
	o.wantSet("arriving", sets[0], func(p concrete.Packet) bool { return o.Passes(arriving, p) })
	o.wantSet("leaving", sets[1], func(p concrete.Packet) bool { return o.Passes(leaving, p) })
	if isExact {
		o.wantSet("surviving", sets[2], func(p concrete.Packet) bool { return o.Passes(surviving, p) })
	}
}
