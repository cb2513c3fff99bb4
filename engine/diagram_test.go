package engine_test

import (
	"maps"
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"nkpl/engine"
	"nkpl/internal/concrete"
)

var dupFree = map[string]concrete.Grammar{"predicates": predicates, "programs": programs, "wide unions": wideUnions}

func forEachDupFreeGrammar(t *testing.T, property func(*rapid.T, *world, concrete.Grammar)) {
	for name, grammar := range dupFree {
		t.Run(name, func(t *testing.T) {
			forAll(t, func(t *rapid.T, w *world) { property(t, w, grammar) })
		})
	}
}

func TestDiagramsAreSound(t *testing.T) {
	forEachDupFreeGrammar(t, func(t *rapid.T, w *world, grammar concrete.Grammar) {
		e, term := w.draw(t, grammar)
		m, diagram := concrete.New(fieldCount, e), w.Diagram(w.Output(term))
		for _, packet := range m.Packets() {
			if !maps.Equal(w.outputs(diagram, packet), m.Outputs(e, packet)) {
				t.Fatalf("wrong outputs for %v", packet.Values())
			}
		}
	})
}

// Small expressions often mean the same, so both directions are exercised.
func TestDiagramsAreCanonical(t *testing.T) {
	grammar := concrete.Grammar{Fields: 2, Values: []int64{0, 1}, Depth: 2, Booleans: true, Assignments: true}
	forAll(t, func(t *rapid.T, w *world) {
		exprs := rapid.SliceOfN(grammar.Generator(), 12, 12).Draw(t, "exprs")
		m := concrete.New(fieldCount, exprs...)
		termOf, meaningOf := map[string]engine.Term{}, map[engine.Term]string{}
		for _, e := range exprs {
			meaning := ""
			for _, packet := range m.Packets() {
				for _, trace := range m.Traces(e, packet, 0) {
					meaning += string(packet + trace[0])
				}
			}
			term := w.Output(w.term(e))
			if other, ok := termOf[meaning]; ok && other != term {
				t.Fatalf("the meaning of %v has two diagrams", e)
			}
			if other, ok := meaningOf[term]; ok && other != meaning {
				t.Fatalf("the diagram of %v has two meanings", e)
			}
			termOf[meaning], meaningOf[term] = term, meaning
		}
	})
}

func TestPushAndPull(t *testing.T) {
	forEachDupFreeGrammar(t, func(t *rapid.T, w *world, grammar concrete.Grammar) {
		e, term := w.draw(t, grammar)
		grammar.Assignments = false
		filter, predicate := w.draw(t, grammar)
		m, set := concrete.New(fieldCount, e, filter), asSet(predicate)
		members, pushed, pulled := w.members(set, m), map[concrete.Packet]bool{}, map[concrete.Packet]bool{}
		for _, input := range m.Packets() {
			for output := range m.Outputs(e, input) {
				if members[input] {
					pushed[output] = true
				}
				if members[output] {
					pulled[input] = true
				}
			}
		}
		if !maps.Equal(w.members(w.Push(set, term), m), pushed) {
			t.Fatal("wrong push")
		}
		if !maps.Equal(w.members(w.Pull(term, set), m), pulled) {
			t.Fatal("wrong pull")
		}
	})
}

func TestUnionOfManyEqualsUnionsOfTwo(t *testing.T) {
	forEachDupFreeGrammar(t, func(t *rapid.T, w *world, grammar concrete.Grammar) {
		grammar.Depth, grammar.Width = 2, 3
		var terms []engine.Term
		folded := engine.Drop
		for range rapid.IntRange(5, 30).Draw(t, "count") {
			_, term := w.draw(t, grammar)
			guard := w.Test(w.fields[0], rapid.Int64Range(0, 2).Draw(t, "guard"))
			term = w.Output(w.Seq(guard.Term(), term))
			terms, folded = append(terms, term), w.Union(folded, term)
		}
		if w.Union(terms...) != folded {
			t.Fatal("the unions differ")
		}
	})
}

func TestSetOperations(t *testing.T) {
	forAll(t, func(t *rapid.T, w *world) {
		e, first := w.draw(t, predicates)
		_, second := w.draw(t, predicates)
		a, b := asSet(first), asSet(second)
		if w.And(a, b).Term() != w.Seq(first, second) || w.Or(a, b).Term() != w.Union(first, second) || w.Minus(a, b) != w.And(a, w.Not(b)) {
			t.Fatal("sets and terms disagree")
		}
		if w.Project(w.fields[0], a) != w.Exists(w.fields[1], w.Exists(w.fields[2], a)) {
			t.Fatal("wrong projection")
		}
		m := concrete.New(fieldCount, e)
		if members := slices.SortedFunc(maps.Keys(w.members(a, m)), concrete.Compare); len(members) > 0 {
			if least := w.Least(w.fields, a); concrete.NewPacket(least) != members[0] {
				t.Fatalf("least is %v, want %v", least, members[0].Values())
			}
		}
	})
}

func TestBranch(t *testing.T) {
	s := engine.NewStore()
	s.Test(0, 1<<30+1) // numbers a wide value out of turn
	rest := s.Test(2, 7)
	cases := []engine.Set{s.Test(1, 0), rest, engine.None, s.Test(1, 1), engine.All}
	for _, first := range []int64{-2, 1<<30 - 2, -1<<30 - 2, math.MinInt64, math.MaxInt64 - 4} {
		want := s.And(s.Not(s.Range(0, first, first+4)), rest)
		for i, next := range cases {
			want = s.Or(want, s.And(s.Test(0, first+int64(i)), next))
		}
		if s.Branch(0, first, cases, rest) != want {
			t.Errorf("wrong branch from %d", first)
		}
	}
	if s.Branch(0, 5, []engine.Set{rest}, rest) != rest {
		t.Error("a branch that decides nothing is kept")
	}
	defer func() {
		if recover() == nil {
			t.Error("a branch to a set that tests the same field is accepted")
		}
	}()
	s.Branch(1, 0, cases, rest)
}

func TestRange(t *testing.T) {
	s := engine.NewStore()
	s.Test(0, 1<<30+1) // numbers a wide value out of turn
	for _, low := range []int64{-2, 1<<30 - 2, -1<<30 - 2, math.MinInt64, math.MaxInt64 - 4} {
		want := engine.None
		for i := range int64(5) {
			want = s.Or(want, s.Test(0, low+i))
		}
		if s.Range(0, low, low+4) != want {
			t.Errorf("wrong range from %d", low)
		}
	}
	if s.Range(0, 1, 0) != engine.None {
		t.Error("a reversed range is not empty")
	}
}

func TestLongUnionInAnyOrder(t *testing.T) {
	const n = 100_003 // a prime, and more than is sorted in one piece
	s := engine.NewStore()
	var tests []engine.Term
	for i := range int64(n) {
		tests = append(tests, s.Test(0, i*7919%n).Term())
	}
	if s.Union(tests...) != s.Range(0, 0, n-1).Term() {
		t.Error("the union is not the range")
	}
}
