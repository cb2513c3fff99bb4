package explain

import (
	"slices"

	"nkpl/analysis/internal/core"
	"nkpl/analysis/program"
	"nkpl/engine"
)

// Of the many packets that fail to arrive, this file picks the one to follow.

// meant returns the inputs that suit what follows the last star, in the fields
// that nothing assigns.
func (w *walker) meant(q query, factors []*position) engine.Set {
	for i, factor := range slices.Backward(factors) {
		if factor.op() == core.Star {
			assigned := w.assigned(q.root)
			return w.forget(w.pullAll(factors[i+1:], q.goal), func(field int) bool { return assigned[field] })
		}
	}
	return engine.All
}

// candidates returns the packets that are best followed into the front's star,
// and whether no round of it makes a wanted packet of any other.
func (w *walker) candidates(factors []*position, f front) (entering engine.Set, isAstray bool) {
	star, wanted := factors[f.star], f.wanted
	if ahead := w.pullAll(factors[f.star+1:f.blocked], wanted); ahead != engine.None {
		wanted = ahead
	}
	near := w.Pull(w.term(w.body(star)), wanted)
	return w.furthest(star, w.aim(star, f.sets[f.star], wanted, near)), w.Minus(near, wanted) == engine.None
}

// aim narrows the packets that enter a star to those that seem meant for goal:
// in the fields that the star leaves alone, such as a destination, they are like
// the packets that a round keeps in goal, or else takes there, or else are there.
// near are the packets that a round takes into goal.
func (w *walker) aim(star *position, entering, goal, near engine.Set) engine.Set {
	assigned := w.assigned(star)
	for _, like := range []engine.Set{w.And(near, goal), near, goal} {
		like = w.forget(like, func(field int) bool { return assigned[field] })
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
	nodes := p.step.Subtree(p.id)
	note(p.step, findAssigned(p.step.Stmt, nodes))
	seen := map[*program.Step]bool{}
	for _, node := range nodes {
		if node.Op() != core.Name {
			continue
		}
		p.step.Definition(node).Reach(func(step *program.Step) bool {
			if seen[step] {
				return false
			}
			seen[step] = true
			note(step, core.Memo(step.Stmt, func(stmt *core.Stmt) assignedFields { return findAssigned(stmt, stmt.Nodes) }))
			return true
		})
	}
	return assigned
}

// assignedFields follows a statement's Fields.
type assignedFields []bool

func findAssigned(stmt *core.Stmt, nodes []core.Node) assignedFields {
	fields := make(assignedFields, len(stmt.Fields))
	for _, node := range nodes {
		if node.Op() == core.Assign {
			fields[node.Field()] = true
		}
	}
	return fields
}
