package explain_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"nkpl/analysis/internal/encoding"
	"nkpl/analysis/internal/explain"
	"nkpl/analysis/internal/program/programtest"
	"nkpl/analysis/internal/verdict"
	"nkpl/analysis/internal/verdict/verdicttest"
	"nkpl/internal/concrete"
	"nkpl/syntax"
	"nkpl/syntax/value"
)

func TestCounterexamplesAndTheirBlameReplay(t *testing.T) {
	often(t, func(t *rapid.T) {
		g := rapid.SampledFrom([]concrete.Grammar{withDups, withBooleans, withBoth}).Draw(t, "grammar").Generator()
		relation := rapid.SampledFrom([]string{"≡", "⊑", "≢"}).Draw(t, "relation")
		check, v := decide(t, newScript(t).check(g.Draw(t, "left"), relation, g.Draw(t, "right")))
		o := newOracle(t, check)
		if relation == "≢" && v.Status == verdict.Passed && v.Witness == nil {
			t.Fatal("a passed ≢ has no witness")
		}
		o.judgeAll(v)
		switch c := v.Counterexample; {
		case v.Missing != nil:
			passes := func(e *concrete.Expr, p concrete.Packet) bool { return len(o.Traces(e, p, 0)) > 0 }
			o.wantSet("missing", *v.Missing, func(p concrete.Packet) bool { return relation == "≡" && passes(o.right, p) && !passes(o.left, p) })
			o.wantSet("extra", *v.Extra, func(p concrete.Packet) bool { return passes(o.left, p) && !passes(o.right, p) })
		case v.Converse != nil && v.Converse.Side == c.Side:
			t.Fatal("the converse is on the same side")
		case c != nil && relation == "≡" && v.Converse == nil:
			owner, other := o.sides(c.Side)
			for _, input := range o.Packets() {
				for _, trace := range o.Traces(other, input, 1) {
					if !o.Accepts(owner, input, trace) {
						t.Fatalf("there is no converse, though one starts with %v", input.Values())
					}
				}
			}
		}
	})
}

// judgeAll replays all the traces and paths in a verdict.
func (o *oracle) judgeAll(v *verdict.Verdict) {
	for _, c := range []*verdict.Counterexample{v.Counterexample, v.Converse, v.Witness} {
		if c != nil {
			o.judge(c)
		}
	}
	if end := v.Unreachable; end != nil && (end.Path != nil || end.Blocker != nil) {
		o.follow(end.Path)
	}
	if v.Origin != nil {
		o.replayTrace(v.Origin.Witness, v.Origin.Rules)
	}
}

func (o *oracle) replayTrace(w encoding.Witness, rules [][]explain.Rule) {
	if rules == nil {
		o.t.Fatalf("%v has no rules", w)
	}
	for i, from := range append([]value.Packet{w.Input}, w.Trace...)[:len(w.Trace)] {
		o.replay(from, explain.Hop{Packet: w.Trace[i], Rules: rules[i]})
	}
}

func (o *oracle) sides(side verdict.Side) (owner, other *concrete.Expr) {
	if side == verdict.Left {
		return o.left, o.right
	}
	return o.right, o.left
}

func (o *oracle) judge(c *verdict.Counterexample) {
	owner, other := o.sides(c.Side)
	// The example holds as it is, and with any values in its irrelevant fields.
	packets := programtest.ConcreteTrace(append([]value.Packet{c.Input}, c.Trace...))
	tried := map[concrete.Packet]bool{}
	for _, values := range append(o.Packets(), packets[0]) {
		varied := slices.Clone(packets)
		for field, isIrrelevant := range c.Irrelevant {
			for i := range varied {
				if isIrrelevant {
					varied[i] = varied[i].Set(field, values.At(field))
				}
			}
		}
		if !tried[varied[0]] && (!o.Accepts(owner, varied[0], varied[1:]) || o.Accepts(other, varied[0], varied[1:])) {
			o.t.Fatalf("%+v does not replay from %v", c, varied[0])
		}
		tried[varied[0]] = true
	}
	if o.replayTrace(c.Witness, c.Rules); !explain.IsDrop(o.check, c.Side.Other().Of(o.check)) {
		o.confirmDivergence(other, packets[0], packets[1:], c.Divergence)
	}
}

