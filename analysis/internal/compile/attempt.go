package compile

import (
	"context"
	"errors"
	"time"

	"nkpl/analysis/internal/program"
	"nkpl/engine"
	"nkpl/internal/bug"
)

// An attempt is the work of one [Plan.With], in the field order whose turn it is.
type attempt struct {
	*Plan
	step  *program.Step
	order *fieldOrder
	// round counts the turns. The even ones are the shared order's.
	round int32
	// isChoosing is set while the other order may still get a turn.
	isChoosing bool
	// timeout is what the earlier turns have left of [Options.Timeout].
	timeout time.Duration

	// hasOtherOrder sets these. Most steps need too little memory for it to be called.
	ordersDiffer bool
	nodes        int64 // of the step, and of the definitions that it reaches
}

// with is [Plan.With] in the attempt's order. If asUnit is set, the step itself is
// compiled as a unit first.
func (a *attempt) with(ctx context.Context, step *program.Step, asUnit bool, f func(*Session)) error {
	session := a.takeIdle()
	units, err := a.unitsFor(ctx, step, asUnit, session)
	if err != nil {
		a.putIdle(session)
		return err
	}
	isFresh := session == nil
	if isFresh {
		session = a.newSession(units)
	}
	err = a.run(ctx, session, units, f)
	if err == errContended || !isFresh && errors.Is(err, engine.ErrMemory) { //nolint:errorlint // errContended wraps ErrMemory, and is never wrapped
		return a.withPriority(ctx, step, asUnit, f)
	}
	return err
}

// withPriority tries again in a new session that may use the whole memory limit.
// Whether a check fits then does not depend on what ran before it or beside it.
func (a *attempt) withPriority(ctx context.Context, step *program.Step, asUnit bool, f func(*Session)) error {
	units, err := a.unitsFor(ctx, step, asUnit, nil)
	if err != nil {
		return err
	}
	select {
	case a.priority <- struct{}{}:
		defer func() { <-a.priority }()
	case <-ctx.Done():
		return context.Cause(ctx)
	}
	session := a.newSession(units)
	session.hasPriority = true
	return a.run(ctx, session, units, f)
}

// run calls f, and then gives the session back or drops it.
func (a *attempt) run(ctx context.Context, s *Session, units []*unit, f func(*Session)) (err error) {
	if a.options.Timeout > 0 {
		var cancel context.CancelFunc
		deadline := time.Now().Add(a.timeout)
		ctx, cancel = context.WithDeadlineCause(ctx, deadline, ErrTimeout)
		defer func() {
			if cancel(); errors.Is(err, errOutgrown) {
				a.timeout = time.Until(deadline)
			}
		}()
	}
	s.Plan, s.ctx, s.attempt, s.bytesAtStart = a.Plan, ctx, a, s.Bytes()
	defer func() {
		if cause := recover(); cause != nil {
			err = bug.FromPanic(cause)
		}
		growth := s.Bytes() - s.bytesAtStart
		s.Plan, s.ctx, s.limits = nil, nil, limits{}
		s.release(growth, err)
	}()
	return s.Store.Run(ctx, s.budget, func() {
		for _, u := range units {
			s.copyUnit(u)
		}
		s.workOn(a.step)
		f(s)
	})
}
