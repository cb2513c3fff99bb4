package explain_test

import (
	"context"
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
		arriving, leaving, surviving, isExact := map[concrete.Packet]bool{}, map[concrete.Packet]bool{}, map[concrete.Packet]bool{}, true
		for _, s := range surroundings(o.left, func(e *concrete.Expr) bool { return e.String() == whole.String() }, surrounding{}) {
			part := whole
			if isExact = isExact && !s.inexact; target.Gap > 0 {
				s.before, part, s.after = append(slices.Clip(s.before), whole.Operands[0]), sequence(), append([]*concrete.Expr{whole.Operands[1]}, s.after...)
			}
			for _, input := range o.Packets() {
				for packet := range o.Outputs(sequence(s.before...), input) {
					arriving[packet] = true
					for output := range o.Outputs(part, packet) {
						leaving[output] = true
						surviving[packet] = surviving[packet] || len(o.Outputs(sequence(s.after...), output)) > 0
					}
				}
			}
		}

		var flow explain.Flow
		var sets [3]encoding.Diagram
		if err := plan.With(context.Background(), check, func(s *compile.Session) {
			flow, _ = explain.FlowAt(s, check, check.Left, target)
			sets = [3]encoding.Diagram{s.DetachSet(flow.Arriving, check), s.DetachSet(flow.Leaving, check), s.DetachSet(flow.Surviving, check)}
		}); err != nil || flow.Exact != isExact {
			t.Fatalf("exact is %v: %v", flow.Exact, err)
		}
		o.wantSet("arriving", sets[0], func(p concrete.Packet) bool { return arriving[p] })
		o.wantSet("leaving", sets[1], func(p concrete.Packet) bool { return leaving[p] })
		if isExact {
			o.wantSet("surviving", sets[2], func(p concrete.Packet) bool { return surviving[p] })
		}
	})
}
