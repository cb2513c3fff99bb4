package hover

import (
	"context"
	"errors"
	"time"

	"nkpl/analysis/internal/compile"
	"nkpl/analysis/internal/describe"
	"nkpl/analysis/internal/program"
	"nkpl/analysis/internal/verdict"
)

// DefaultTimeout is how long a hover waits for the engine.
const DefaultTimeout = 3 * time.Second

// Each of these texts completes the sentence "unknown, because …".
var (
	errNotInTime = errors.New("it could not be worked out in time for a hover")
	errTooCostly = errors.New("it takes too much work for a hover while the check has no result")
)

// compute runs f in a session for step. f gets only a share of the time that is
// left, so that one slow set cannot use up the time of the others. If f does not
// finish, the result is a clause that says why.
func (w *writer) compute(step *program.Step, share float64, f func(*compile.Session)) (failure string) {
	return w.explainFailure(w.run(step, share, f))
}

func (w *writer) run(step *program.Step, share float64, f func(*compile.Session)) error {
	ctx := w.ctx
	if !w.isWhole {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeoutCause(ctx, time.Duration(share*float64(time.Until(w.deadline))), errNotInTime)
		defer cancel()
	}
	return w.Plan.With(ctx, step, f)
}

func (w *writer) explainFailure(err error) string {
	switch {
	case err == nil:
		return ""
	case errors.Is(err, errNotInTime), errors.Is(err, errTooCostly):
		w.hasCut = true
		return err.Error()
	}
	return describe.Limit(err, w.Report)
}

// computeFlow is compute for a flow, which is about as hard as its check. If the
// check has no result yet, the flow may never end either. It then gets only as much
// work as an ordinary network of that size would need.
func (w *writer) computeFlow(check *program.Step, share float64, f func(*compile.Session)) (failure string) {
	if w.isWhole || w.hasResult(check) {
		return w.compute(check, share, f)
	}
	err := w.run(check, share, func(s *compile.Session) {
		s.LimitWork(w.maxWork(check))
		f(s)
	})
	if errors.Is(err, compile.ErrWork) {
		if w.hasGivenUp, err = true, errTooCostly; w.hasResult(check) {
			return w.compute(check, share, f)
		}
	}
	return w.explainFailure(err)
}

func (d Document) hasResult(check *program.Step) bool {
	v, _ := d.Verdict(check)
	return v != nil && v.Status != verdict.Unknown
}

// maxWork limits the engine's work on a flow. Unlike a deadline, it is not used
// up by a busy machine, or by the wait for a large table to compile.
func (w *writer) maxWork(check *program.Step) int64 {
	// Large real networks need about a quarter of this work for each node.
	const workPerNode, baseWork = 40, 200_000
	work := workPerNode*size(check) + baseWork
	if w.hasGivenUp { // A definition may be used by many slow checks.
		work -= baseWork * 3 / 4
	}
	return work
}

// size counts the nodes of a check and its definitions, with those of their values.
func size(check *program.Step) (nodes int64) {
	check.Reach(func(step *program.Step) bool {
		nodes += int64(len(step.Nodes) + len(step.ValueNodes))
		return true
	})
	return nodes
}
