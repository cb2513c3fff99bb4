package workspace

import (
	"context"
	"errors"
	"time"

	"nkpl/analysis/program"
	"nkpl/analysis/verdict"
)

// Status is how far a check has come. A loop has the greatest of its iterations'.
type Status uint8

// The statuses. An Unverified check was cancelled, or waits to be asked for.
const (
	Passed Status = iota
	Unverified
	Unknown
	Queued
	Running
	Blocked
	Failed
)

var statusNames = [...]string{"passed", "unverified", "unknown", "queued", "running", "blocked", "failed"}

// String is the spelling of the public interface.
func (s Status) String() string { return statusNames[s] }

func (s Status) isPending() bool { return s == Queued || s == Running }

func statusOf(v *verdict.Verdict) Status {
	switch v.Status {
	case verdict.Passed:
		return Passed
	case verdict.Failed:
		return Failed
	case verdict.Blocked:
		return Blocked
	}
	return Unknown
}

// A Run is one step of a check and its verdict.
type Run struct {
	Step    *program.Step
	Verdict *verdict.Verdict
}

// A Tally sums up some runs at one moment.
type Tally struct {
	Status Status
	// Counts has the number of runs with each status.
	Counts [Failed + 1]int
	// Elapsed is the time that the decided runs took together.
	Elapsed time.Duration
}

// Add counts the runs of another tally too.
func (t *Tally) Add(other Tally) {
	t.Status, t.Elapsed = max(t.Status, other.Status), t.Elapsed+other.Elapsed
	for status, count := range other.Counts {
		t.Counts[status] += count
	}
}

// Total returns the number of runs.
func (t Tally) Total() (total int) {
	for _, count := range t.Counts {
		total += count
	}
	return total
}

// Pending returns the number of runs that are queued or running.
func (t Tally) Pending() int { return t.Counts[Queued] + t.Counts[Running] }

// IsDecided reports whether there are runs, and the engine has finished with all.
func (t Tally) IsDecided() bool {
	decided := t.Counts[Passed] + t.Counts[Failed] + t.Counts[Unknown]
	return decided > 0 && decided == t.Total()
}

func (t Tally) isPartial() bool { return t.Pending()+t.Counts[Unverified] > 0 }

// A Result is the tally of a check.
type Result struct {
	*Check
	Tally
	// Failures and Unknowns are the first few runs with those statuses.
	Failures, Unknowns []Run

	// suspect is the first run that passed for a doubtful reason.
	suspect Run
}

// Results returns the results so far of each of the view's Checks.
func (v *View) Results() []Result {
	results := make([]Result, len(v.Checks()))
	for i, check := range v.Checks() {
		results[i] = v.Result(check)
	}
	return results
}

// Result returns the result so far of one of the view's Checks.
func (v *View) Result(check *Check) Result {
	const runsShown = 5
	r := Result{Check: check}
	if check.isSkipped {
		r.Status = Blocked
	}
	v.Snapshot.workspace.scheduler.lookupEach(check.Runs, func(run Run, status Status) {
		decided := run.Verdict
		r.Status = max(r.Status, status)
		r.Counts[status]++
		if decided != nil {
			r.Elapsed += decided.Elapsed
		}
		switch {
		case status == Failed && len(r.Failures) < runsShown:
			r.Failures = append(r.Failures, run)
		case status == Unknown && len(r.Unknowns) < runsShown:
			r.Unknowns = append(r.Unknowns, run)
		case status == Passed && r.suspect.Step == nil && decided.Vacuous != nil:
			r.suspect = run
		}
	})
	return r
}

// Verdict returns the status of one run of a check, and its verdict if it has
// one by now.
func (v *View) Verdict(check *program.Step) (*verdict.Verdict, Status) {
	return v.Snapshot.workspace.scheduler.lookup(check)
}

// ErrCancelled is the error of [View.Decide] for a check that the user cancels,
// changes or closes.
var ErrCancelled = errors.New("the check was cancelled")

// Decide waits for the verdict of one run of a check, and asks for it in any mode.
func (v *View) Decide(ctx context.Context, check *program.Step) (*verdict.Verdict, error) {
	s := v.Snapshot.workspace.scheduler
	in := newInterest()
	in.isGuest = true
	defer s.release(in)
	if decided, _ := v.Verdict(check); decided != nil {
		return decided, nil
	}
	s.want(in, v.Plan, []*Check{{Runs: []*program.Step{check}}}, func(*Check) wish { return insist })
	for {
		if decided, status := v.Verdict(check); decided != nil {
			return decided, nil
		} else if !status.isPending() {
			return nil, ErrCancelled
		}
		select {
		case <-in.changed:
		case <-ctx.Done():
			return nil, ctx.Err()
		}
	}
}
