package workspace

import (
	"container/list"
	"context"
	"fmt"
	"runtime"
	"slices"
	"sort"
	"sync"
	"time"

	"nkpl/analysis/compile"
	"nkpl/analysis/program"
	"nkpl/analysis/verdict"
)

var cores = runtime.GOMAXPROCS(0)

// A check starts in the first lane, and moves to the next when it has run for
// as long as its lane allows. Each lane runs a check for each core, so slow
// checks never stand in the way of quick ones. If the next lane is full and
// others wait for this one, the check is stopped, and starts again in the next.
var laneLimits = [...]time.Duration{40 * time.Millisecond, 3 * time.Second}

const lanes = len(laneLimits) + 1

// MaxRunning is the most checks that run at once.
func MaxRunning() int { return lanes * cores }

// A Decider is [verdict.Decide], or something that watches it.
type Decider func(context.Context, *compile.Plan, *program.Step) (*verdict.Verdict, error)

// The scheduler runs jobs, and holds their verdicts.
type scheduler struct {
	ctx    context.Context
	decide Decider

	mu       sync.Mutex
	compiler *compile.Compiler
	isEager  bool // checks run without being asked for
	pauses   int
	jobs     map[program.Key]*job
	mark     uint64

	retired       []*batch
	retiredWeight int

	queue           list.List // of *group
	running, parked [lanes][]*task
	isTicking       bool
}

// A group is the pending jobs of one statement. Groups take turns, and one
// group never fills more than a lane's worth of places.
type group struct {
	plan    *compile.Plan
	mark    uint64
	entries []entry // not started yet, unless they have left the group
	place   *list.Element
	// size counts the group's jobs, and started those of them that have a task.
	size, started int
	// failures counts those that have failed, and firstFailure is their least Order.
	failures, firstFailure int
}

type entry struct {
	job  *job
	step *program.Step
}

// A task is one attempt at a job.
type task struct {
	entry
	plan   *compile.Plan
	lane   int
	since  time.Time
	ctx    context.Context
	cancel context.CancelFunc // nil while it is parked
}

func newScheduler(ctx context.Context, decide Decider) *scheduler {
	return &scheduler{ctx: ctx, decide: decide, jobs: map[program.Key]*job{}}
}

func (s *scheduler) configure(compiler *compile.Compiler, isEager bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, j := range s.jobs {
		if isEager && !s.isEager {
			j.isCancelled = false
		} else if !isEager && !j.isAsked && j.status.isPending() {
			s.settle(j, Unverified)
		}
		if compiler != s.compiler {
			if j.forgetIfLimited(); j.task != nil {
				s.park(j.task, 0)
			}
		}
	}
	s.compiler, s.isEager = compiler, isEager
	s.dispatch()
}

// pause adds to the number of reasons not to start anything.
func (s *scheduler) pause(reasons int) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.pauses += reasons
	s.dispatch()
}

func (s *scheduler) enqueue(g *group, first bool) {
	switch {
	case g.size == 0:
	case first:
		g.place = s.queue.PushFront(g)
	default:
		g.place = s.queue.PushBack(g)
	}
}

func (s *scheduler) dequeue(g *group) {
	if g.place != nil {
		s.queue.Remove(g.place)
		g.place, g.entries = nil, nil
	}
}

