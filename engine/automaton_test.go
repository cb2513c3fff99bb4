package engine_test

import (
	"reflect"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"nkpl/engine"
	"nkpl/internal/concrete"
	"nkpl/syntax"
)

const horizon = 2

func TestAutomatonHasTheTracesOfItsTerm(t *testing.T) {
	forAll(t, func(t *rapid.T, w *world) {
		e, term := w.draw(t, policies)
		m := concrete.New(fieldCount, e)
		for _, packet := range m.Packets() {
			if !reflect.DeepEqual(w.automatonTraces(t, term, packet, horizon), m.Traces(e, packet, horizon)) {
				t.Fatalf("wrong traces for %v", packet.Values())
			}
		}
	})
}

// No bounded run can show that a set is not too large, so each member must come
// with a witness that replays.
func TestForwardAndBackwardAreExact(t *testing.T) {
	forAll(t, func(t *rapid.T, w *world) {
		e, term := w.draw(t, policies)
		m := concrete.New(fieldCount, e)
		forward, backward := w.members(w.Forward(term), m), w.members(w.Backward(term), m)
		for _, packet := range m.Packets() {
			for _, trace := range m.Traces(e, packet, horizon) {
				if !backward[packet] || !forward[trace[len(trace)-1]] {
					t.Fatalf("a trace from %v is missed", packet.Values())
				}
			}
			only := w.Singleton(w.fields, packet.Values()).Term()
			for _, claim := range []struct {
				isMember bool
				term     engine.Term
			}{{forward[packet], w.Seq(term, only)}, {backward[packet], w.Seq(only, term)}} {
				witness := w.Witness(w.fields, claim.term)
				if claim.isMember != (witness != nil) || claim.isMember == w.IsEmpty(claim.term) || claim.isMember && !replays(m, e, witness) {
					t.Fatalf("%v is a member: %t, but its witness is %v", packet.Values(), claim.isMember, witness)
				}
			}
		}
	})
}

func TestFlowAgreesWithTheAutomaton(t *testing.T) {
	forAll(t, func(t *rapid.T, w *world) {
		_, term := w.draw(t, policies)
		_, predicate := w.draw(t, predicates)
		set := asSet(predicate)
		if pushed, pulled := w.ByAutomaton(set, term); pushed != w.Push(set, term) || pulled != w.Pull(term, set) {
			t.Fatal("they disagree")
		}
	})
}

func TestCounterexampleIsTheLeastOfTheShortest(t *testing.T) {
	forAll(t, func(t *rapid.T, w *world) {
		left, a := w.draw(t, policies)
		right, b := w.draw(t, policies)
		// A common start makes for longer counter-examples.
		if rapid.Bool().Draw(t, "prefixed") {
			start := concrete.Apply(syntax.Seq, policies.Generator().Draw(t, "start"), concrete.Apply(syntax.Dup))
			left, right = concrete.Apply(syntax.Seq, start, left), concrete.Apply(syntax.Seq, start, right)
			a, b = w.term(left), w.term(right)
		}
		difference := concrete.Apply(syntax.Xor, left, right)
		m := concrete.New(fieldCount, difference)
		var least concrete.Trace // with its input in front
		for _, input := range m.Packets() {
			if traces := m.Traces(difference, input, horizon); len(traces) > 0 && (least == nil || len(traces[0])+1 < len(least)) {
				least = append(concrete.Trace{input}, traces[0]...)
			}
		}

		witness := w.Witness(w.fields, w.Xor(a, b))
		if w.Equivalent(a, b) != (witness == nil) || w.Equivalent(a, b) != (w.Included(a, b) && w.Included(b, a)) {
			t.Fatalf("the verdicts disagree, with witness %v", witness)
		}
		if witness == nil {
			if least != nil {
				t.Fatal("a difference is missed")
			}
			return
		}
		inLeft, inRight := replays(m, left, witness), replays(m, right, witness)
		if inLeft == inRight || inLeft != w.Accepts(w.fields, a, witness) || inRight != w.Accepts(w.fields, b, witness) {
			t.Fatalf("%v is a trace of the left: %t, and of the right: %t", witness, inLeft, inRight)
		}
		got := concrete.NewTrace(append([]engine.Packet{witness.Input}, witness.Trace...))
		if least != nil && !slices.Equal(got, least) {
			t.Fatalf("%v is not the least", witness)
		}
	})
}

