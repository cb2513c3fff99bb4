package explain

import (
	"slices"

	"nkpl/engine"
	"nkpl/internal/analysis/compile"
	"nkpl/internal/analysis/program"
	"nkpl/internal/syntax"
)

// A DeadEnd says why an expression gives no packet, or none in some set.
type DeadEnd struct {
	// Blocker is the first part of the expression's sequence that no packet gets
	// past. It is nil if packets get to the end, but none is in the set.
	Blocker *Place
	// Arriving are the packets that get that far, by the fields that would have
	// to differ. It is nil if that says nothing.
	Arriving *compile.Diagram
	// Astray is the star before the blocker, if from no other packet at all does a
	// round of it make one that would get past.
	Astray *Place
	// Journey is nil if finding it would take more than [MaxSteps].
	Journey *Journey
}

// WhyEmpty explains an expression of a check that has no trace.
func WhyEmpty(s *compile.Session, check *program.Step, side syntax.NodeID) *DeadEnd {
	w := newWalker(s, check, check.MentionedFields())
	return w.deadEnd(query{w.side(side), engine.All, engine.All})
}

// FirstBlocker is only the Blocker of [WhyEmpty].
func FirstBlocker(s *compile.Session, check *program.Step, side syntax.NodeID) Place {
	w := newWalker(s, check, nil)
	factors := w.factors(w.side(side))
	return factors[len(w.arrivals(engine.All, factors))-1].place()
}

// factors returns an expression as a sequence, looking through names as far as
// that keeps it short.
func (w *walker) factors(root *position) []*position {
	const maxOpened = 256
	var factors []*position
	for pending, opened := []*position{root}, 0; len(pending) > 0; {
		p := pending[len(pending)-1]
		pending = pending[:len(pending)-1]
		inner := p
		for ; inner.op() == syntax.Name && opened < maxOpened; opened++ {
			inner = w.body(inner)
		}
		switch {
		case inner.op() == syntax.Seq && opened < maxOpened:
			opened += len(inner.operands)
			for i := range slices.Backward(inner.operands) {
				pending = append(pending, w.nth(inner, i))
			}
		case inner.op() == syntax.Star:
			factors = append(factors, inner)
		default:
			factors = append(factors, p)
		}
	}
	return factors
}

// arrivals returns the packets that get to each factor, and then to the end. It
// stops at the last set that is not empty.
func (w *walker) arrivals(start engine.Set, factors []*position) []engine.Set {
	sets := []engine.Set{start}
	for _, factor := range factors {
		next := w.Push(sets[len(sets)-1], w.term(factor))
		if next == engine.None {
			break
		}
		sets = append(sets, next)
	}
	return sets
}

// deadEnd explains why the answer to a query is no.
func (w *walker) deadEnd(q query) *DeadEnd {
	factors := w.factors(q.root)
	sets := w.arrivals(q.start, factors)
	blocked := len(sets) - 1
	end, wanted := &DeadEnd{}, q.goal
	if blocked < len(factors) {
		end.Blocker, wanted = new(factors[blocked].place()), w.Backward(w.term(factors[blocked]))
	}
	if arriving := w.restrict(sets[blocked], w.support(wanted)); arriving != engine.All {
		end.Arriving = new(w.DetachSet(arriving, w.check))
	}

	focus := w.starBefore(factors, blocked)
	var entering engine.Set
	switch {
	case focus >= 0 && wanted != engine.None:
		if ahead := w.pullAll(factors[focus+1:blocked], wanted); ahead != engine.None {
			wanted = ahead
		}
		star := factors[focus]
		near := w.Pull(w.term(w.body(star)), wanted)
		if w.Minus(near, wanted) == engine.None {
			end.Astray = new(star.place())
		}
		entering = w.furthest(star, w.aim(star, sets[focus], wanted, near))
	case blocked < len(factors):
		focus, entering = blocked, sets[blocked]
	default:
		return end
	}
	input := pack(w.Least(w.fields, w.And(q.start, w.pullAll(factors[:focus], entering))))
	w.bounded(func() { end.Journey = w.travel(q.root, factors[focus], input) })
	return end
}

