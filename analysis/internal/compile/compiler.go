// Package compile turns a program's steps into engine terms, and manages the
// engine's stores.
//
// A large definition, such as a routing table, is compiled once into a frozen store
// of its own, which is called a unit. A check runs in a session, which is a writable
// fork of a unit. Sessions are kept between checks, so that the next check finds
// most of its work done. Units and the definitions in a session are both looked up
// by key. They can therefore serve any version of any program, and are never stale.
package compile

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"sync/atomic"
	"time"

	"nkpl/analysis/internal/program"
	"nkpl/engine"
	"nkpl/internal/pages"
)

// DefaultMemory is the memory limit when none is given. It is 4 GB, or a third of
// what the system allows the process if that is less. The other two thirds are for
// the program's text and trees, and for garbage.
var DefaultMemory = min(4<<30, max(pages.Cap()/3, 16<<20)>>20<<20)

// Options are the settings of a [Compiler].
type Options struct {
	// Timeout bounds each statement or loop iteration. Zero means no bound.
	Timeout time.Duration
	// Memory bounds all stores together, in bytes. Zero means [DefaultMemory].
	Memory int64
	// FieldOrder lists the fields to put first. The rest are ordered automatically.
	FieldOrder []string
}

// ErrTimeout is the error of work that ran past [Options.Timeout].
var ErrTimeout = errors.New("time limit reached")

// ErrInternal is the error of work that panicked.
var ErrInternal = errors.New("internal error")

// IsLimit reports whether err means that the work could not be finished, so that its
// answer is unknown. Any other error means that the work was cancelled.
func IsLimit(err error) bool {
	return errors.Is(err, ErrTimeout) || errors.Is(err, engine.ErrMemory) ||
		errors.Is(err, engine.ErrTooDeep) || errors.Is(err, ErrInternal)
}

// A Compiler holds units and idle sessions. It is safe for concurrent use.
// To change the options, make another.
type Compiler struct {
	options Options
	// used is the memory of all units and sessions.
	used atomic.Int64
	// priority is a lock. The attempt that holds it may use the whole memory limit,
	// whatever others use.
	priority chan struct{}

	mu    sync.Mutex
	idle  []*Session // least recently used first
	units []*unit    // likewise

	unitsBuilt atomic.Int64
}

// New returns a compiler that holds nothing yet.
func New(options Options) *Compiler {
	if options.Memory <= 0 {
		options.Memory = DefaultMemory
	}
	return &Compiler{options: options, priority: make(chan struct{}, 1)}
}

// Options returns the compiler's options, with defaults filled in.
func (c *Compiler) Options() Options { return c.options }

// UnitsBuilt counts how often a large definition has been compiled.
func (c *Compiler) UnitsBuilt() int64 { return c.unitsBuilt.Load() }

// A Plan is a program together with a compiler and the program's field order. It is
// safe for concurrent use.
type Plan struct {
	*Compiler
	Program *program.Program
	order   func() *fieldOrder
}

// Plan returns the plan for a program. It does no work until it is used.
func (c *Compiler) Plan(p *program.Program) *Plan {
	return &Plan{c, p, sync.OnceValue(func() *fieldOrder { return chooseOrder(p, c.options.FieldOrder) })}
}

// FieldOrder returns the program's fields, from the root of the diagrams down.
func (p *Plan) FieldOrder() []string { return p.order().names }

// With calls f with a session in which to work on an unblocked step, within the time
// and memory limits. If a limit is reached or ctx ends, it stops f in the middle of
// an engine operation, and returns the cause: see [IsLimit].
//
// If memory runs out only because other work holds some, f is called again from the
// start. No engine handle may be kept after f returns.
func (p *Plan) With(ctx context.Context, step *program.Step, f func(*Session)) error {
	return p.with(ctx, step, isLarge(step), f)
}

// with is With. If asUnit is set, the step itself is compiled as a unit first.
func (p *Plan) with(ctx context.Context, step *program.Step, asUnit bool, f func(*Session)) error {
	session := p.takeIdle()
	units, err := p.unitsFor(ctx, step, asUnit, session)
	if err != nil {
		p.putIdle(session)
		return err
	}
	isFresh := session == nil
	if isFresh {
		session = p.newSession(units)
	}
	err = session.attempt(ctx, p, units, f)
	if err == errContended || !isFresh && errors.Is(err, engine.ErrMemory) { //nolint:errorlint // errContended wraps ErrMemory, and is never wrapped
		return p.withPriority(ctx, step, asUnit, f)
	}
	return err
}

// withPriority tries again in a new session that may use the whole memory limit.
// Whether a check fits then does not depend on what ran before it or beside it.
func (p *Plan) withPriority(ctx context.Context, step *program.Step, asUnit bool, f func(*Session)) error {
	units, err := p.unitsFor(ctx, step, asUnit, nil)
	if err != nil {
		return err
	}
	select {
	case p.priority <- struct{}{}:
		defer func() { <-p.priority }()
	case <-ctx.Done():
		return context.Cause(ctx)
	}
	session := p.newSession(units)
	session.hasPriority = true
	return session.attempt(ctx, p, units, f)
}

// attempt runs f, and then gives the session back or drops it.
func (s *Session) attempt(ctx context.Context, plan *Plan, units []*unit, f func(*Session)) (err error) {
	if timeout := plan.options.Timeout; timeout > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeoutCause(ctx, timeout, ErrTimeout)
		defer cancel()
	}
	before := s.Bytes()
	s.Plan, s.ctx = plan, ctx
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("%w: %v", ErrInternal, cause)
		}
		s.Plan, s.ctx, s.hasPriority = nil, nil, false
		s.release(s.Bytes()-before, err)
	}()
	return s.Run(ctx, s.budget, func() {
		for _, u := range units {
			s.copyUnit(u)
		}
		f(s)
	})
}
