package compile

import (
	"context"
	"runtime"
	"slices"
	"time"

	"golang.org/x/sync/errgroup"

	"nkpl/analysis/internal/program"
	"nkpl/engine"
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

	// Once done is closed, either err or the store and term are set.
	done  chan struct{}
	store *engine.Store
	term  engine.Term
	err   error

	// These belong to the compiler's mutex.
	waiters int
	cancel  context.CancelFunc
	bytes   int64
}

// unitsFor returns the units that a step needs, and compiles those that do not exist
// yet. It leaves out those that the session has already. The session may be nil.
func (p *Plan) unitsFor(ctx context.Context, step *program.Step, asUnit bool, session *Session) ([]*unit, error) {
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
		group.Go(func() (err error) {
			units[i], err = p.unit(ctx, step)
			return err
		})
	}
	return units, group.Wait()
}

// unit waits for a large definition, and starts compiling it if nobody has.
func (p *Plan) unit(ctx context.Context, step *program.Step) (*unit, error) {
	if ctx.Err() != nil {
		return nil, context.Cause(ctx)
	}
	u := p.joinUnit(step)
	defer p.leaveUnit(u)
	select {
	case <-u.done:
		return u, u.err
	case <-ctx.Done():
		return nil, context.Cause(ctx)
	}
}

func (p *Plan) joinUnit(step *program.Step) *unit {
	order := p.order()
	p.mu.Lock()
	defer p.mu.Unlock()
	i := slices.IndexFunc(p.units, func(u *unit) bool { return u.key == step.Key && order.keepsOrderOf(u.fields) })
	var u *unit
	if i >= 0 {
		u = p.units[i]
		p.units = slices.Delete(p.units, i, i+1)
	} else {
		ctx, cancel := context.WithCancel(context.Background())
		u = &unit{key: step.Key, order: order, fields: order.sorted(step.MentionedFields()), done: make(chan struct{}), cancel: cancel}
		go p.build(ctx, u, step)
	}
	p.units = append(p.units, u)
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

func (p *Plan) build(ctx context.Context, u *unit, step *program.Step) {
	p.unitsBuilt.Add(1)
	u.err = p.with(ctx, step, false, func(s *Session) { u.store, u.term = s.isolate(step) })
	if u.err == nil {
		u.store.Freeze()
	}

	p.mu.Lock()
	defer p.mu.Unlock()
	defer close(u.done)
	u.cancel()
	u.cancel = nil
	if u.err != nil {
		// Checks that come soon after need not run into the same limit again.
		const remembered = time.Second
		time.AfterFunc(remembered, func() {
			p.mu.Lock()
			defer p.mu.Unlock()
			p.forget(u)
		})
	} else if slices.Contains(p.units, u) {
		const overhead = 32 << 10
		u.bytes = u.store.Bytes() + overhead
		p.used.Add(u.bytes)
		p.evictUnits()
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
	if s.isGarbage && s.parentBytes == 0 && s.Bytes() < bytesPerNode*int64(len(step.Nodes)) {
		return s.Store, term
	}
	store = engine.NewStore()
	if err := store.Run(s.ctx, nil, func() { term = store.Copy(s.Store, term, nil) }); err != nil {
		s.Poll()
	}
	return store, term
}

func (c *Compiler) forget(u *unit) {
	if i := slices.Index(c.units, u); i >= 0 {
		c.units = slices.Delete(c.units, i, i+1)
		c.used.Add(-u.bytes)
	}
}

// evictUnits forgets the least recently used units, beyond a fixed total size. A
// session that uses one of them is not affected: it has a fork or a copy.
func (c *Compiler) evictUnits() {
	room := min(64<<20, c.options.Memory/4)
	for i := len(c.units) - 1; i >= 0; i-- {
		u := c.units[i]
		if room < 0 && u.bytes > 0 && u.waiters == 0 {
			c.forget(u)
		}
		room -= u.bytes
	}
}
