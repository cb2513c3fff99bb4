package explain_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"nkpl/analysis/internal/explain"
	"nkpl/analysis/internal/program/programtest"
	"nkpl/analysis/internal/verdict"
	"nkpl/analysis/internal/verdict/verdicttest"
	"nkpl/internal/concrete"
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
		for _, c := range []*verdict.Counterexample{v.Counterexample, v.Converse, v.Witness} {
			if c != nil {
				o.judge(c)
			}
		}
		if end := v.Unreachable; end != nil && end.Path != nil {
			o.follow(end.Path)
		}
		if origin := v.Origin; origin != nil {
			for i, from := range append([]value.Packet{origin.Input}, origin.Trace...)[:len(origin.Trace)] {
				o.replay(from, explain.Hop{Packet: origin.Trace[i], Rules: origin.Rules[i]})
			}
		}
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

func (o *oracle) sides(side verdict.Side) (owner, other *concrete.Expr) {
	if side == verdict.Left {
		return o.left, o.right
	}
	return o.right, o.left
}

func (o *oracle) judge(c *verdict.Counterexample) {
	owner, other := o.sides(c.Side)
	// The example holds as it is, and with any values in its irrelevant fields.
	for _, values := range append(o.Packets(), programtest.Concrete(c.Input)) {
		vary := func(packet value.Packet) concrete.Packet {
			varied := programtest.Concrete(packet)
			for field, isIrrelevant := range c.Irrelevant {
				if isIrrelevant {
					varied = varied.With(field, values.Get(field))
				}
			}
			return varied
		}
		var trace concrete.Trace
		for _, packet := range c.Trace {
			trace = append(trace, vary(packet))
		}
		if !o.Accepts(owner, vary(c.Input), trace) || o.Accepts(other, vary(c.Input), trace) {
			o.t.Fatalf("%+v does not replay from %v", c, vary(c.Input).Values())
		}
	}
	packets := append([]value.Packet{c.Input}, c.Trace...)
	for i, packet := range c.Trace {
		o.replay(packets[i], explain.Hop{Packet: packet, Rules: c.Rules[i]})
	}
	if explain.IsDrop(o.check, c.Side.Other().Of(o.check)) {
		return
	}
	p := c.Divergence
	if p.Drop != nil {
		o.confirmDrop(packets[p.Hop], p.Drop)
	} else {
		o.replay(packets[p.Hop], *p.Instead)
		if ends := p.Hop == len(c.Trace)-1; ends == p.Ends && slices.Equal(p.Instead.Packet, c.Trace[p.Hop]) {
			o.t.Fatalf("the sides do not part at hop %d", p.Hop)
		}
		if p.Ends && !o.Accepts(other, programtest.Concrete(c.Input), programtest.ConcreteTrace(append(c.Trace[:p.Hop:p.Hop], p.Instead.Packet))) {
			o.t.Fatalf("the other side does not end with %v", p.Instead.Packet)
		}
	}
	shared := programtest.ConcreteTrace(c.Trace[:p.Hop+1])
	for _, trace := range o.Traces(other, programtest.Concrete(c.Input), min(len(c.Trace), 3)) {
		if p.Hop < len(c.Trace)-1 && len(trace) > len(shared) && slices.Equal(trace[:len(shared)], shared) {
			o.t.Fatalf("the other side follows the trace past hop %d", p.Hop)
		}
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
