package explain

import (
	"cmp"
	"slices"

	"nkpl/analysis/internal/compile"
	"nkpl/analysis/internal/core"
	"nkpl/analysis/internal/program"
	"nkpl/engine"
)

// MaxContexts bounds the number of different ways in which one side of a check may
// come to a subexpression. Definitions that use each other twice can make that
// number exponential.
const MaxContexts = 2000

// A Target is a subexpression, or the point between two operands of a sequence.
type Target struct {
	// Site is a check or a definition. If it runs several times, as in a loop, every
	// run that the check uses counts.
	Site program.Site
	Node core.NodeID
	// Gap, if positive, is the number of the sequence's operands before the point.
	Gap int
}

// IsIn reports whether step is a run of the target's statement.
func (t Target) IsIn(step *program.Step) bool {
	return step.Index == t.Site.Index && step.Source() == t.Site.Source()
}

// A Flow has the packets at a target. It covers all rounds of the stars around the
// target, and all places where its definition is used. Its sets belong to the
// session.
type Flow struct {
	Arriving, Leaving engine.Set
	// Surviving has those arriving packets that go on to the end. It is valid only if
	// Exact is set. Under ∩, ∖ and ⊕ it is not, because there the whole trace decides
	// whether a packet survives.
	Surviving engine.Set
	Exact     bool
	// Restarts is set if the target is inside a ¬, a quantifier, `forward` or
	// `backward`. Those look at all packets, and not at the ones that arrive. The flow
	// is then that within the operator's operand.
	Restarts bool
}

// A context has what is known about the packets around one use of an expression.
type context struct {
	arriving engine.Set
	// onward are the packets that get from the expression's end to the end of all.
	onward            engine.Set
	inexact, restarts bool
}

// FlowAt returns the flow at a target that one side of a check [Reaches]. It returns
// false if there are more than [MaxContexts] ways to the target.
func FlowAt(s *compile.Session, check *program.Step, side core.NodeID, target Target) (flow Flow, ok bool) {
	f := flowFinder{Session: s, target: target, flow: Flow{Exact: true}, leads: leadingTo(check, target), seen: map[occurrence]bool{}}
	f.pending = []occurrence{{expression{check, side}, context{arriving: engine.All, onward: engine.All}}}
	for len(f.pending) > 0 && f.contexts <= MaxContexts {
		next := f.pending[len(f.pending)-1]
		f.pending = f.pending[:len(f.pending)-1]
		s.Poll()
		f.visit(next.step, next.id, next.context)
	}
	return f.flow, f.contexts <= MaxContexts
}

// Reaches reports whether the target is in a side of a check, or in a definition
// that the side uses.
func Reaches(check *program.Step, side core.NodeID, target Target) bool {
	f := flowFinder{target: target, leads: leadingTo(check, target)}
	return f.holds(check, side)
}

// leadingTo reports, for each definition that a check uses, whether it has the
// target or uses one that does.
func leadingTo(check *program.Step, target Target) map[*program.Step]bool {
	leads := map[*program.Step]bool{}
	if target.IsIn(check) {
		return leads
	}
	var steps []*program.Step
	check.Reach(func(step *program.Step) bool {
		steps = append(steps, step)
		return true
	})
	slices.SortFunc(steps, func(a, b *program.Step) int { return cmp.Compare(a.Order, b.Order) })
	for _, step := range steps {
		leads[step] = target.IsIn(step) || slices.ContainsFunc(step.Refs, func(ref *program.Binding) bool {
			return ref != nil && ref.Kind == program.Policy && leads[ref.Step]
		})
	}
	return leads
}

// An occurrence is an expression in one context.
type occurrence struct {
	expression
	context
}

// A flowFinder walks from a side of a check down to the target, and works out the
// context of each expression on the way.
type flowFinder struct {
	*compile.Session
	target  Target
	flow    Flow
	leads   map[*program.Step]bool
	pending []occurrence
	// seen has the definitions entered so far, and contexts counts the repeats.
	seen     map[occurrence]bool
	contexts int
}

func (f *flowFinder) isTarget(step *program.Step, id core.NodeID) bool {
	return f.target.IsIn(step) && id == f.target.Node
}

