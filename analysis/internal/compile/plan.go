package compile

import (
	"context"
	"errors"
	"sync"
	"sync/atomic"

	"nkpl/analysis/internal/program"
	"nkpl/engine"
	"nkpl/syntax"
)

// A Plan is a program together with a compiler and the program's field orders. It is
// safe for concurrent use.
//
// The statements that run, such as checks, have a shared order, so that they can
// share their work. Each statement also has its own order, which is the one that it
// would have if no other ran. That is for a statement that the shared order does not
// suit, and for a definition that nothing runs.
type Plan struct {
	*Compiler
	Program *program.Program
	shared  func() (*fieldOrder, scope)
	own     sync.Map // from *core.Stmt to *ownOrder
}

// An ownOrder is the order of one statement, for all the times that it runs.
type ownOrder struct {
	*fieldOrder
	// round is the round of [Plan.With] in which a run last finished. The next run
	// starts with that.
	round atomic.Int32
}

// Plan returns the plan for a program. It does no work until it is used.
func (c *Compiler) Plan(p *program.Program) *Plan {
	return &Plan{Compiler: c, Program: p, shared: sync.OnceValues(func() (*fieldOrder, scope) {
		running := scopeOf(p, func(step *program.Step) bool {
			return step.Kind == syntax.Check || step.Kind == syntax.Print || step.Kind == syntax.Graphviz
		})
		return chooseOrder(p, running, c.options.FieldOrder), running
	})}
}

// FieldOrder returns the shared order, from the root of the diagrams down. It has
// the fields that the statements which run can reach.
func (p *Plan) FieldOrder() []string {
	order, _ := p.shared()
	return order.names
}

// OwnFieldOrder returns the own order of an unblocked step's statement. Beside the
// step's key and the options, this and [Plan.FieldOrder] decide if it meets a limit.
func (p *Plan) OwnFieldOrder(step *program.Step) []string { return p.ownOrder(step).names }

func (p *Plan) ownOrder(step *program.Step) *ownOrder {
	own, ok := p.own.Load(step.Stmt)
	if !ok {
		runs := scopeOf(p.Program, func(other *program.Step) bool { return other.Stmt == step.Stmt })
		own, _ = p.own.LoadOrStore(step.Stmt, &ownOrder{fieldOrder: chooseOrder(p.Program, runs, p.options.FieldOrder)})
	}
	return own.(*ownOrder)
}

// errOutgrown ends an attempt that has used its allowance.
var errOutgrown = errors.New("another field order is to be tried")

// With calls f with a session in which to work on an unblocked step, within the time
// and memory limits. If a limit is reached or ctx ends, it stops f in the middle of
// an engine operation, and returns the cause: see [IsLimit].
//
// f may be stopped and called again from the start: in another field order, or if
// memory runs out only because other work holds some. No engine handle may be kept
// after f returns.
func (p *Plan) With(ctx context.Context, step *program.Step, f func(*Session)) error {
	shared, running := p.shared()
	a := &attempt{Plan: p, step: step, timeout: p.options.Timeout, isChoosing: running.has[step.Order]}
	if !a.isChoosing {
		a.round = 1
	} else if own, ok := p.own.Load(step.Stmt); ok {
		a.round = own.(*ownOrder).round.Load()
	}
	// Nobody can tell in advance which order is better. So the two take turns, each
	// with more memory than the other had, until one finishes or meets the limit.
	for {
		if a.order = shared; a.round%2 == 1 {
			a.order = p.ownOrder(step).fieldOrder
		}
		switch err := a.with(ctx, step, isLarge(step), f); {
		case err == nil:
			if a.round > 0 {
				p.ownOrder(step).round.Store(a.round)
			}
			return nil
		case errors.Is(err, errOutgrown):
			// A unit that this step waited for may have had another step's allowance.
			if a.isChoosing && a.hasOtherOrder() {
				a.round++
			}
		case a.isChoosing && errors.Is(err, engine.ErrMemory) && a.hasOtherOrder():
			a.round, a.isChoosing = a.round+1, false
		default:
			return err
		}
	}
}

// hasOtherOrder reports whether the step's two orders differ in its fields.
func (a *attempt) hasOtherOrder() bool {
	if a.nodes == 0 {
		shared, _ := a.shared()
		own := a.ownOrder(a.step)
		a.ordersDiffer = !shared.canCopy(own.fieldOrder, own.sorted(a.step.MentionedFields()))
		a.step.Reach(func(reached *program.Step) bool {
			a.nodes += int64(len(reached.Nodes))
			return true
		})
	}
	return a.ordersDiffer
}

// mayGrow reports whether a session may add so many bytes before the other order gets
// its turn. An ordinary network needs less than the first round allows.
func (a *attempt) mayGrow(bytes int64) bool {
	const least, perNode = 8 << 20, 64
	bytes >>= 2 * a.round
	return bytes <= least || !a.isChoosing || !a.hasOtherOrder() || bytes <= least+perNode*a.nodes
}
