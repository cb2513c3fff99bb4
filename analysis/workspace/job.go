package workspace

import (
	"slices"

	"nkpl/analysis/compile"
	"nkpl/analysis/program"
	"nkpl/analysis/verdict"
)

// A job is the one verification of all steps with a key. The scheduler's mutex
// guards it.
type job struct {
	key     program.Key
	status  Status
	verdict *verdict.Verdict
	// Both of these last for as long as some document has the check.
	isAsked, isCancelled bool
	holders              []*interest
	// mark is the last call of want that met the job.
	mark uint64
	// queuedAt is the call that queued it: later ones come first.
	queuedAt uint64
	// A pending job is in one group, and has a task once it has been started.
	group *group
	task  *task
	// batch is where the job was last retired.
	batch *batch
}

// An interest is the set of jobs that one document needs.
type interest struct {
	jobs    []*job
	pending int
	// A guest is a request. It keeps no job going that the documents have dropped.
	isGuest bool
	// changed gets a token when any job's status changes, and idle when none is
	// pending any more.
	changed, idle chan struct{}
}

func newInterest() *interest {
	return &interest{changed: make(chan struct{}, 1), idle: make(chan struct{}, 1)}
}

func isDocument(in *interest) bool { return !in.isGuest }

func nudge(c chan struct{}) {
	select {
	case c <- struct{}{}:
	default:
	}
}

func (j *job) setStatus(status Status) {
	was := j.status
	if j.status = status; was == status {
		return
	}
	for _, in := range j.holders {
		if status.isPending() && !was.isPending() {
			in.pending++
		} else if was.isPending() && !status.isPending() {
			if in.pending--; in.pending == 0 {
				nudge(in.idle)
			}
		}
		nudge(in.changed)
	}
}

// A wish is what the user has just said about a check.
type wish uint8

const (
	none   wish = iota
	allow       // run it in any mode, unless it was cancelled
	resume      // run it, even if it was cancelled
	insist      // run it, even if it was cancelled or has met a limit
	refuse      // cancel it
)

// want makes checks the whole of an interest. What nobody wants any more stops.
func (s *scheduler) want(in *interest, plan *compile.Plan, checks []*Check, wishFor func(*Check) wish) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.mark++
	old := in.jobs
	in.jobs = make([]*job, 0, len(old))
	var fresh, waiting []*group
	for _, check := range checks {
		var g *group
		wish, isFresh, hasFailed := wishFor(check), false, false
		for _, step := range check.Runs {
			if step.Blocked {
				continue
			}
			j := s.hold(in, step.Key)
			if j.status == Failed && !hasFailed {
				hasFailed = true
				j.needEvidence()
			}
			wasPending := j.status.isPending()
			if s.apply(j, wish); !j.status.isPending() || j.group != nil && j.group.mark == s.mark {
				continue
			}
			if g == nil {
				g = &group{plan: plan, mark: s.mark}
			}
			s.move(j, g)
			g.entries = append(g.entries, entry{j, step})
			isFresh = isFresh || !wasPending
		}
		if isFresh {
			fresh = append(fresh, g)
		} else if g != nil {
			waiting = append(waiting, g)
		}
	}
	// What was edited just now comes first.
	for _, g := range slices.Backward(fresh) {
		s.enqueue(g, true)
	}
	for _, g := range waiting {
		s.enqueue(g, false)
	}
	s.drop(in, slices.DeleteFunc(old, func(j *job) bool { return j.mark == s.mark }))
	s.dispatch()
}

// release empties an interest.
func (s *scheduler) release(in *interest) { s.want(in, nil, nil, nil) }

func (s *scheduler) hold(in *interest, key program.Key) *job {
	j := s.jobs[key]
	if j == nil {
		j = &job{key: key, status: Unverified}
		s.jobs[key] = j
	}
	if j.mark == s.mark {
		return j
	}
	j.mark, j.batch = s.mark, nil
	in.jobs = append(in.jobs, j)
	if !slices.Contains(j.holders, in) {
		j.holders = append(j.holders, in)
		if j.status.isPending() {
			in.pending++
		}
	}
	return j
}