// move puts a job in a group, which may be nil.
func (s *scheduler) move(j *job, to *group) {
	started := 0
	if j.task != nil {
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

// settle ends all work on a job.
func (s *scheduler) settle(j *job, status Status) {
	s.move(j, nil)
	if j.task != nil {
		s.withdraw(j.task)
		j.task = nil
	}
	j.setStatus(status)
}

func (s *scheduler) withdraw(t *task) {
	isThis := func(other *task) bool { return other == t }
	if t.cancel == nil {
		s.parked[t.lane] = slices.DeleteFunc(s.parked[t.lane], isThis)
		return
	}
	t.cancel()
	s.running[t.lane] = slices.DeleteFunc(s.running[t.lane], isThis)
}

// park stops a task, and has its job wait for a place in a lane.
func (s *scheduler) park(t *task, lane int) {
	s.withdraw(t)
	t.job.task = &task{entry: t.entry, plan: t.plan, lane: lane}
	place := sort.Search(len(s.parked[lane]), func(i int) bool { return s.parked[lane][i].job.queuedAt < t.job.queuedAt })
	s.parked[lane] = slices.Insert(s.parked[lane], place, t.job.task)
	t.job.setStatus(Queued)
}

// nextGroup returns the first group that may start a job, or nil.
func (s *scheduler) nextGroup() *group {
	for e := s.queue.Front(); e != nil; {
		g := e.Value.(*group)
		e = e.Next()
		for len(g.entries) > 0 && (g.entries[0].job.group != g || g.entries[0].job.task != nil) {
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

func (s *scheduler) nextTask(lane int) *task {
	if parked := s.parked[lane]; len(parked) > 0 {
		t := parked[0]
		s.parked[lane] = slices.Delete(parked, 0, 1)
		return t
	}
	if lane > 0 {
		return nil
	}
	g := s.nextGroup()
	if g == nil {
		return nil
	}
	t := &task{entry: g.entries[0], plan: g.plan}
	t.job.task, g.entries = t, g.entries[1:]
	g.started++
	s.queue.MoveToBack(g.place)
	return t
}

// fill gives every free place a task, and returns those tasks.
func (s *scheduler) fill() (started []*task) {
	for lane := range lanes {
		for len(s.running[lane]) < cores && s.pauses == 0 && s.ctx.Err() == nil {
			t := s.nextTask(lane)
			if t == nil {
				break
			}
			if t.plan.Compiler != s.compiler {
				t.plan = s.compiler.Plan(t.plan.Program)
			}
			t.ctx, t.cancel = context.WithCancel(s.ctx)
			t.since = time.Now()
			t.job.setStatus(Running)
			s.running[lane], started = append(s.running[lane], t), append(started, t)
		}
	}
	if len(started) > 0 && !s.isTicking {
		s.isTicking = true
		time.AfterFunc(laneLimits[0], s.tick)
	}
	return started
}

func (s *scheduler) dispatch() {
	for _, t := range s.fill() {
		go s.work(t)
	}
}

// tick moves on the tasks that have outstayed their lanes.
func (s *scheduler) tick() {
	s.mu.Lock()
	defer s.mu.Unlock()
	for lane, limit := range slices.Backward(laneLimits[:]) {
		for _, t := range slices.Clone(s.running[lane]) {
			switch {
			case time.Since(t.since) < limit:
			case len(s.running[lane+1]) < cores:
				s.running[lane] = slices.DeleteFunc(s.running[lane], func(other *task) bool { return other == t })
				s.running[lane+1], t.lane = append(s.running[lane+1], t), lane+1
			case len(s.running[lane]) == cores && (len(s.parked[lane]) > 0 || lane == 0 && s.nextGroup() != nil):
				s.park(t, lane+1)
				s.dispatch()
			}
		}
	}
	s.dispatch()
	s.isTicking = slices.ContainsFunc(s.running[:], func(tasks []*task) bool { return len(tasks) > 0 })
	if s.isTicking {
		time.AfterFunc(laneLimits[0]/2, s.tick)
	}
}

// work runs a task, and then whichever takes its place: the goroutine's stack
// has grown by then.
func (s *scheduler) work(t *task) {
	for t != nil {
		t = s.finish(t, s.attempt(t))
	}
}

// attempt returns nil if the task was stopped.
func (s *scheduler) attempt(t *task) (v *verdict.Verdict) {
	defer func() {
		if cause := recover(); cause != nil {
			v = &verdict.Verdict{Status: verdict.Unknown, Limit: fmt.Errorf("%w: %v", compile.ErrInternal, cause)}
		}
	}()
	v, err := s.decide(t.ctx, t.plan, t.step)
	switch {
	case t.ctx.Err() != nil: // Even a verdict may then lack part of its evidence.
		return nil
	case err != nil:
		return &verdict.Verdict{Status: verdict.Unknown, Limit: err}
	}
	return v
}

func (s *scheduler) finish(t *task, v *verdict.Verdict) (next *task) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if j := t.job; j.task == t && v == nil {
		s.settle(j, Unverified)
	} else if j.task == t {
		j.verdict = j.group.keep(t.step, v)
		s.settle(j, statusOf(v))
	}
	for _, t := range s.fill() {
		if next == nil {
			next = t
		} else {
			go s.work(t)
		}
	}
	return next
}