func TestAxioms(t *testing.T) {
	grammar := policies
	grammar.Depth = 2
	forAll(t, func(t *rapid.T, w *world) {
		_, p := w.draw(t, grammar)
		_, q := w.draw(t, grammar)
		_, r := w.draw(t, grammar)
		_, a := w.draw(t, predicates)
		_, b := w.draw(t, predicates)
		sum, seq, star, notA := w.Union, w.Seq, w.Star, w.Not(asSet(a)).Term()
		f, g := w.fields[0], w.fields[1]
		n, m := rapid.Int64Range(0, 1).Draw(t, "n"), rapid.Int64Range(0, 1).Draw(t, "m")
		test := func(field engine.Field, value int64) engine.Term { return w.Test(field, value).Term() }
		for name, sides := range map[string][2]engine.Term{
			"∪ associates":       {sum(p, sum(q, r)), sum(sum(p, q), r)},
			"∪ commutes":         {sum(p, q), sum(q, p)},
			"∪ has a unit":       {sum(p, engine.Drop), p},
			"∪ is idempotent":    {sum(p, p), p},
			"⋅ associates":       {seq(p, seq(q, r)), seq(seq(p, q), r)},
			"⋅ has a unit":       {seq(engine.Skip, p, engine.Skip), p},
			"⋅ has a zero":       {sum(seq(engine.Drop, p), seq(p, engine.Drop)), engine.Drop},
			"⋅ distributes left": {seq(p, sum(q, r)), sum(seq(p, q), seq(p, r))},
			"⋅ distributes":      {seq(sum(p, q), r), sum(seq(p, r), seq(q, r))},
			"⋆ unrolls left":     {sum(engine.Skip, seq(p, star(p))), star(p)},
			"⋆ unrolls right":    {sum(engine.Skip, seq(star(p), p)), star(p)},
			"⋆ slides":           {seq(star(seq(p, q)), p), seq(p, star(seq(q, p)))},
			"⋆ denests":          {star(sum(p, q)), seq(star(p), star(seq(q, star(p))))},
			"⊕ by ∪ ∩ ∖":         {w.Xor(p, q), w.Difference(sum(p, q), w.Intersect(p, q))},
			"tests commute":      {seq(a, b), seq(b, a)},
			"excluded middle":    {sum(a, notA), engine.Skip},
			"contradiction":      {seq(a, notA), engine.Drop},
			"δ and tests":        {seq(engine.Dup, a), seq(a, engine.Dup)},
			"sets commute":       {seq(w.Assign(f, n), w.Assign(g, m)), seq(w.Assign(g, m), w.Assign(f, n))},
			"set, other test":    {seq(w.Assign(f, n), test(g, m)), seq(test(g, m), w.Assign(f, n))},
			"set, then test":     {seq(w.Assign(f, n), test(f, n)), w.Assign(f, n)},
			"test, then set":     {seq(test(f, n), w.Assign(f, n)), test(f, n)},
			"set twice":          {seq(w.Assign(f, n), w.Assign(f, m)), w.Assign(f, m)},
			"two values":         {seq(test(f, n), test(f, n+1)), engine.Drop},
		} {
			if !w.Equivalent(sides[0], sides[1]) {
				t.Fatalf("%s does not hold", name)
			}
		}
		// The induction axioms, for an x that meets their premises.
		if x := seq(star(p), sum(q, r)); !w.Included(sum(q, seq(p, x)), x) || !w.Included(seq(star(p), q), x) {
			t.Fatal("induction on the left does not hold")
		}
		if x := seq(sum(q, r), star(p)); !w.Included(sum(q, seq(x, p)), x) || !w.Included(seq(q, star(p)), x) {
			t.Fatal("induction on the right does not hold")
		}
	})
}

// counter returns a program that adds one to a number of so many bits, and the
// numbers with no bit and every bit set.
func counter(s *engine.Store, bits int) (increment, zero, full engine.Term) {
	increment, zero, full = engine.Drop, engine.Skip, engine.Skip
	for bit := engine.Field(bits); bit > 0; bit-- {
		clear, set := s.Test(bit, 0).Term(), s.Test(bit, 1).Term()
		increment = s.Union(s.Seq(clear, s.Assign(bit, 1)), s.Seq(set, s.Assign(bit, 0), increment))
		zero, full = s.Seq(clear, zero), s.Seq(set, full)
	}
	return increment, zero, full
}

func TestLazyStarIsSquaredWhenIterationDragsOn(t *testing.T) {
	s := engine.NewStore()
	increment, zero, full := counter(s, 60)
	lazy, eager := s.LazyStar(increment), s.Star(increment)
	if s.IsEmpty(s.Seq(zero, lazy, full)) {
		t.Error("the counter never fills")
	}
	if s.Push(asSet(zero), lazy) != s.Push(asSet(zero), eager) || s.Pull(lazy, asSet(full)) != s.Pull(eager, asSet(full)) {
		t.Error("the two stars differ")
	}
}

func TestLongSequencesStayShallow(t *testing.T) {
	s := engine.NewStore()
	const length = 3 * engine.MaxDepth
	var steps []engine.Term
	for i := range int64(length) {
		steps = append(steps, s.Assign(0, i%3), engine.Dup)
	}
	if witness := s.Witness([]engine.Field{0}, s.Seq(steps...)); len(witness.Trace) != length+1 {
		t.Errorf("the trace has %d packets", len(witness.Trace))
	}
	doubled := engine.Dup
	for range 200 {
		doubled = s.Seq(doubled, doubled)
	}
	if s.Forward(doubled) != engine.All || s.Backward(doubled) != engine.All || s.IsEmpty(doubled) {
		t.Error("2²⁰⁰ δs drop packets")
	}
}
