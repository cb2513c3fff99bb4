package batch

import (
	"slices"
	"sync"
	"sync/atomic"

	"nkpl/analysis/internal/program"
	"nkpl/analysis/internal/verdict"
)

// A workItem is a step that needs the engine. Once done is true, either verdict
// or output is set.
type workItem struct {
	step    *program.Step
	verdict *verdict.Verdict
	output  *Output
	done    atomic.Bool
}

// A chunk is a run of consecutive items from one file. Consecutive checks tend to
// share most of their work, so one worker should run them on one engine session.
type chunk struct {
	file   *file
	items  []workItem
	isLast bool // it is the last chunk of its file

	// These count items.
	started, fromFront, fromBack, finished atomic.Int64
	// done is closed when all items have finished.
	done    chan struct{}
	claimed bool // a worker has taken it; guarded by the queue's mutex
}

// next returns an item that no worker has started, or nil. The worker that took
// the chunk first works from the front. Those that steal from it work from the
// back, so that they get consecutive items too.
func (c *chunk) next(steal bool) *workItem {
	switch n := int64(len(c.items)); {
	case c.started.Add(1) > n:
		return nil
	case steal:
		return &c.items[n-c.fromBack.Add(1)]
	}
	return &c.items[c.fromFront.Add(1)-1]
}

func (c *chunk) finish(item *workItem) {
	item.done.Store(true)
	if c.finished.Add(1) == int64(len(c.items)) {
		close(c.done)
	}
}

// A queue holds the chunks that have items left to start.
type queue struct {
	changed *sync.Cond
	chunks  []*chunk
	closed  bool
}

func newQueue() *queue { return &queue{changed: sync.NewCond(new(sync.Mutex))} }

func (q *queue) update(change func()) {
	q.changed.L.Lock()
	defer q.changed.L.Unlock()
	change()
	q.changed.Broadcast()
}

func (q *queue) add(c *chunk) { q.update(func() { q.chunks = append(q.chunks, c) }) }
func (q *queue) close()       { q.update(func() { q.closed = true }) }

// take returns the first chunk that has no worker. If all have one, it returns
// the first of them to steal from. It returns nil when no more chunks will come.
func (q *queue) take() (c *chunk, steal bool) {
	q.changed.L.Lock()
	defer q.changed.L.Unlock()
	for {
		q.chunks = slices.DeleteFunc(q.chunks, func(c *chunk) bool { return c.started.Load() >= int64(len(c.items)) })
		if len(q.chunks) > 0 {
			c = q.chunks[max(0, slices.IndexFunc(q.chunks, func(c *chunk) bool { return !c.claimed }))]
			steal, c.claimed = c.claimed, true
			return c, steal
		}
		if q.closed {
			return nil, false
		}
		q.changed.Wait()
	}
}
