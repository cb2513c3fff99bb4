package explain

import (
	"slices"

	"nkpl/analysis/internal/core"
	"nkpl/analysis/internal/program"
	"nkpl/engine"
)

// When no packet arrives, there are many that could be shown, and most say little.
// In `@sw=A ⋅ net⋆ ⋅ @sw=B`, a packet that is addressed to C is not meant to get to
// B. This file chooses a packet that seems meant to arrive.

// intendedInputs returns the inputs that could pass what follows the last star. It
// looks only at the fields that nothing assigns, since the others may change on the
// way.
func (w *walker) intendedInputs(q query, factors []*position) engine.Set {
	for i, factor := range slices.Backward(factors) {
		if factor.op() == core.Star {
			assigned := w.assigned(q.root)
			return w.forget(w.pullAll(factors[i+1:], q.goal), func(field int) bool { return assigned[field] })
		}
	}
	return engine.All
}

// candidates returns the packets that are best followed into the star of f. It also
// reports whether the star is disconnected from the wanted packets, which means that
// one round turns no other packet into one of them.
func (w *walker) candidates(factors []*position, f progress) (entering engine.Set, isDisconnected bool) {
	star, wanted := factors[f.star], f.wanted
	if ahead := w.pullAll(factors[f.star+1:f.blocked], wanted); ahead != engine.None {
		wanted = ahead
	}
	near := w.Pull(w.term(w.body(star)), wanted)
	return w.furthest(star, w.preferIntended(star, f.sets[f.star], wanted, near)), w.Minus(near, wanted) == engine.None
}

// preferIntended narrows the packets that enter a star to those that seem meant for
// goal. near has the packets that one round takes into goal.
//
// It compares only the fields that the star never assigns, such as a destination. It
// prefers packets that agree in those with one that a round keeps inside goal, then
// with one that a round takes there, and then with one that is there.
func (w *walker) preferIntended(star *position, entering, goal, near engine.Set) engine.Set {
	assigned := w.assigned(star)
	for _, like := range []engine.Set{w.And(near, goal), near, goal} {
		like = w.forget(like, func(field int) bool { return assigned[field] })
		if narrowed := w.And(entering, like); narrowed != engine.None {
			entering = narrowed
		}
	}
	return entering
}

// furthest narrows the packets that enter a star to those that take the most rounds
// before they come to nothing new.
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
	note := func(step *program.Step, fields core.Assigned) {
		for field, isAssigned := range fields {
			index, _ := slices.BinarySearch(w.names, step.Fields[field])
			assigned[index] = assigned[index] || isAssigned
		}
	}
	nodes := p.step.Subtree(p.id)
	note(p.step, p.step.AssignedBy(nodes))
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
			note(step, core.Memo(step.Stmt, core.AssignedIn))
			return true
		})
	}
	return assigned
}
