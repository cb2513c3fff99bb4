package hover

import (
	"context"
	"errors"
	"time"

	"nkpl/engine"
	"nkpl/internal/analysis/compile"
	"nkpl/internal/analysis/program"
	"nkpl/internal/analysis/report"
	"nkpl/internal/analysis/verdict"
)

// DefaultPatience is how long a hover waits for the engine.
const DefaultPatience = 3 * time.Second

// Each of these reads as the end of "unknown, because".
var (
	errNotInTime = errors.New("it could not be worked out in time for a hover")
	errTooCostly = errors.New("it takes too much work for a hover while the check has no result")
)

// compute runs f in a session for step. So that one slow set cannot use up the
// time of the others, f gets only a share of what is left. If it does not
// finish, the result is a clause that says why.
func (w *writer) compute(step *program.Step, share float64, f func(*compile.Session)) (failure string) {
	ctx := w.ctx
	if !w.isWhole {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeoutCause(ctx, time.Duration(share*float64(time.Until(w.deadline))), errNotInTime)
		defer cancel()
	}
	return w.explainFailure(w.Plan.With(ctx, step, f))
}

func (w *writer) explainFailure(err error) string {
	switch {
	case err == nil:
		return ""
	case errors.Is(err, errNotInTime), errors.Is(err, errTooCostly):
		w.hasCut = true
		return err.Error()
	}
	return report.Limit(err, w.Report)
}

// computeFlow is compute for work that is about as hard as a check. If the check
// has no result, the work may be as endless as the check is, so it gets only what
// an ordinary network of that size would need.
func (w *writer) computeFlow(check *program.Step, share float64, f func(*compile.Session)) (failure string) {
	if w.isWhole || w.hasResult(check) {
		return w.compute(check, share, f)
	}
	var err error
	failure = w.compute(check, share, func(s *compile.Session) {
		m := w.newMeter(s.Context(), check)
		if err = s.Run(m, engine.MaxBytes(w.Plan.Options().Memory), func() { f(s) }); m.isSpent {
			err, w.hasGivenUp = errTooCostly, true
		}
		s.Poll()
	})
	switch {
	case failure != "":
		return failure
	case err != nil && w.hasResult(check):
		return w.compute(check, share, f)
	}
	return w.explainFailure(err)
}

func (d Document) hasResult(check *program.Step) bool {
	v, _ := d.Verdict(check)
	return v != nil && v.Status != verdict.Unknown
}

// A meter is a context that ends after some stretches of the engine's work, which
// asks for Err after each. Unlike a deadline, it is not used up by a busy machine,
// or by the wait for a large table to compile.
type meter struct {
	context.Context
	stretches int64
	// It does not end before earliest.
	earliest, last time.Time
	isSpent        bool
}

func (w *writer) newMeter(ctx context.Context, check *program.Step) *meter {
	const (
		// Real topologies need a quarter of this, or less.
		nodesPerStretch = 200
		baseStretches   = 16
		grace           = 10 * time.Millisecond
	)
	m := &meter{Context: ctx, stretches: size(check) / nodesPerStretch, last: time.Now()}
	// A definition may be used by many slow checks.
	if w.hasGivenUp {
		m.stretches += baseStretches / 4
	} else {
		m.stretches, m.earliest = m.stretches+baseStretches, m.last.Add(grace)
	}
	return m
}

func (m *meter) Err() error {
	// Each definition asks too, after next to no work.
	const shortestStretch = 20 * time.Microsecond
	now := time.Now()
	if now.Sub(m.last) >= shortestStretch {
		m.stretches--
	}
	if m.last = now; m.stretches < 0 && now.After(m.earliest) {
		m.isSpent = true
		return context.Canceled
	}
	return m.Context.Err()
}

// size counts the nodes of a check and its definitions, with ranges written out.
func size(check *program.Step) (nodes int64) {
	check.Reach(func(step *program.Step) bool {
		nodes += int64(len(step.Nodes))
		for _, r := range step.Ranges {
			if low, high := step.Value(r.Low), step.Value(r.High); low < high {
				nodes += high - low
			}
		}
		return true
	})
	return nodes
}
