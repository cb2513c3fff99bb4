package compile

import (
	"context"
	"errors"
	"runtime"
	"slices"
	"time"

	"golang.org/x/sync/errgroup"

	"nkpl/analysis/internal/program"
	"nkpl/engine"
	"nkpl/internal/bug"
	"nkpl/syntax"
)

var workers = runtime.NumCPU()

// largeDefinition is the number of nodes from which a definition gets a unit.
const largeDefinition = 2000

func isLarge(step *program.Step) bool {
	return step.Kind == syntax.Bind && len(step.Nodes) >= largeDefinition
}

// A unit is one large definition, compiled or being compiled.
type unit struct {
	key    program.Key
	order  *fieldOrder
	fields []string // the fields that it mentions, in the order of the diagrams

	// Once done is closed, either err or the store, its size and the term are set.
	done  chan struct{}
	store *engine.Store
	bytes int64
	term  engine.Term
	err   error

	// These belong to the compiler's mutex.
	waiters int
	cancel  context.CancelFunc
	holders int // see [Compiler.hold]
}

// isReady reports whether a unit has been compiled. The caller holds the compiler's mutex.
func (u *unit) isReady() bool { return u.cancel == nil && u.err == nil }

// unitsFor returns the units that a step needs, and compiles those that do not exist
// yet. It leaves out those that the session has already. The session may be nil.
func (a *attempt) unitsFor(ctx context.Context, step *program.Step, asUnit bool, session *Session) ([]*unit, error) {
	has := func(step *program.Step) bool {
		if session == nil {
			return false
		}
		_, ok := session.terms[step.Key]
		return ok
	}
	lacks := func(ref *program.Binding) bool { return ref != nil && ref.Kind == program.Policy && !has(ref.Step) }
	if !asUnit && !slices.ContainsFunc(step.Refs, lacks) {
		return nil, nil
	}
	var wanted []*program.Step
	want := func(reached *program.Step) bool {
		if has(reached) && reached != step {
			return false
		}
		if isLarge(reached) && (asUnit || reached != step) {
			wanted = append(wanted, reached)
			return reached == step // The step's own definitions may be large too.
		}
		return true
	}
	step.Reach(want)

	units := make([]*unit, len(wanted))
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(workers)
	for i, step := range wanted {
		group.Go(func() error {
			return bug.Catch(func() (err error) {
				units[i], err = a.unit(ctx, step)
				return err
			})
		})
	}
	return units, group.Wait()
}

// unit waits for a large definition, and starts compiling it if nobody has.
func (a *attempt) unit(ctx context.Context, step *program.Step) (*unit, error) {
	if ctx.Err() != nil {
		return nil, context.Cause(ctx)
	}
	u := a.joinUnit(step)
	defer a.leaveUnit(u)
	select {
	case <-u.done:
		return u, u.err
	case <-ctx.Done():
		return nil, context.Cause(ctx)
	}
}

func (a *attempt) joinUnit(step *program.Step) *unit {
	a.mu.Lock()
	defer a.mu.Unlock()
	i := slices.IndexFunc(a.units, func(u *unit) bool { return u.key == step.Key && a.order.canCopy(u.order, u.fields) })
	var u *unit
	if i >= 0 {
		u = a.units[i]
		a.units = slices.Delete(a.units, i, i+1)
	} else {
		ctx, cancel := context.WithCancel(context.Background())
		u = &unit{key: step.Key, order: a.order, fields: a.order.sorted(step.MentionedFields()), done: make(chan struct{}), cancel: cancel}
		own := *a
		own.timeout = a.options.Timeout // A unit is timed separately.
		go own.build(ctx, u, step)
	}
	a.units = append(a.units, u)
	u.waiters++
	return u
}

// leaveUnit stops compiling a unit once nobody waits for it. It first waits a
// moment, because a check that an edit has cancelled usually comes back at once, and
// needs the same unit.
func (c *Compiler) leaveUnit(u *unit) {
	const grace = 8 * time.Millisecond
	c.mu.Lock()
	defer c.mu.Unlock()
	if u.waiters--; u.waiters > 0 || u.cancel == nil {
		return
	}
	time.AfterFunc(grace, func() {
		c.mu.Lock()
		defer c.mu.Unlock()
		if u.waiters == 0 && u.cancel != nil {
			u.cancel()
			c.forget(u)
		}
	})
}

func (a *attempt) build(ctx context.Context, u *unit, step *program.Step) {
	a.unitsBuilt.Add(1)
	u.err = bug.Catch(func() error {
		var parentBytes int64
		err := a.with(ctx, step, false, func(s *Session) {
			if u.store, u.term = s.isolate(step); u.store == s.Store.Store {
				parentBytes = s.parentBytes()
			}
		})
		if err == nil {
			u.store.Freeze()
			const overhead = 32 << 10
			u.bytes = u.store.Bytes() + parentBytes + overhead
		}
		return err
	})

	a.mu.Lock()
	defer a.mu.Unlock()
	defer close(u.done)
	u.cancel()
	u.cancel = nil
	switch {
	case errors.Is(u.err, errOutgrown):
		a.forget(u)
	case u.err != nil:
		// Checks that come soon after need not run into the same limit again.
		const remembered = time.Second
		time.AfterFunc(remembered, func() {
			a.mu.Lock()
			defer a.mu.Unlock()
			a.forget(u)
		})
	case slices.Contains(a.units, u):
		a.hold(u)
		a.evictUnits()
	}
}

// isolate compiles a definition, and returns it in a store that nothing else uses.
func (s *Session) isolate(step *program.Step) (store *engine.Store, term engine.Term) {
	before := s.Bytes()
	term = s.define(step)
	// All that stays in the session is now garbage. A session with only a little is
	// kept, since a network's many small tables have most of their rules in common.
	const little = 1 << 20
	s.isGarbage = s.Bytes()-before > little
	// If the whole store is smaller than the definition's nodes, copying the term out
	// of it would save too little. The store itself becomes the unit.
	const bytesPerNode = 8
	if s.isGarbage && s.parent == nil && s.Bytes() < bytesPerNode*int64(len(step.Nodes)) {
		return s.Store.Store, term
	}
	store = engine.NewStore()
	budget := func(bytes int64) error { return s.budget(s.Bytes() + bytes) }
	var copied engine.Term
	if store.Run(s.ctx, budget, func() { copied = store.Copy(s.Store.Store, term, nil) }) == nil {
		return store, copied
	}
	// Unless the work was stopped, there is only no room for the copy.
	s.Poll()
	s.isGarbage = true
	return s.Store.Store, term
}

func (c *Compiler) forget(u *unit) {
	if i := slices.Index(c.units, u); i >= 0 {
		c.units = slices.Delete(c.units, i, i+1)
		if u.isReady() {
			c.letGo(u)
		}
	}
}

// evictUnits forgets the least recently used units, beyond a fixed total size. A
// session that uses one of them is not affected: it has a fork or a copy.
func (c *Compiler) evictUnits() {
	room := min(64<<20, c.options.Memory/4)
	for i := len(c.units) - 1; i >= 0; i-- {
		u := c.units[i]
		if !u.isReady() {
			continue
		}
		if room < 0 && u.waiters == 0 {
			c.forget(u)
		}
		room -= u.bytes
	}
}
