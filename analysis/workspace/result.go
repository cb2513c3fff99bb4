package workspace

import (
	"iter"
	"time"

	"nkpl/analysis/internal/program"
	"nkpl/analysis/internal/verdict"
	"nkpl/syntax"
)

// A checkRun is one run of a check, with its verdict if it has one.
type checkRun struct {
	step    *program.Step
	verdict *verdict.Verdict
}

// A Tally counts the runs of checks by status. A check runs once for each iteration
// of the loops around it, and for each time that its file is imported.
type Tally struct {
	Status Status
	// Counts has the number of runs with each status.
	Counts [Failed + 1]int
	// Elapsed is the time that the decided runs took together.
	Elapsed time.Duration
}

// add counts the runs of another tally too.
func (t *Tally) add(other Tally) {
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

// IsDecided reports whether there are runs, and each has passed, failed or met a limit.
func (t Tally) IsDecided() bool {
	decided := t.Counts[Passed] + t.Counts[Failed] + t.Counts[Unknown]
	return decided > 0 && decided == t.Total()
}

func (t Tally) isPartial() bool { return t.Pending()+t.Counts[Unverified] > 0 }

// A Result is the tally of a check statement at one moment.
type Result struct {
	Tally

	check *checkStmt
	// failures and unknowns are the first few runs with those statuses.
	failures, unknowns []checkRun
	// vacuous is the first run that passed only because its left side is empty.
	vacuous checkRun
}

// Span returns the document's statement at which to show the result: the check
// itself, or the import that leads to it.
func (r *Result) Span() syntax.Span { return r.check.anchor.Span() }

// IsImported reports whether the check is in another file than the document.
func (r *Result) IsImported() bool { return r.check.isImported() }

// InLoop reports whether the statement at [Result.Span] is inside a loop.
func (r *Result) InLoop() bool { return len(r.check.anchor.Loops) > 0 }

// HasWitness reports whether the check is a ≢ in the document itself that has
// passed. [View.Explain] then gives a trace that shows why.
func (r *Result) HasWitness() bool {
	return r.Status == Passed && r.Total() > 0 && !r.IsImported() && r.check.Relation == syntax.Inequivalent
}

// ResultsIn returns a result for each statement that ends within a span, and is a
// check or an import that leads to some. An import's result sums all of its checks.
func (v *View) ResultsIn(span syntax.Span) (results []Result) {
	for _, check := range v.checks() {
		if end := check.anchor.Span().End; end < span.Start || end > span.End {
			continue
		}
		if r, n := v.result(check), len(results); n > 0 && results[n-1].check.anchor.Index == check.anchor.Index {
			results[n-1].add(r.Tally)
		} else {
			results = append(results, r)
		}
	}
	return results
}

// ResultsAt yields the result of each check that is shown on the line of an offset.
func (v *View) ResultsAt(offset uint32) iter.Seq[Result] {
	return func(yield func(Result) bool) {
		for _, check := range v.checksAt(offset) {
			if !yield(v.result(check)) {
				return
			}
		}
	}
}

// results returns the result of each check in the document or its imports.
func (v *View) results() []Result {
	results := make([]Result, len(v.checks()))
	for i, check := range v.checks() {
		results[i] = v.result(check)
	}
	return results
}

func (v *View) result(check *checkStmt) Result {
	const runsShown = 5
	r := Result{check: check}
	if check.isSkipped {
		r.Status = Blocked
	}
	v.snapshot.workspace.scheduler.lookupEach(check.runs, func(run checkRun, status Status) {
		decided := run.verdict
		r.Status = max(r.Status, status)
		r.Counts[status]++
		if decided != nil {
			r.Elapsed += decided.Elapsed
		}
		switch {
		case status == Failed && len(r.failures) < runsShown:
			r.failures = append(r.failures, run)
		case status == Unknown && len(r.unknowns) < runsShown:
			r.unknowns = append(r.unknowns, run)
		case status == Passed && r.vacuous.step == nil && decided.Vacuous != nil:
			r.vacuous = run
		}
	})
	return r
}

// verdictOf returns the status of one run of a check, and its verdict if it has
// one by now.
func (v *View) verdictOf(check *program.Step) (*verdict.Verdict, Status) {
	return v.snapshot.workspace.scheduler.lookup(check)
}
