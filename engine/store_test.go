package engine_test

import (
	"context"
	"errors"
	"reflect"
	"sync"
	"testing"
	"time"

	"pgregory.net/rapid"

	"nkpl/engine"
	"nkpl/internal/concrete"
)

// answers is all that can be asked about a term, free of handles.
func (w *world) answers(term engine.Term) []any {
	return []any{w.Witness(w.fields, term), w.Diagram(w.Forward(term).Term()), w.Diagram(w.Backward(term).Term())}
}

func (w *world) on(store *engine.Store) *world { return &world{store, w.fields, w.lazyStars} }

func TestForksShareTheirParentsHandles(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		w := newWorld(t)
		grammar := rapid.SampledFrom([]concrete.Grammar{policies, wideUnions}).Draw(t, "grammar")
		inParent, handle := w.draw(t, grammar)
		inFork := grammar.Generator().Draw(t, "in fork")
		ask := func(w *world) []any { return w.answers(w.Xor(w.term(inParent), w.term(inFork))) }
		want := ask(w.on(engine.NewStore()))

		w.Freeze()
		middle := w.Fork()
		w.on(middle).term(inFork)
		middle.Freeze()
		var group sync.WaitGroup
		for _, parent := range []*engine.Store{w.Store, w.Store, middle} {
			group.Go(func() {
				fork := w.on(parent.Fork())
				if fork.term(inParent) != handle || !reflect.DeepEqual(ask(fork), want) || fork.CheckInvariants() != nil {
					t.Error("a fork differs from a new store")
				}
			})
		}
		group.Wait()
	})
}

func TestCopy(t *testing.T) {
	forAll(t, func(t *rapid.T, w *world) {
		grammar := rapid.SampledFrom([]concrete.Grammar{policies, wideUnions}).Draw(t, "grammar")
		e, term := w.draw(t, grammar)
		shift := func(f engine.Field) engine.Field { return 2*f + 1 }
		other := &world{engine.NewStore(), []engine.Field{shift(w.fields[0]), shift(w.fields[1]), shift(w.fields[2])}, w.lazyStars}
		other.draw(t, wideUnions) // numbers the wide values differently
		if !other.Equivalent(other.Copy(w.Store, term, shift), other.term(e)) {
			t.Fatal("the copy differs")
		}
		if err := other.CheckInvariants(); err != nil {
			t.Fatal(err)
		}
	})
}

// A fuse is a context that ends at its nth poll, and makes the store poll at
// every chance.
type fuse struct {
	context.Context
	store *engine.Store
	polls int
}

func (f *fuse) Err() error {
	f.store.SpendFuel(0)
	if f.polls--; f.polls < 0 {
		return context.Canceled
	}
	return nil
}

func TestCancellingAtEveryPollLeavesTheStoreSound(t *testing.T) {
	grammar := policies
	grammar.Depth = 2
	rapid.Check(t, func(t *rapid.T) {
		cold := newWorld(t)
		e, other := grammar.Generator().Draw(t, "left"), grammar.Generator().Draw(t, "right")
		ask := func(w *world) []any { return w.answers(w.Xor(w.Star(w.term(e)), w.term(other))) }
		want := ask(cold)
		for polls := 0; ; polls += 1 + polls/100 {
			w := cold.on(engine.NewStore())
			err := w.Run(&fuse{context.Background(), w.Store, polls}, nil, func() { ask(w) })
			if broken := w.CheckInvariants(); broken != nil || !reflect.DeepEqual(ask(w), want) {
				t.Fatalf("wrong after cancelling at poll %d (%v)", polls, broken)
			}
			if err == nil {
				return
			}
		}
	})
}

func TestLimits(t *testing.T) {
	endless := func(s *engine.Store) {
		increment, zero, full := counter(s, 60)
		s.IsEmpty(s.Seq(zero, s.Star(s.Seq(increment, engine.Dup)), full))
	}
	late := errors.New("late")
	soon, cancel := context.WithTimeoutCause(t.Context(), time.Millisecond, late)
	defer cancel()
	const limit = 2 << 20
	for name, test := range map[string]struct {
		ctx    context.Context
		budget engine.Budget
		work   func(*engine.Store)
		want   error
	}{
		"time":          {soon, nil, endless, late},
		"memory":        {t.Context(), engine.MaxBytes(limit), endless, engine.ErrMemory},
		"one huge node": {t.Context(), engine.MaxBytes(limit), func(s *engine.Store) { s.Range(0, 0, 1<<29) }, engine.ErrMemory},
		"depth": {t.Context(), nil, func(s *engine.Store) {
			for term := engine.Dup; ; {
				term = s.Star(s.Seq(engine.Dup, term))
			}
		}, engine.ErrTooDeep},
	} {
		s := engine.NewStore()
		if err := s.Run(test.ctx, test.budget, func() { test.work(s) }); !errors.Is(err, test.want) {
			t.Errorf("%s: got %v, want %v", name, err, test.want)
		}
		if test.budget != nil && s.Bytes() > 2*limit {
			t.Errorf("%s: the store grew to %d bytes", name, s.Bytes())
		}
		if err := s.CheckInvariants(); err != nil {
			t.Errorf("%s: %v", name, err)
		}
	}
}
