package compile

import (
	"errors"
	"fmt"
	"slices"

	"nkpl/engine"
)

// errContended means that the memory ran out while other sessions held some of it.
var errContended = fmt.Errorf("%w by several checks together", engine.ErrMemory)

// budget is the session's [engine.Budget].
func (s *Session) budget(bytes int64) error {
	c := s.compiler
	s.account(bytes)
	switch limit := c.options.Memory; {
	case bytes+s.parentBytes > limit:
		return engine.ErrMemory
	case c.used.Load() <= limit:
		return nil
	}
	c.dropIdle()
	// Only a large session is stopped, since stopping a small one would free little.
	const smallShare = 32
	if c.used.Load() > c.options.Memory && !s.hasPriority && bytes > c.options.Memory/smallShare {
		return errContended
	}
	return nil
}

// account records that the session now takes so many bytes of the shared limit.
func (s *Session) account(bytes int64) {
	if bytes != s.accounted {
		s.compiler.used.Add(bytes - s.accounted)
		s.accounted = bytes
	}
}

// release keeps the session for the next use, unless most of it is garbage. The
// engine cannot tell what is garbage, so this assumes that a session needs a few
// times the most that one use has added to it.
func (s *Session) release(growth int64, err error) {
	const (
		slack        = 8 << 20
		usesToKeep   = 4
		worthKeeping = 32 << 20 // the most that a stopped use may have added
	)
	s.largestGrowth = max(s.largestGrowth, growth)
	bytes := s.Bytes()
	if errors.Is(err, ErrInternal) || errors.Is(err, engine.ErrMemory) || err != nil && growth > worthKeeping ||
		bytes > min(slack+usesToKeep*s.largestGrowth, s.compiler.options.Memory/4) || s.isGarbage {
		s.account(0)
		return
	}
	s.account(bytes)
	s.compiler.putIdle(s)
}

// takeIdle returns the most recently used idle session that suits the plan's field
// order, or nil.
func (p *Plan) takeIdle() *Session {
	order := p.order()
	p.mu.Lock()
	defer p.mu.Unlock()
	for i, session := range slices.Backward(p.idle) {
		if session.order.extendsTo(order) {
			p.idle = slices.Delete(p.idle, i, i+1)
			if len(order.names) >= len(session.order.names) {
				session.order = order
			}
			return session
		}
	}
	return nil
}

func (c *Compiler) putIdle(session *Session) {
	if session == nil {
		return
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.idle = append(c.idle, session); len(c.idle) > max(workers, 4) {
		c.idle[0].account(0)
		c.idle = slices.Delete(c.idle, 0, 1)
	}
}

func (c *Compiler) dropIdle() {
	c.mu.Lock()
	defer c.mu.Unlock()
	for _, session := range c.idle {
		session.account(0)
	}
	c.idle = nil
}
