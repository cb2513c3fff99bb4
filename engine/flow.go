package engine

// This file finds the packets that come out of a term, or that get through it,
// by passing sets of packets along the term's own structure. δ leaves a set as
// it is, and no automaton is built. Only ∩, ∖ and ⊕ need one, because they
// compare whole traces.

// pushTerm returns the last packets of t's traces for the inputs in set.
func (s *Store) pushTerm(set, t ref) ref {
	for set != drop && s.kindOf(t) == kindSeq && isAtom(s.node(t).left()) {
		n := s.node(t)
		set, t = s.pushTerm(set, n.left()), n.right()
	}
	switch {
	case set == drop || t == dup:
		return set
	case t.isDiagram():
		return s.push(set, t)
	}
	return s.memo(operation{opPush, set, t}, func() ref { return s.flow(forwards, set, t) })
}

// pullTerm returns the inputs for which t has a trace that ends in set.
func (s *Store) pullTerm(t, set ref) ref {
	switch {
	case set == drop || t == dup:
		return set
	case t.isDiagram():
		return s.pull(t, set)
	}
	return s.memo(operation{opPull, t, set}, func() ref { return s.flow(backwards, set, t) })
}

func isAtom(t ref) bool { return t.isDiagram() || t == dup }

type direction bool

const (
	forwards  direction = true
	backwards direction = false
)

func (s *Store) pushOrPull(dir direction, set, t ref) ref {
	if dir == forwards {
		return s.pushTerm(set, t)
	}
	return s.pullTerm(t, set)
}

// flow pushes or pulls set through a tree other than δ.
func (s *Store) flow(dir direction, set, t ref) ref {
	switch n := *s.node(t); n.kind {
	case kindUnion:
		mark := len(s.scratch)
		for _, operand := range s.edges(n.cases) {
			s.emitOutput(0, s.pushOrPull(dir, set, operand.ref()))
		}
		return s.popUnion(mark)
	case kindSeq:
		first, second := n.left(), n.right()
		if dir == backwards {
			first, second = second, first
		}
		return s.pushOrPull(dir, s.pushOrPull(dir, set, first), second)
	case kindStar:
		all, _ := s.iterate(dir, set, t, drop)
		return all
	case kindIntersect, kindXor, kindDifference:
		if dir == forwards {
			return s.forwardAlgorithm(set, t)
		}
		return s.backwardAlgorithm(t, set)
	default:
		panic(unexpected(n.kind))
	}
}

// roundsBeforeSquaring is how often a star without δ is iterated before its
// closure is computed by squaring instead. It is more than the diameter of any
// real network.
const roundsBeforeSquaring = 1000

// iterate takes set through a star, round by round, and returns all the packets
// that it reaches. If goal is not ⊥, it returns no packets: it only reports
// whether goal has a trace for one of them, and stops as soon as it knows.
func (s *Store) iterate(dir direction, set, star, goal ref) (all ref, found bool) {
	body := s.node(star).left()
	seen := s.newAccumulator(set)
	defer s.release(&seen)
	for round, frontier := 0, set; frontier != drop; round++ {
		if s.reaches(frontier, goal) {
			return drop, true
		}
		if round == roundsBeforeSquaring && !s.hasDup(star) {
			body = s.output(star)
		}
		s.tick(8)
		frontier = s.add(&seen, s.pushOrPull(dir, frontier, body))
	}
	if goal != drop {
		return drop, false
	}
	return s.accumulated(&seen), false
}

// reaches reports whether t has a trace for some input in set.
func (s *Store) reaches(set, t ref) bool {
	for set != drop && s.kindOf(t) == kindSeq {
		n := *s.node(t)
		if s.kindOf(n.left()) == kindStar && n.right().isDiagram() {
			_, found := s.iterate(forwards, set, n.left(), n.right())
			return found
		}
		set, t = s.pushTerm(set, n.left()), n.right()
	}
	switch {
	case set == drop || t == drop:
		return false
	case t.isDiagram():
		return set == skip || s.push(set, t) != drop
	case t == dup || s.kindOf(t) == kindStar:
		return true
	}
	return skip == s.memo(operation{opReaches, set, t}, func() ref {
		if s.reachesTree(set, t) {
			return skip
		}
		return drop
	})
}

func (s *Store) reachesTree(set, t ref) bool {
	if s.kindOf(t) != kindUnion {
		return s.explore(set, t, s.hasOutput)
	}
	for _, operand := range s.edges(s.node(t).cases) {
		if s.reaches(set, operand.ref()) {
			return true
		}
	}
	return false
}
