package batch

import (
	"slices"
	"sync"
	"sync/atomic"

	"nkpl/analysis/program"
	"nkpl/analysis/verdict"
)

// A task is a step that needs the engine. Once done is set, so is one outcome.
type task struct {
	step    *program.Step
	verdict *verdict.Verdict
	output  *output
	done    atomic.Bool
}

// A stretch is some neighbouring tasks of one file. Neighbours tend to share
// most of their work, which one worker's session then has already.
type stretch struct {
	file   *file
	tasks  []task
	isLast bool // of its file

	// These count tasks.
	started, fromFront, fromBack, finished atomic.Int64
	// done is closed when all tasks have finished.
	done    chan struct{}
	claimed bool // belongs to the queue's mutex
}

// next returns a task that nobody has started, or nil. Helpers work from the
// back, so that they too get neighbours, and not every other one.
func (s *stretch) next(asHelper bool) *task {
	switch n := int64(len(s.tasks)); {
	case s.started.Add(1) > n:
		return nil
	case asHelper:
		return &s.tasks[n-s.fromBack.Add(1)]
	}
	return &s.tasks[s.fromFront.Add(1)-1]
}

func (s *stretch) finish(t *task) {
	t.done.Store(true)
	if s.finished.Add(1) == int64(len(s.tasks)) {
		close(s.done)
	}
}

// A queue holds the stretches that have tasks left to start.
type queue struct {
	changed   *sync.Cond
	stretches []*stretch
	closed    bool
}

func newQueue() *queue { return &queue{changed: sync.NewCond(new(sync.Mutex))} }

func (q *queue) update(change func()) {
	q.changed.L.Lock()
	defer q.changed.L.Unlock()
	change()
	q.changed.Broadcast()
}

func (q *queue) add(s *stretch) { q.update(func() { q.stretches = append(q.stretches, s) }) }
func (q *queue) close()         { q.update(func() { q.closed = true }) }

// take returns the first stretch that has no worker, or else the first that has
// one, to help with it. It returns nil when no more will come.
func (q *queue) take() (s *stretch, asHelper bool) {
	q.changed.L.Lock()
	defer q.changed.L.Unlock()
	for {
		q.stretches = slices.DeleteFunc(q.stretches, func(s *stretch) bool { return s.started.Load() >= int64(len(s.tasks)) })
		if len(q.stretches) > 0 {
			s = q.stretches[max(0, slices.IndexFunc(q.stretches, func(s *stretch) bool { return !s.claimed }))]
			asHelper, s.claimed = s.claimed, true
			return s, asHelper
		}
		if q.closed {
			return nil, false
		}
		q.changed.Wait()
	}
}
