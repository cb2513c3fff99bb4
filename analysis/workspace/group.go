package workspace

import (
	"container/list"

	"nkpl/analysis/internal/compile"
	"nkpl/analysis/internal/program"
)

// A group is the pending jobs of one statement. At most as many of them as there
// are cores have an attempt at any time.
type group struct {
	plan  *compile.Plan
	epoch uint64 // of the call of subscribe that made the group
	// entries are the jobs still to start. Some may have left the group since.
	entries []entry
	element *list.Element // in the scheduler's queue, or nil
	// size counts the group's jobs, and started those of them that have an attempt.
	size, started int
	// failures counts the jobs that have failed. firstFailure is the least Order
	// among their steps.
	failures, firstFailure int
}

// An entry is a job, with a step that has its key.
type entry struct {
	job  *job
	step *program.Step
}

func (s *scheduler) enqueue(g *group, first bool) {
	switch {
	case g.size == 0:
	case first:
		g.element = s.queue.PushFront(g)
	default:
		g.element = s.queue.PushBack(g)
	}
}

func (s *scheduler) dequeue(g *group) {
	if g.element != nil {
		s.queue.Remove(g.element)
		g.element, g.entries = nil, nil
	}
}

// move puts a job in a group, which may be nil.
func (s *scheduler) move(j *job, to *group) {
	started := 0
	if j.attempt != nil {
		started = 1
	}
	if from := j.group; from != nil {
		if from.size, from.started = from.size-1, from.started-started; from.size == 0 {
			s.dequeue(from)
		}
	}
	if j.group = to; to != nil {
		to.size, to.started = to.size+1, to.started+started
	}
}

// nextGroup returns the first group that may start a job, or nil.
func (s *scheduler) nextGroup() *group {
	for e := s.queue.Front(); e != nil; {
		g := e.Value.(*group)
		e = e.Next()
		for len(g.entries) > 0 && (g.entries[0].job.group != g || g.entries[0].job.attempt != nil) {
			g.entries = g.entries[1:]
		}
		if len(g.entries) == 0 {
			s.dequeue(g)
		} else if g.started < cores {
			return g
		}
	}
	return nil
}
