package explain_test

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"nkpl/analysis/internal/explain"
	"nkpl/analysis/internal/program/programtest"
	"nkpl/analysis/internal/verdict"
	"nkpl/analysis/internal/verdict/verdicttest"
	"nkpl/internal/concrete"
	"nkpl/syntax"
	"nkpl/syntax/value"
)

func TestEveryEmptySideHasAPathThatReplays(t *testing.T) {
	often(t, func(t *rapid.T) {
		g := rapid.SampledFrom([]concrete.Grammar{withDups, withBooleans, withBoth}).Draw(t, "grammar").Generator()
		side := concrete.Apply(syntax.Seq, test(t, 0), g.Draw(t, "first"), g.Draw(t, "second"), test(t, 0), test(t, 1))
		check, v := decide(t, newScript(t).check(side, "≢", concrete.Apply(syntax.Drop)))
		if v.Status == verdict.Failed && !explain.IsDrop(check, check.Left) {
			newOracle(t, check).follow(v.Unreachable.Path)
		}
	})
}

func test(t *rapid.T, field int) *concrete.Expr {
	return &concrete.Expr{Op: syntax.Test, Field: field, Value: rapid.Int64Range(0, 4).Draw(t, "value")}
}

// follow replays a path, and returns its packets from the input on.
func (o *oracle) follow(j *explain.Path) []value.Packet {
	if j == nil {
		o.t.Fatal("there is no path")
	}
	packets := []value.Packet{j.Input}
	for i, hop := range j.Hops {
		o.replay(packets[i], hop)
		packets = append(packets, hop.Packet)
	}
	last := len(packets) - 1
	if j.Drop != nil {
		o.confirmDrop(packets[last], j.Drop)
	} else if j.Cycle <= 0 || !slices.Equal(packets[last], packets[last-j.Cycle]) {
		o.t.Fatalf("%v does not end in a cycle of %d", packets, j.Cycle)
	}
	return packets
}

// drawNetwork returns a table that forwards on field 0, by fields 0 and 1.
func drawNetwork(t *rapid.T) *concrete.Expr {
	table := concrete.Apply(syntax.Union)
	for range rapid.IntRange(2, 12).Draw(t, "rules") {
		next := test(t, 0)
		next.Op = syntax.Assign
		rule := concrete.Apply(syntax.Seq, test(t, 0), next)
		if rapid.Bool().Draw(t, "by destination") {
			rule.Operands = slices.Insert(rule.Operands, 1, test(t, 1))
		}
		table.Operands = append(table.Operands, rule)
	}
	return table
}

func TestUnreachableDestinationsEndInADropOrALoop(t *testing.T) {
	loops, drops := 0, 0
	often(t, func(t *rapid.T) {
		hop := drawNetwork(t)
		if rapid.Bool().Draw(t, "with δ") {
			hop = concrete.Apply(syntax.Seq, hop, concrete.Apply(syntax.Dup))
		}
		side := concrete.Apply(syntax.Seq, test(t, 0), concrete.Apply(syntax.Star, hop), test(t, 0))
		_, check, v := verdicttest.Last(t, (&script{t: t}).check(side, "≢", concrete.Apply(syntax.Drop)))
		if v.Status == verdict.Passed {
			return
		}
		o, end := newOracle(t, check), v.Unreachable
		source, star, destination := o.left.Operands[0], o.left.Operands[1], o.left.Operands[2]
		packets := o.follow(end.Path)
		if !o.Outputs(source, programtest.Concrete(packets[0]))[programtest.Concrete(packets[0])] {
			t.Fatalf("%v does not start at the source", packets)
		}
		for i := 1; i < len(packets); i++ {
			if !o.Outputs(star.Operands[0], programtest.Concrete(packets[i-1]))[programtest.Concrete(packets[i])] {
				t.Fatalf("hop %d of %v is not the network's", i, packets)
			}
		}
		if end.Path.Drop == nil {
			loops++
		} else if drops++; len(o.Outputs(star.Operands[0], programtest.Concrete(packets[len(packets)-1]))) > 0 {
			t.Fatalf("the network takes %v further", packets)
		}
		if o.at(*end.Blocker).String() != destination.String() {
			t.Fatalf("%v is not the blocker", o.at(*end.Blocker))
		}
		reached := map[int64]bool{}
		for _, input := range o.Packets() {
			for output := range o.Outputs(concrete.Apply(syntax.Seq, source, star), input) {
				reached[output.Get(0)] = true
			}
		}
		o.wantSet("arriving", *end.Arriving, func(p concrete.Packet) bool { return reached[p.Get(0)] })
	})
	if loops == 0 || drops == 0 {
		t.Errorf("there were %d loops and %d drops", loops, drops)
	}
}

func TestVacuityIsAnEmptyLeftSide(t *testing.T) {
	often(t, func(t *rapid.T) {
		g := rapid.SampledFrom([]concrete.Grammar{withDups, withBooleans}).Draw(t, "grammar").Generator()
		left := concrete.Apply(syntax.Seq, g.Draw(t, "left"), test(t, 0))
		check, v := decide(t, newScript(t).check(left, "⊑", g.Draw(t, "right")))
		o := newOracle(t, check)
		isEmpty := !slices.ContainsFunc(o.Packets(), func(p concrete.Packet) bool { return len(o.Outputs(o.left, p)) > 0 })
		if want := isEmpty && !explain.IsDrop(check, check.Left) && !explain.IsDrop(check, check.Right); want != (v.Vacuous != nil) {
			t.Fatalf("vacuous should be %v", want)
		}
	})
}
