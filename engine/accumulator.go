package engine

import "slices"

// An accumulator is the set of packets that a fixed point has seen. Its root
// node stays outside the store and changes in place, so that a round costs what
// it adds, and leaves behind no copy of a node with an edge for every switch.
type accumulator struct {
	field Field
	cases []edge
	rest  ref
}

func (s *Store) newAccumulator(set ref) accumulator {
	var seen accumulator
	if n := len(s.spare); n > 0 {
		seen.cases, s.spare = s.spare[n-1], s.spare[:n-1]
	}
	s.load(&seen, set)
	return seen
}

func (s *Store) release(seen *accumulator) {
	const maxSpare = 16
	if len(s.spare) < maxSpare {
		s.spare = append(s.spare, seen.cases)
	}
}

func (s *Store) load(seen *accumulator, set ref) {
	n := s.node(set)
	seen.field, seen.cases, seen.rest = n.field, append(seen.cases[:0], s.edges(n.cases)...), n.rest
	if set <= skip {
		seen.rest = set
	}
}

func (s *Store) total(seen *accumulator) ref {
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
		before := s.total(seen)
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

// insertUnlisted merges in, from the back, the count cases whose keys are new.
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
