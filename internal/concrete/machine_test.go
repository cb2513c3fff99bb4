package concrete

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"nkpl/syntax"
)

func TestResidualsAgreeWithListedTraces(t *testing.T) {
	const maxDups = 3
	g := Grammar{Fields: 2, Values: []int64{0, 1, -1}, Depth: 3, Assignments: true, Dups: true, Booleans: true, Sets: true}
	rapid.Check(t, func(t *rapid.T) {
		for _, e := range rapid.SliceOfN(g.Generator(), 10, 10).Draw(t, "expressions") {
			m := New(g.Fields, e)
			for _, input := range m.Packets() {
				traces, least, outputs := m.Traces(e, input, maxDups), m.Least(e, input), m.Outputs(e, input)
				if (least != nil) != (len(outputs) > 0) || least != nil && !m.Accepts(e, input, least) || len(traces) > 0 && !slices.Equal(least, traces[0]) {
					t.Fatalf("for %v, %v has the traces %v, the least %v and the outputs %v", input, e, traces, least, outputs)
				}
				for _, output := range m.Packets() {
					only := Apply(syntax.Seq, e, &Expr{Op: syntax.Test, Value: output.Get(0)}, &Expr{Op: syntax.Test, Field: 1, Value: output.Get(1)})
					isListed := slices.ContainsFunc(traces, func(trace Trace) bool { return trace[len(trace)-1] == output })
					if outputs[output] != isListed && (isListed || !m.Accepts(only, input, m.Least(only, input))) {
						t.Fatalf("for %v, %v is wrong about the output %v", input, e, output)
					}
				}
			}
		}
	})
}

// These types are too large to be tried whole, but small enough to do so for once.
func TestAFewValuesStandForAll(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		f := &Field{Type: pick(t, Type{High: 40}, Type{High: 31}, Type{Low: -20, High: 17})}
		f.drawOperands(t, false)
		g := Grammar{Typed: []*Field{f}, Assignments: true, Dups: true, Booleans: true, Sets: true}
		left := pick(t, g.DrawPools(t), g.draw(t, 3))
		e := Apply(syntax.Xor, left, g.change(t, left))
		var all []Packet
		for _, v := range f.all(64) {
			all = append(all, Packet(v))
		}
		few, whole := NewTyped([]Type{f.Type}, []*Expr{e}), NewTyped([]Type{f.Type}, []*Expr{e}, all...)
		outputs := whole.Outputs(e, all...)
		for _, input := range all {
			own := few.representative(input)
			if few.Passes(e, own) != whole.Passes(e, input) || few.forward(e)[own] != outputs[input] || !slices.Equal(few.Least(e, own), whole.Least(e, own)) {
				t.Fatalf("in %v of %v, %v does not stand for %v", e, f.Type, own, input)
			}
		}
	})
}

func TestADomainHasTheLeastValuesOfEachClass(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		f := drawType(t, 0)
		f.drawOperands(t, false)
		var uses []*Expr
		for _, set := range f.sets {
			uses = append(uses, &Expr{Op: syntax.Assign, Set: set}, f.Atom(t, syntax.Rewrite, 0))
		}
		d := NewTyped([]Type{f.Type}, uses).domains[0]
		for _, v := range append(d.edges(), f.drawValue(t), f.drawValue(t)) {
			lesser := slices.DeleteFunc(slices.Clone(d.values), func(other Value) bool { return d.classOf(other) != d.classOf(v) || compareValues(other, v) > 0 })
			if !slices.Contains(lesser, v) && (len(lesser) == 0 || d.hasPool && len(lesser) < 3) {
				t.Fatalf("for %v, the class of %v has only %v", uses, v, lesser)
			}
		}
	})
}

func TestAPoolNeedsThreeValuesOfAClass(t *testing.T) {
	for high, want := range map[int64]bool{101: false, 102: true, 1 << 62: true} {
		pool := &Expr{Op: syntax.Assign, Set: &Set{[]Item{{Form: Range, First: Int(100), Second: Int(high)}}}}
		changes := Apply(syntax.Difference, pool, skip)
		e := Apply(syntax.Difference, Apply(syntax.Seq, changes, changes), skip)
		if got := NewTyped([]Type{Untyped}, []*Expr{e}).Passes(e, Packet(Int(100))); got != want {
			t.Errorf("%v passes 100: %v", e, got)
		}
	}
}
