package compile

import (
	"context"

	"nkpl/analysis/internal/encoding"
	"nkpl/analysis/internal/program"
	"nkpl/engine"
)

// A Session is a store, and the definitions compiled in it so far.
type Session struct {
	encoding.Store
	// Plan is the plan whose With is running.
	Plan *Plan

	compiler *Compiler
	ctx      context.Context
	order    *fieldOrder
	terms    map[program.Key]engine.Term
	// These are scratch space for evaluate. guards has one for each row on the stack.
	stack  []engine.Term
	guards []engine.Set

	parent                   *unit // the unit that the store is a fork of, or nil
	accounted, largestGrowth int64
	isGarbage                bool

	limits
}

// limits are what bounds one use of a session, beside the compiler's options.
type limits struct {
	hasPriority bool
	attempt     *attempt
	// hasOutgrown is set once [attempt.mayGrow] has refused.
	hasOutgrown  bool
	bytesAtStart int64
	// maxWork bounds the store's Work, unless it is zero.
	maxWork int64
}

// newSession forks the largest of the units that number their fields as the
// attempt does. Without such a unit, it starts with an empty store.
func (a *attempt) newSession(units []*unit) *Session {
	s := &Session{compiler: a.Compiler, order: a.order, terms: map[program.Key]engine.Term{}}
	var parent *unit
	for _, u := range units {
		if s.order.numbersAlike(u.order, u.fields) && (parent == nil || u.bytes > parent.bytes) {
			parent = u
		}
	}
	if parent == nil {
		s.Store.Store = engine.NewStore()
		return s
	}
	s.Store.Store, s.parent = parent.store.Fork(), parent
	a.mu.Lock()
	defer a.mu.Unlock()
	a.hold(parent)
	s.terms[parent.key] = parent.term
	return s
}

// copyUnit copies a unit's term into the session, unless it is there already.
func (s *Session) copyUnit(u *unit) {
	if _, ok := s.terms[u.key]; !ok {
		s.terms[u.key] = s.Copy(u.store, u.term, u.order.layout.Renumber(s.Field))
	}
}

// Field returns a field that the step of With mentions.
func (s *Session) Field(name string) encoding.Field { return s.order.field(name) }

// Fields is Field for each name.
func (s *Session) Fields(names []string) []encoding.Field {
	fields := make([]encoding.Field, len(names))
	for i, name := range names {
		fields[i] = s.Field(name)
	}
	return fields
}

// Layout returns all the fields that the session's diagrams may have.
func (s *Session) Layout() encoding.Layout { return s.order.layout }

// workOn tells the store which fields a step assigns. A definition's term then mentions
// only the definition's own fields, whichever check it is compiled for.
func (s *Session) workOn(step *program.Step) {
	if s.Assigned = nil; s.attempt.order.assigned != nil {
		s.Assigned = s.attempt.order.assigned[step.Order]
	}
}

// Try runs f, which is optional work. At a limit it stops f and returns the error,
// and the rest of With goes on. If extraBytes is positive, f may add at most that
// much to the store. Unlike a deadline, such a limit does not depend on the machine.
func (s *Session) Try(extraBytes int64, f func()) error {
	if extraBytes <= 0 {
		return s.Run(s.ctx, nil, f)
	}
	return s.Run(s.ctx, engine.MaxBytes(s.Bytes()+extraBytes), f)
}

// Run is the store's Run, except that the budget, which may be nil, does not replace
// the session's own. So nothing that runs in a session escapes the shared limit.
func (s *Session) Run(ctx context.Context, budget engine.Budget, f func()) error {
	return s.Store.Run(ctx, func(bytes int64) error {
		if budget != nil {
			if err := budget(bytes); err != nil {
				return err
			}
		}
		return s.budget(bytes)
	}, f)
}

// LimitWork makes the running With end with [ErrWork] once the store has done so
// much more work. Unlike a deadline, such a limit does not depend on the machine.
func (s *Session) LimitWork(work int64) { s.maxWork = s.Work() + max(work, 1) }

// Context returns the context of the running With, with its deadline.
func (s *Session) Context() context.Context { return s.ctx }
