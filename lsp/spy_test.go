package lsp

import (
	"context"
	"sync"
	"time"

	"nkpl/internal/fakeeditor"
)

// A spy counts the checks that the server runs.
type spy struct {
	t fakeeditor.TB

	mu      sync.Mutex
	running int
	decided int
	wrap    func(context.Context) context.Context // if set, replaces the context of each check
	changed chan struct{}
}

func newSpy(t fakeeditor.TB) *spy { return &spy{t: t, changed: make(chan struct{}, 1)} }

func (s *spy) update(f func()) {
	s.mu.Lock()
	defer s.mu.Unlock()
	f()
	select {
	case s.changed <- struct{}{}:
	default:
	}
}

// observe is the workspace's Observer.
func (s *spy) observe(ctx context.Context) (context.Context, func()) {
	wrapped := ctx
	s.update(func() {
		if s.running++; s.wrap != nil {
			wrapped = s.wrap(ctx)
		}
	})
	return wrapped, func() {
		s.update(func() {
			if s.running--; ctx.Err() == nil {
				s.decided++
			}
		})
	}
}

// awaitRunning waits until exactly n checks are in the engine.
func (s *spy) awaitRunning(n int) {
	s.t.Helper()
	for deadline := time.After(fakeeditor.Timeout); ; {
		s.mu.Lock()
		running := s.running
		s.mu.Unlock()
		if running == n {
			return
		}
		select {
		case <-s.changed:
		case <-deadline:
			s.t.Fatalf("%d checks are running, not %d", running, n)
		}
	}
}

// expectDecided fails the test unless n verdicts were reached since its last call.
func (s *spy) expectDecided(n int) {
	s.t.Helper()
	var decided int
	s.update(func() { decided, s.decided = s.decided, 0 })
	if decided != n {
		s.t.Fatalf("%d checks were verified, not %d", decided, n)
	}
}
