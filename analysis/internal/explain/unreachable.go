package explain

import (
	"slices"

	"nkpl/analysis/compile"
	"nkpl/analysis/internal/core"
	"nkpl/analysis/program"
	"nkpl/engine"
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
func WhyEmpty(s *compile.Session, check *program.Step, side core.NodeID) *DeadEnd {
	w := newWalker(s, check, check.MentionedFields())
	return w.deadEnd(query{w.side(side), engine.All, engine.All})
}

// FirstBlocker is only the Blocker of [WhyEmpty].
func FirstBlocker(s *compile.Session, check *program.Step, side core.NodeID) Place {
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
		for ; inner.op() == core.Name && opened < maxOpened; opened++ {
			inner = w.body(inner)
		}
		switch {
		case inner.op() == core.Seq && opened+len(inner.operands) <= maxOpened:
			opened += len(inner.operands)
			for i := range slices.Backward(inner.operands) {
				pending = append(pending, w.nth(inner, i))
			}
		case inner.op() == core.Star:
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

// A front is how far some packets get through the factors of a query.
type front struct {
	// sets are the packets at each factor up to the blocked one, which may be the end.
	sets    []engine.Set
	blocked int
	// wanted are the packets that would get past it.
	wanted engine.Set
	// star is the factor that should have made one of them, or -1.
	star int
}

func (w *walker) front(factors []*position, start, goal engine.Set) front {
	f := front{sets: w.arrivals(start, factors), wanted: goal, star: -1}
	if f.blocked = len(f.sets) - 1; f.blocked < len(factors) {
		f.wanted = w.Backward(w.term(factors[f.blocked]))
	}
	if f.wanted != engine.None {
		f.star = w.starBefore(factors, f.blocked)
	}
	return f
}

// deadEnd explains why the answer to a query is no.
func (w *walker) deadEnd(q query) *DeadEnd {
	factors := w.factors(q.root)
	all, end := w.front(factors, q.start, q.goal), &DeadEnd{}
	if all.blocked < len(factors) {
		end.Blocker = new(factors[all.blocked].place())
	}
	decisive := w.support(all.wanted)
	if arriving := w.forget(all.sets[all.blocked], func(field int) bool { return !slices.Contains(decisive, field) }); arriving != engine.All {
		end.Arriving = new(w.DetachSet(arriving, w.check))
	}

	// In `src ⋅ net⋆ ⋅ @sw=B ⋅ @port=22` the blocker may be the last test, and yet
	// the question is what keeps the packets for port 22 from B.
	f := all
	if meant := w.And(q.start, w.meant(q, factors)); meant != q.start && meant != engine.None {
		if narrowed := w.front(factors, meant, q.goal); narrowed.star >= 0 {
			f = narrowed
		}
	}
	focus, entering := f.blocked, f.sets[f.blocked]
	if f.star >= 0 {
		var isAstray bool
		focus = f.star
		if entering, isAstray = w.candidates(factors, f); isAstray && f.blocked == all.blocked {
			end.Astray = new(factors[focus].place())
		}
	}
	if focus < len(factors) {
		input := pack(w.Least(w.fields, w.And(f.sets[0], w.pullAll(factors[:focus], entering))))
		w.bounded(func() { end.Journey = w.travel(q.root, factors[focus], input) })
	}
	return end
}

func (w *walker) pullAll(factors []*position, set engine.Set) engine.Set {
	for _, factor := range slices.Backward(factors) {
		set = w.Pull(w.term(factor), set)
	}
	return set
}

// starBefore returns the last star before the blocker, which is the network in
// `src ⋅ net⋆ ⋅ dst`, or -1. It is also -1 if packets did get to where the star
// was to take them: if they passed a later test of a field that it assigns.
func (w *walker) starBefore(factors []*position, blocked int) int {
	var tested []int
	for i, factor := range slices.Backward(factors[:blocked]) {
		if set, ok := w.term(factor).Set(); ok && factor.op() != core.Star {
			tested = append(tested, w.support(set)...)
		}
		if factor.op() != core.Star {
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
