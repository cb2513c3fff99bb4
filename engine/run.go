package engine

import (
	"context"
	"errors"
	"fmt"
)

// MaxDepth bounds the nesting of terms that are not diagrams, because
// operations recurse along it. Long unions and sequences do not nest.
const MaxDepth = 20_000

// The errors of [Store.Run], beside those of its context and its budget.
var (
	ErrMemory  = errors.New("memory limit reached")
	ErrTooDeep = fmt.Errorf("a term nests deeper than the limit of %d", MaxDepth)
)

// A Budget decides whether a store may hold the given number of bytes, not
// counting its parent's. It refuses by returning an error.
type Budget func(bytes int64) error

// MaxBytes is the budget that refuses more than limit, with [ErrMemory].
func MaxBytes(limit int64) Budget {
	return func(bytes int64) error {
		if bytes > limit {
			return ErrMemory
		}
		return nil
	}
}

// Run calls f. If ctx ends or the budget refuses, Run abandons f in the middle
// of whichever operation on s is under way, and returns the cause. The store
// and all handles obtained so far stay valid. The budget may be nil.
//
// Runs may nest: the inner one's context and budget then replace the outer's.
func (s *Store) Run(ctx context.Context, budget Budget, f func()) (err error) {
	if s.frozen {
		panic("engine: Run on a frozen store")
	}
	outer, mark := s.limits, len(s.scratch)
	s.limits = limits{ctx, budget, s.Work()}
	defer func() {
		s.limits, s.scratch = outer, s.scratch[:mark]
		switch cause := recover().(type) {
		case nil:
		case interrupt:
			err = cause.error
		default:
			panic(cause)
		}
	}()
	s.poll()
	f()
	return nil
}

// Poll ends the current [Store.Run] if its context has ended. It is for callers
// that do much work of their own between operations.
func (s *Store) Poll() { s.poll() }

// An interrupt unwinds to Run. It is raised only between changes to the store,
// and results are cached only when complete, so nothing is left half made.
type interrupt struct{ error }

type limits struct {
	ctx         context.Context
	budget      Budget
	workAtStart int64
}

// A meter counts work in ticks of about one edge, and memory in bytes.
type meter struct {
	limits
	fuel  int   // ticks until the next poll
	spent int64 // ticks up to the last poll
	bytes int64
	// temporaryBytes is the working memory of the searches that are under way.
	temporaryBytes int64
}

const pollInterval = 1 << 13

// Work returns how much the store has done since it was made, in steps of about
// one edge. A [Budget] can limit work in place of time, which makes the limit
// independent of the load on the machine.
func (s *Store) Work() int64 { return s.spent + int64(pollInterval-s.fuel) }

func (s *Store) tick(n int) {
	if s.fuel -= n; s.fuel < 0 {
		s.poll()
	}
}

func (s *Store) poll() {
	s.spent, s.fuel = s.Work(), pollInterval
	if s.ctx != nil && s.ctx.Err() != nil {
		cause := context.Cause(s.ctx)
		if cause == nil {
			cause = context.Canceled
		}
		panic(interrupt{cause})
	}
	s.checkBudget(0)
}

// checkBudget interrupts the run unless the store may hold that many more bytes.
func (s *Store) checkBudget(bytes int64) {
	if s.budget == nil {
		return
	}
	if err := s.budget(s.Bytes() + bytes); err != nil {
		panic(interrupt{err})
	}
}

func (s *Store) charge(bytes int64) {
	s.checkBudget(bytes)
	s.bytes += bytes
}

// chargeTemporary is like charge, for memory that a search holds only while it
// runs. The search must defer restoreTemporary with the earlier temporaryBytes.
func (s *Store) chargeTemporary(bytes int64) {
	s.checkBudget(bytes)
	s.temporaryBytes += bytes
}

func (s *Store) restoreTemporary(bytes int64) { s.temporaryBytes = bytes }
