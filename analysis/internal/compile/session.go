package compile

import (
	"context"

	"nkpl/analysis/internal/program"
	"nkpl/engine"
)

// A Session is a store, and the definitions compiled in it so far.
type Session struct {
	*engine.Store
	// Plan is the plan whose With is running.
	Plan *Plan

	compiler *Compiler
	ctx      context.Context
	order    *fieldOrder
	terms    map[program.Key]engine.Term
	// These are scratch space for evaluate. guards has one for each row on the stack.
	stack  []engine.Term
	guards []engine.Set

	parentBytes, accounted, largestGrowth int64
	hasPriority, isGarbage                bool
}

// newSession forks the largest of the units that number their fields as the plan
// does. Without such a unit, it starts with an empty store.
func (p *Plan) newSession(units []*unit) *Session {
	s := &Session{compiler: p.Compiler, order: p.order(), terms: map[program.Key]engine.Term{}}
	var parent *unit
	for _, u := range units {
		if s.order.numbersAlike(u.order, u.fields) && (parent == nil || u.store.Bytes() > parent.store.Bytes()) {
			parent = u
		}
	}
	if parent == nil {
		s.Store = engine.NewStore()
		return s
	}
	s.Store, s.parentBytes = parent.store.Fork(), parent.store.Bytes()
	s.terms[parent.key] = parent.term
	return s
}

// copyUnit copies a unit's term into the session, unless it is there already.
func (s *Session) copyUnit(u *unit) {
	if _, ok := s.terms[u.key]; !ok {
		s.terms[u.key] = s.Copy(u.store, u.term, func(f engine.Field) engine.Field { return s.Field(u.order.names[f]) })
	}
}

// Field returns the number of one of the program's fields.
func (s *Session) Field(name string) engine.Field {
	field, ok := s.order.numbers[name]
	if !ok {
		panic("compile: no unblocked step mentions the field " + name)
	}
	return field
}

// Fields is Field for each name.
func (s *Session) Fields(names []string) []engine.Field {
	fields := make([]engine.Field, len(names))
	for i, name := range names {
		fields[i] = s.Field(name)
	}
	return fields
}

// FieldNames returns the name of each field, by number.
func (s *Session) FieldNames() []string { return s.order.names }

// Try runs f, which is optional work. At a limit it stops f and returns the error,
// and the rest of With goes on. If extraBytes is positive, f may add at most that
// much to the store. Unlike a deadline, such a limit does not depend on the machine.
func (s *Session) Try(extraBytes int64, f func()) error {
	ceiling := s.Bytes() + extraBytes
	return s.Run(s.ctx, func(bytes int64) error {
		if extraBytes > 0 && bytes > ceiling {
			return engine.ErrMemory
		}
		return s.budget(bytes)
	}, f)
}

// Context returns the context of the running With, with its deadline.
func (s *Session) Context() context.Context { return s.ctx }
