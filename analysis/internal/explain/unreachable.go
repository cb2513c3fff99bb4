package explain

import (
	"slices"

	"nkpl/analysis/internal/compile"
	"nkpl/analysis/internal/core"
	"nkpl/analysis/internal/encoding"
	"nkpl/analysis/internal/program"
	"nkpl/engine"
)

// An Unreachable says why an expression puts out no packet at all, or none of some
// wanted set.
type Unreachable struct {
	// Blocker is the first part of the expression's sequence that no packet gets
	// past. It is nil if packets get to the end, but none is in the set.
	Blocker *Place
	// Arriving has the packets that get as far as the blocker. It shows only the
	// fields that the blocker looks at, and is nil if those can have any value.
	Arriving *encoding.Diagram
	// Disconnected is the star before the blocker, if the network in it has no way to
	// the blocker from anywhere. That is, a round of the star never turns a packet
	// that is blocked into one that is not.
	Disconnected *Place
	// Path is nil if finding it would take more than [MaxSteps].
	Path *Path
	// Contradiction is set if the expression's own tests let no packet through.
	Contradiction *Contradiction
}

// packetsArrive is the value to panic with if the engine contradicts itself.
const packetsArrive = "explain: the engine finds both that no packet arrives and that some do"

// WhyEmpty explains an expression of a check that has no trace.
func WhyEmpty(s *compile.Session, check *program.Step, side core.NodeID) *Unreachable {
	w := newWalker(s, check, check.MentionedFields())
	return w.unreachable(query{w.side(side), engine.All, engine.All})
}

// FirstBlocker finds only the Blocker of [WhyEmpty], which is much less work.
func FirstBlocker(s *compile.Session, check *program.Step, side core.NodeID) Place {
	w := newWalker(s, check, nil)
	factors := w.factors(w.side(side))
	sets := w.setsBefore(engine.All, factors)
	if len(sets) > len(factors) {
		panic(packetsArrive)
	}
	return factors[len(sets)-1].place()
}

// factors returns the operands of an expression as one flat sequence. It looks
// inside names and nested sequences, for as long as the list stays short.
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

// setsBefore returns the packets that get to each factor, and then those that get to
// the end. It stops at the last set that is not empty.
func (w *walker) setsBefore(start engine.Set, factors []*position) []engine.Set {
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

// A progress says how far some packets get through the factors of a query.
type progress struct {
	// sets has the packets that come to each factor, up to the one that blocks them.
	// blocked is the index of that factor, or the number of factors if packets get to
	// the end.
	sets    []engine.Set
	blocked int
	// wanted has the packets that would get past the blocking factor.
	wanted engine.Set
	// star is the index of the star that should have made a wanted packet, or -1.
	star int
}

func (w *walker) progress(factors []*position, start, goal engine.Set) progress {
	f := progress{sets: w.setsBefore(start, factors), wanted: goal, star: -1}
	if f.blocked = len(f.sets) - 1; f.blocked < len(factors) {
		f.wanted = w.Backward(w.term(factors[f.blocked]))
	} else if w.And(f.sets[f.blocked], goal) != engine.None {
		panic(packetsArrive)
	}
	if f.wanted != engine.None {
		f.star = w.starBefore(factors, f.blocked)
	}
	return f
}

// unreachable explains why no packet gets from a query's start to its goal.
func (w *walker) unreachable(q query) *Unreachable {
	factors := w.factors(q.root)
	all, end := w.progress(factors, q.start, q.goal), &Unreachable{}
	if all.blocked < len(factors) {
		end.Blocker, end.Contradiction = new(factors[all.blocked].place()), w.contradiction(q.root)
	}
	decisive := w.support(all.wanted)
	if arriving := w.forget(all.sets[all.blocked], func(field int) bool { return !slices.Contains(decisive, field) }); arriving != engine.All {
		end.Arriving = new(w.DetachSet(arriving, w.check))
	}

	// In `src ⋅ net⋆ ⋅ @sw=B ⋅ @port=22`, the blocker may be the last test, because
	// packets for other ports do get to B. But the user wants to know what keeps the
	// packets for port 22 from B. So look again, at only the intended inputs.
	f := all
	if intendedInputs := w.And(q.start, w.intendedInputs(q, factors)); intendedInputs != q.start && intendedInputs != engine.None {
		if narrowed := w.progress(factors, intendedInputs, q.goal); narrowed.star >= 0 {
			f = narrowed
		}
	}
	focus, entering := f.blocked, f.sets[f.blocked]
	if f.star >= 0 {
		var isDisconnected bool
		focus = f.star
		if entering, isDisconnected = w.candidates(factors, f); isDisconnected && f.blocked == all.blocked {
			end.Disconnected = new(factors[focus].place())
		}
	}
	if focus < len(factors) {
		w.aim = aim{after: map[*position]engine.Set{}}
		for _, factor := range slices.Backward(factors[:focus]) {
			w.aim.after[factor], entering = entering, w.Pull(w.term(factor), entering)
		}
		input := pack(w.Least(w.fields, w.And(f.sets[0], entering)))
		end.Path = w.followInto(q, factors[focus], input)
	}
	return end
}

func (w *walker) pullAll(factors []*position, set engine.Set) engine.Set {
	for _, factor := range slices.Backward(factors) {
		set = w.Pull(w.term(factor), set)
	}
	return set
}

// starBefore returns the index of the last star before the blocker that assigns a
// field. In `src ⋅ net⋆ ⋅ dst` that is the network. The result is -1 if there is no
// such star, and also if the star has done its job: packets have since passed a test
// of a field that it assigns.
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
