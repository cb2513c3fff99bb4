package explain

import (
	"cmp"
	"slices"

	"nkpl/analysis/compile"
	"nkpl/analysis/program"
	"nkpl/engine"
	"nkpl/syntax"
)

// MaxContexts bounds the different ways in which one side of a check may come
// to a subexpression. Names can make them exponentially many.
const MaxContexts = 2000

// A Target is a subexpression, or the point between two operands of a sequence.
type Target struct {
	// Site is a check or a definition. Every run of it that a check reaches counts.
	Site program.Site
	Node syntax.NodeID
	// Gap, if positive, is the number of the sequence's operands before the point.
	Gap int
}

// IsIn reports whether step is a run of the target's statement.
func (t Target) IsIn(step *program.Step) bool {
	return step.Index == t.Site.Index && step.Source() == t.Site.Source()
}

// A Flow is the packets at a target, over all rounds of the stars around it and
// all the places where its definition is used. Its sets belong to the session.
type Flow struct {
	Arriving, Leaving engine.Set
	// Surviving are those of the arriving packets that go on to the end. It holds
	// only if Exact is set: under ∩, ∖ and ⊕, survival depends on the whole trace.
	Surviving engine.Set
	Exact     bool
	// Restarts is set if the flow starts from all packets at some ¬, quantifier,
	// `forward` or `backward`, and ends with that operator's operand.
	Restarts bool
}

// A context is what surrounds an expression.
type context struct {
	arriving engine.Set
	// onward are the packets that get from the expression's end to the end of all.
	onward            engine.Set
	inexact, restarts bool
}

// FlowAt returns the flow at a target that one side of a check [Reaches]. It
// fails beyond [MaxContexts].
func FlowAt(s *compile.Session, check *program.Step, side syntax.NodeID, target Target) (flow Flow, ok bool) {
	f := flowFinder{Session: s, target: target, flow: Flow{Exact: true}, leads: leadingTo(check, target), seen: map[task]bool{}}
	f.pending = []task{{expression{check, side}, context{arriving: engine.All, onward: engine.All}}}
	for len(f.pending) > 0 && f.contexts <= MaxContexts {
		next := f.pending[len(f.pending)-1]
		f.pending = f.pending[:len(f.pending)-1]
		s.Poll()
		f.visit(next.step, next.id, next.context)
	}
	return f.flow, f.contexts <= MaxContexts
}

// Reaches reports whether a side of a check holds the target, names expanded.
func Reaches(check *program.Step, side syntax.NodeID, target Target) bool {
	f := flowFinder{target: target, leads: leadingTo(check, target)}
	return f.holds(check, side)
}

// leadingTo returns the steps on the way from a check to the runs of a target.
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

type task struct {
	expression
	context
}

type flowFinder struct {
	*compile.Session
	target  Target
	flow    Flow
	leads   map[*program.Step]bool
	pending []task
	// seen has the definitions entered so far, and contexts counts the repeats.
	seen     map[task]bool
	contexts int
}

// holds reports whether an expression holds the target, names expanded.
func (f *flowFinder) holds(step *program.Step, id syntax.NodeID) bool {
	first := step.First(id)
	if f.target.IsIn(step) && first <= f.target.Node && f.target.Node <= id {
		return true
	}
	return len(f.leads) > 0 && slices.ContainsFunc(step.Nodes[first:id+1], func(node syntax.Node) bool {
		return node.Op() == syntax.Name && f.leads[step.Refs[node.Value()].Step]
	})
}

func (f *flowFinder) visit(step *program.Step, id syntax.NodeID, c context) {
	if f.target.IsIn(step) && id == f.target.Node && f.target.Gap == 0 {
		f.add(c, f.Term(step, id))
	}
	switch op := step.Nodes[id].Op(); {
	case op == syntax.Name:
		f.enter(definition(step, id), c)
		return
	case op == syntax.Seq:
		f.visitSequence(step, id, c)
		return
	case op == syntax.Star && f.holds(step, id-1):
		star := f.Term(step, id)
		c.arriving, c.onward = f.Push(c.arriving, star), f.Pull(star, c.onward)
	case isBoolean(op):
		c.inexact, c.onward = true, engine.None
	case op != syntax.Union && op != syntax.Paren:
		c = context{arriving: engine.All, onward: engine.All, restarts: true}
	}
	for _, operand := range step.Operands(id) {
		if f.holds(step, operand) {
			f.pending = append(f.pending, task{expression{step, operand}, c})
		}
	}
}

func (f *flowFinder) enter(step *program.Step, c context) {
	t, anyhow := task{expression{step, step.Left}, c}, task{expression: expression{step, -1}}
	if !f.leads[step] || f.seen[t] {
		return
	}
	if f.seen[anyhow] {
		f.contexts++
	}
	f.seen[t], f.seen[anyhow], f.pending = true, true, append(f.pending, t)
}

func (f *flowFinder) visitSequence(step *program.Step, id syntax.NodeID, c context) {
	operands := step.Operands(id)
	gap := 0
	if f.target.IsIn(step) && id == f.target.Node {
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
			f.pending = append(f.pending, task{expression{step, operand}, between(i, i+1)})
		}
	}
}

func (f *flowFinder) add(c context, t engine.Term) {
	f.flow.Arriving = f.Or(f.flow.Arriving, c.arriving)
	f.flow.Leaving = f.Or(f.flow.Leaving, f.Push(c.arriving, t))
	f.flow.Surviving = f.Or(f.flow.Surviving, f.And(c.arriving, f.Pull(t, c.onward)))
	f.flow.Exact = f.flow.Exact && !c.inexact
	f.flow.Restarts = f.flow.Restarts || c.restarts
}
