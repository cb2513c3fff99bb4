package engine

import "slices"

// An accumulator is the growing set of packets that a fixed-point iteration has
// seen. Its root node is kept outside the store and is changed in place. The
// root often has an edge for every switch, so interning a new one in each round
// would take time and memory for the whole network, however little the round
// added.
type accumulator struct {
	field Field
	cases []edge
	rest  ref
}

func (s *Store) newAccumulator(set ref) accumulator {
	var seen accumulator
	if n := len(s.spareCases); n > 0 {
		seen.cases, s.spareCases = s.spareCases[n-1], s.spareCases[:n-1]
	}
	s.load(&seen, set)
	return seen
}

func (s *Store) release(seen *accumulator) {
	const maxSpare = 16
	if len(s.spareCases) < maxSpare {
		s.spareCases = append(s.spareCases, seen.cases)
	}
}

// load replaces the accumulator's contents with set.
func (s *Store) load(seen *accumulator, set ref) {
	n := s.node(set)
	seen.field, seen.cases, seen.rest = n.field, append(seen.cases[:0], s.edges(n.cases)...), n.rest
	if set <= skip {
		seen.rest = set
	}
}

// accumulated returns the accumulator's contents as a diagram in the store.
func (s *Store) accumulated(seen *accumulator) ref {
	mark := len(s.scratch)
	s.scratch = append(s.scratch, seen.cases...)
	return s.popNode(mark, seen.field, 0, seen.rest)
}

// add puts set in the accumulator, and returns the part of it that is new.
func (s *Store) add(seen *accumulator, set ref) ref {
	if set == drop {
		return drop
	}
	n := *s.node(set)
	if n.field != seen.field || n.rest != drop || set == skip {
		before := s.accumulated(seen)
		s.load(seen, s.apply(opUnion, before, set))
		return s.apply(opDifference, set, before)
	}

	mark, unlisted, cases := len(s.scratch), 0, s.edges(n.cases)
	for _, e := range cases {
		i := search(seen.cases, e.key())
		if i == len(seen.cases) || seen.cases[i].key() != e.key() {
			s.emit(e.key(), s.apply(opDifference, e.ref(), seen.rest))
			unlisted++
		} else if fresh := s.apply(opDifference, e.ref(), seen.cases[i].ref()); fresh != drop {
			seen.cases[i] = makeEdge(e.key(), s.apply(opUnion, seen.cases[i].ref(), fresh))
			s.emit(e.key(), fresh)
		}
	}
	if unlisted > 0 {
		s.insertUnlisted(seen, cases, unlisted)
	}
	if slices.Equal(s.scratch[mark:], cases) {
		s.scratch = s.scratch[:mark]
		return set
	}
	return s.popNode(mark, n.field, 0, drop)
}

// insertUnlisted adds those of the cases whose keys the accumulator does not
// list yet. There are count of them. It merges from the back, so that each old
// case moves at most once.
func (s *Store) insertUnlisted(seen *accumulator, cases []edge, count int) {
	old := len(seen.cases)
	seen.cases = slices.Grow(seen.cases, count)[:old+count]
	for i := len(cases) - 1; count > 0; i-- {
		e := cases[i]
		at := search(seen.cases[:old], e.key())
		if at < old && seen.cases[at].key() == e.key() {
			continue
		}
		copy(seen.cases[at+count:], seen.cases[at:old])
		count--
		seen.cases[at+count] = makeEdge(e.key(), s.apply(opUnion, seen.rest, e.ref()))
		old = at
	}
}
