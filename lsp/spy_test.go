package lsp

import (
	"context"
	"sync"
	"time"

	"nkpl/analysis/compile"
	"nkpl/analysis/program"
	"nkpl/analysis/verdict"
	"nkpl/internal/fakeeditor"
)

// A spy watches what the server asks of the engine.
type spy struct {
	t fakeeditor.TB

	mu       sync.Mutex
	running  int
	decided  int
	compiler *compile.Compiler
	wrap     func(context.Context) context.Context
	changed  chan struct{}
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

func (s *spy) decide(ctx context.Context, plan *compile.Plan, check *program.Step) (*verdict.Verdict, error) {
	wrapped := ctx
	s.update(func() {
		if s.running, s.compiler = s.running+1, plan.Compiler; s.wrap != nil {
			wrapped = s.wrap(ctx)
		}
	})
	v, err := verdict.Decide(wrapped, plan, check)
	s.update(func() {
		if s.running--; ctx.Err() == nil {
			s.decided++
		}
	})
	return v, err
}

// awaitRunning waits until exactly n checks are in the engine.
func (s *spy) awaitRunning(n int) {
	s.t.Helper()
	for deadline := time.After(fakeeditor.Patience); ; {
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

func (s *spy) unitsBuilt() (n int64) {
	s.update(func() { n = s.compiler.UnitsBuilt() })
	return n
}