func (s *scheduler) apply(j *job, wish wish) {
	switch {
	case wish == allow:
		j.isAsked = true
	case wish == resume:
		j.isAsked, j.isCancelled = true, false
	case wish == insist:
		j.isAsked, j.isCancelled = true, false
		j.forgetIfLimited()
	case wish == refuse && j.verdict == nil:
		j.isCancelled = true
	}
	switch {
	case j.verdict != nil:
	case j.isCancelled || !j.isAsked && !s.isEager:
		s.settle(j, Unverified)
	case j.status == Unverified:
		j.queuedAt = s.mark
		j.setStatus(Queued)
	}
}

// forgetIfLimited drops a verdict that might come out better another time.
func (j *job) forgetIfLimited() {
	if j.verdict != nil && j.verdict.Limit != nil {
		j.verdict = nil
		j.setStatus(Unverified)
	}
}

// A batch is the verdicts that one change made needless. They are kept for a
// while, so that undoing it, or mending a broken definition, verifies nothing.
type batch struct {
	jobs   []*job
	weight int
}

const (
	maxBatches       = 200
	maxRetiredWeight = 100_000
	// A verdict with evidence weighs so much more than one without.
	evidenceWeight = 50
)

func (s *scheduler) drop(in *interest, jobs []*job) {
	b := new(batch)
	for _, j := range jobs {
		j.holders = slices.DeleteFunc(j.holders, func(holder *interest) bool { return holder == in })
		if j.status.isPending() {
			in.pending--
		}
		if len(j.holders) > 0 {
			if !in.isGuest && j.status.isPending() && !slices.ContainsFunc(j.holders, isDocument) {
				s.settle(j, Unverified)
			}
			continue
		}
		if j.verdict == nil || b.weight >= maxRetiredWeight {
			s.settle(j, Unverified)
			delete(s.jobs, j.key)
			continue
		}
		j.batch, j.isAsked, b.jobs = b, false, append(b.jobs, j)
		if b.weight++; j.status == Failed {
			b.weight += evidenceWeight
		}
	}
	if len(b.jobs) == 0 {
		return
	}
	s.retired, s.retiredWeight = append(s.retired, b), s.retiredWeight+b.weight
	for len(s.retired) > maxBatches || len(s.retired) > 1 && s.retiredWeight > maxRetiredWeight {
		oldest := s.retired[0]
		s.retired, s.retiredWeight = slices.Delete(s.retired, 0, 1), s.retiredWeight-oldest.weight
		for _, j := range oldest.jobs {
			if j.batch == oldest {
				delete(s.jobs, j.key)
			}
		}
	}
}

func (s *scheduler) lookup(check *program.Step) (*verdict.Verdict, Status) {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.find(check)
}

// lookupEach is lookup for each run of a check. It takes the mutex seldom, since
// the workers of a long loop compete for it.
func (s *scheduler) lookupEach(runs []*program.Step, visit func(Run, Status)) {
	const runsPerTurn = 4096
	turn := func(runs []*program.Step) {
		s.mu.Lock()
		defer s.mu.Unlock()
		for _, step := range runs {
			decided, status := s.find(step)
			visit(Run{step, decided}, status)
		}
	}
	for chunk := range slices.Chunk(runs, runsPerTurn) {
		turn(chunk)
	}
}

var blocked = &verdict.Verdict{Status: verdict.Blocked}

func (s *scheduler) find(check *program.Step) (*verdict.Verdict, Status) {
	if check.Blocked {
		return blocked, Blocked
	}
	j := s.jobs[check.Key]
	switch {
	case j != nil && len(j.holders) > 0, j != nil && j.verdict != nil:
		return j.verdict, j.status
	case s.isEager: // Its follower is about to ask.
		return nil, Queued
	}
	return nil, Unverified
}

// isBusy reports whether any job of an interest is pending.
func (s *scheduler) isBusy(in *interest) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	return in.pending > 0
}