// holds reports whether the target is in an expression, or in a definition that it
// uses.
func (f *flowFinder) holds(step *program.Step, id core.NodeID) bool {
	first := step.First(id)
	if f.target.IsIn(step) && first <= f.target.Node && f.target.Node <= id {
		return true
	}
	return len(f.leads) > 0 && slices.ContainsFunc(step.Subtree(id), func(node core.Node) bool {
		// An implicit name is a copy that lowering made, and not a use that the user can see.
		return node.Op() == core.Name && node.Origin() != core.Implicit && f.leads[step.Definition(node)]
	})
}

func (f *flowFinder) visit(step *program.Step, id core.NodeID, c context) {
	if f.isTarget(step, id) && f.target.Gap == 0 {
		f.add(c, f.Term(step, id))
	}
	switch op := step.Nodes[id].Op(); op {
	case core.Drop, core.Skip, core.Dup, core.Test, core.Assign, core.Number, core.Group, core.Union:
	case core.Name:
		f.enter(step.Definition(step.Nodes[id]), c)
	case core.Seq, core.Row:
		f.visitSequence(step, id, c)
		return
	case core.Table:
		f.visitTable(step, id, c)
		return
	case core.Star:
		if f.holds(step, id-1) {
			star := f.Term(step, id)
			c.arriving, c.onward = f.Push(c.arriving, star), f.Pull(star, c.onward)
		}
	case core.Intersect, core.Difference, core.Xor:
		c.inexact, c.onward = true, engine.None
	case core.Not, core.Forward, core.Backward, core.Exists:
		c = context{arriving: engine.All, onward: engine.All, restarts: true}
	default:
		panic(core.Unknown(op))
	}
	for _, operand := range step.Operands(id) {
		if f.holds(step, operand) {
			f.pending = append(f.pending, occurrence{expression{step, operand}, c})
		}
	}
}

func (f *flowFinder) enter(step *program.Step, c context) {
	t, anyContext := occurrence{expression{step, step.Left}, c}, occurrence{expression: expression{step, -1}}
	if !f.leads[step] || f.seen[t] {
		return
	}
	if f.seen[anyContext] {
		f.contexts++
	}
	f.seen[t], f.seen[anyContext], f.pending = true, true, append(f.pending, t)
}

func (f *flowFinder) visitSequence(step *program.Step, id core.NodeID, c context) {
	operands := step.Operands(id)
	gap := 0
	if f.isTarget(step, id) {
		gap = f.target.Gap
	}
	// The sets before operand i are worked out only as far as they are needed.
	arriving, onward := []engine.Set{c.arriving}, []engine.Set{c.onward}
	between := func(from, to int) context {
		for len(arriving) <= from {
			arriving = append(arriving, f.Push(arriving[len(arriving)-1], f.Term(step, operands[len(arriving)-1])))
		}
		for len(onward) <= len(operands)-to {
			onward = append(onward, f.Pull(f.Term(step, operands[len(operands)-len(onward)]), onward[len(onward)-1]))
		}
		return context{arriving[from], onward[len(operands)-to], c.inexact, c.restarts}
	}
	if gap > 0 {
		f.add(between(gap, gap), engine.Skip)
	}
	for i, operand := range operands {
		if f.holds(step, operand) {
			f.pending = append(f.pending, occurrence{expression{step, operand}, between(i, i+1)})
		}
	}
}

// visitTable lets only those packets arrive at a row that no row above it takes.
func (f *flowFinder) visitTable(step *program.Step, id core.NodeID, c context) {
	rows, above := step.Operands(id), 0
	for i, row := range rows {
		if !f.holds(step, row) {
			continue
		}
		var guards []engine.Term
		for ; above < i; above++ {
			guards = append(guards, f.Term(step, step.Guard(rows[above])))
		}
		c.arriving = f.Minus(c.arriving, f.Backward(f.Union(guards...)))
		f.pending = append(f.pending, occurrence{expression{step, row}, c})
	}
}

func (f *flowFinder) add(c context, t engine.Term) {
	f.flow.Arriving = f.Or(f.flow.Arriving, c.arriving)
	f.flow.Leaving = f.Or(f.flow.Leaving, f.Push(c.arriving, t))
	f.flow.Surviving = f.Or(f.flow.Surviving, f.And(c.arriving, f.Pull(t, c.onward)))
	f.flow.Exact = f.flow.Exact && !c.inexact
	f.flow.Restarts = f.flow.Restarts || c.restarts
}