// confirmDivergence fails unless d is at the first packet of a trace that e cannot make.
func (o *oracle) confirmDivergence(e *concrete.Expr, input concrete.Packet, trace concrete.Trace, d *explain.Divergence) {
	if d == nil {
		o.t.Fatal("there is no divergence")
	}
	shared, isLast := trace[:d.Hop:d.Hop], d.Hop == len(trace)-1
	if o.After(e, input, shared) == nil {
		o.t.Fatalf("the other side does not get to hop %d", d.Hop)
	}
	// A ∩, ∖ or ⊕ may drop a packet at a δ if no trace can follow.
	if rest := o.After(e, input, trace[:d.Hop+1]); !isLast && rest != nil && (o.Passes(rest, trace[d.Hop]) || !e.Has(syntax.Intersect, syntax.Difference, syntax.Xor)) {
		o.t.Fatalf("the other side follows the trace past hop %d", d.Hop)
	}
	from := programtest.Values(append(concrete.Trace{input}, trace...)[d.Hop])
	if d.Drop != nil {
		if o.confirmDrop(from, d.Drop); !e.Has(syntax.Star, syntax.Dup) && o.Passes(e, input) {
			o.t.Fatalf("the other side is said to drop %v, but some copy gets through", input)
		}
		return
	}
	o.replay(from, *d.Instead)
	instead := append(shared, programtest.Concrete(d.Instead.Packet))
	switch {
	case isLast == d.Ends && instead[d.Hop] == trace[d.Hop]:
		o.t.Fatalf("the sides do not part at hop %d", d.Hop)
	case d.Ends && !o.Accepts(e, input, instead) || !d.Ends && o.After(e, input, instead) == nil:
		o.t.Fatalf("the other side does not go on to %v", d.Instead.Packet)
	}
}

func TestBlameTellsDefinitionsWithOneMeaningApart(t *testing.T) {
	_, check, v := verdicttest.Last(t, "a = @x←1\nb = @x←1\ncheck @y=1⋅a ∪ @y=0⋅b ≡ ⊥")
	rules := v.Counterexample.Rules[0]
	if name := explain.NewLocator(check).Step(rules[len(rules)-1].Place).Name; name != "b" {
		t.Errorf("%s is blamed", name)
	}
}

func TestBlameFindsItsBranchInALongFlatTable(t *testing.T) {
	var rules []string
	for sw := range 60 {
		for dst := range 60 {
			rules = append(rules, fmt.Sprintf("@sw=%d⋅@dst=%d⋅@sw←%d", sw, dst, sw+1))
		}
	}
	_, check, v := verdicttest.Last(t, "route = "+strings.Join(rules, " ∪ ")+" ∪ @x←1⋅@sw=99\ncheck @sw=0⋅@dst=7⋅(route⋅δ)⋆⋅@sw=60 ≡ ⊥")
	place := v.Counterexample.Rules[41][0].Place
	if step := explain.NewLocator(check).Step(place); step.Text(step.Nodes[place.Node].Span) != "@sw=41⋅@dst=7⋅@sw←42" {
		t.Errorf("%s is blamed", step.Text(step.Nodes[place.Node].Span))
	}
}

func TestTooManyWaysCostOnlyTheBlame(t *testing.T) {
	var choices []string
	for i := range 40 {
		choices = append(choices, fmt.Sprintf("(@f%d←0 ∪ @f%[1]d←1)", i))
	}
	_, _, v := verdicttest.Last(t, "check "+strings.Join(choices, "⋅")+" ≡ ⊥")
	if c := v.Counterexample; v.Status != verdict.Failed || c.Inputs == nil || c.Rules != nil {
		t.Errorf("got %+v", v)
	}
}

func TestLongChainsOfDefinitionsAreExplained(t *testing.T) {
	_, check, v := verdicttest.Last(t, "p = @a←1\nfor i ∈ 1..30000 do p = p ∪ @a=i⋅@b=1⋅@b=2\ncheck p ≡ ⊥")
	if step := explain.NewLocator(check).Step(v.Counterexample.Rules[0][0].Place); step.Order != 0 {
		t.Errorf("step %d is blamed", step.Order)
	}
	_, _, v = verdicttest.Last(t, "p = @a←1⋅δ\nfor i ∈ 1..60 do p = p⋅p\ncheck @a=1⋅@a=2⋅p ≢ ⊥")
	if v.Unreachable.Path.Drop == nil {
		t.Errorf("got %+v", v.Unreachable)
	}
}

func TestTheExampleInThePackageComment(t *testing.T) {
	const route = "route = @sw=1 ⋅ @sw←2\n  ∪ @sw=2 ⋅ @port=443 ⋅ @sw←3\n"
	_, check, v := verdicttest.Last(t, route+"check @sw=1 ⋅ (route ⋅ δ)⋆ ⋅ @sw=3 ≡ ⊥")
	text := func(place explain.Place) string {
		step := explain.NewLocator(check).Step(place)
		return step.Text(step.Nodes[place.Node].Span)
	}
	// Packets have @port first.
	c := v.Counterexample
	got := fmt.Sprintf("%v %v by %s, then %s", c.Input, c.Trace, text(c.Rules[0][0].Place), text(c.Rules[1][0].Place))
	if want := "[443 1] [[443 2] [443 3] [443 3]] by @sw=1 ⋅ @sw←2, then @sw=2 ⋅ @port=443 ⋅ @sw←3"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}

	_, check, v = verdicttest.Last(t, route+"check @sw=1 ⋅ @port=80 ⋅ (route ⋅ δ)⋆ ⋅ @sw=3 ≢ ⊥")
	path := v.Unreachable.Path
	if text(*v.Unreachable.Blocker) != "@sw=3" || !slices.Equal(path.Input, value.Packet{value.Int(80), value.Int(1)}) || len(path.Hops) != 1 || !strings.Contains(text(path.Drop.By), "∪") {
		t.Errorf("got %+v", path)
	}
}