func (w *walker) pullAll(factors []*position, set engine.Set) engine.Set {
	for _, factor := range slices.Backward(factors) {
		set = w.Pull(w.term(factor), set)
	}
	return set
}

// restrict forgets all fields of a set but some.
func (w *walker) restrict(set engine.Set, kept []int) engine.Set {
	for i, field := range w.fields {
		if !slices.Contains(kept, i) {
			set = w.Exists(field, set)
		}
	}
	return set
}

// starBefore returns the last star before the blocker, which is the network in
// `src ⋅ net⋆ ⋅ dst`, or -1. It is also -1 if packets did get to where the star
// was to take them: if they passed a later test of a field that it assigns.
func (w *walker) starBefore(factors []*position, blocked int) int {
	var tested []int
	for i, factor := range slices.Backward(factors[:blocked]) {
		if set, ok := w.term(factor).Set(); ok && factor.op() != syntax.Star {
			tested = append(tested, w.support(set)...)
		}
		if factor.op() != syntax.Star {
			continue
		}
		assigned := w.assigned(factor)
		if slices.ContainsFunc(tested, func(field int) bool { return assigned[field] }) {
			break
		}
		if slices.Contains(assigned, true) {
			return i
		}
	}
	return -1
}

// aim narrows the packets that enter a star to those that seem meant for goal:
// in the fields that the star leaves alone, such as a destination, they are like
// the packets that a round keeps in goal, or else takes there, or else are there.
// near are the packets that a round takes into goal.
func (w *walker) aim(star *position, entering, goal, near engine.Set) engine.Set {
	assigned := w.assigned(star)
	for _, like := range []engine.Set{w.And(near, goal), near, goal} {
		for i, field := range w.fields {
			if assigned[i] {
				like = w.Exists(field, like)
			}
		}
		if aimed := w.And(entering, like); aimed != engine.None {
			entering = aimed
		}
	}
	return entering
}

// furthest narrows the packets that enter a star to those that get furthest.
func (w *walker) furthest(star *position, entering engine.Set) engine.Set {
	const maxRounds = 1000
	body := w.term(w.body(star))
	layers := []engine.Set{entering}
	for seen := entering; len(layers) <= maxRounds; {
		fresh := w.Minus(w.Push(layers[len(layers)-1], body), seen)
		if fresh == engine.None {
			break
		}
		layers, seen = append(layers, fresh), w.Or(seen, fresh)
	}
	set := layers[len(layers)-1]
	for _, layer := range slices.Backward(layers[:len(layers)-1]) {
		set = w.And(layer, w.Pull(body, set))
	}
	return set
}

// assigned returns, for each field, whether an expression has an assignment to it.
func (w *walker) assigned(p *position) []bool {
	assigned := make([]bool, len(w.names))
	note := func(step *program.Step, fields assignedFields) {
		for field, isAssigned := range fields {
			index, _ := slices.BinarySearch(w.names, step.Fields[field])
			assigned[index] = assigned[index] || isAssigned
		}
	}
	nodes := p.step.Nodes[p.step.First(p.id) : p.id+1]
	note(p.step, findAssigned(p.step.Stmt, nodes))
	seen := map[*program.Step]bool{}
	for _, node := range nodes {
		if node.Op() != syntax.Name {
			continue
		}
		p.step.Refs[node.Value()].Step.Reach(func(step *program.Step) bool {
			if seen[step] {
				return false
			}
			seen[step] = true
			note(step, program.Remember(step.Stmt, func(stmt *syntax.Stmt) assignedFields { return findAssigned(stmt, stmt.Nodes) }))
			return true
		})
	}
	return assigned
}

// assignedFields follows a statement's Fields.
type assignedFields []bool

func findAssigned(stmt *syntax.Stmt, nodes []syntax.Node) assignedFields {
	fields := make(assignedFields, len(stmt.Fields))
	for _, node := range nodes {
		if node.Op() == syntax.Assign {
			fields[node.Field()] = true
		}
	}
	return fields
}
