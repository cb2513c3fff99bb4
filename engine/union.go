package engine

import "slices"

// fewOperands is how many diagrams are united two at a time. More are united in
// one step, which builds no partial results.
const fewOperands = 4

// popUnion returns the union of the diagrams above mark, whose keys it ignores,
// and pops them.
func (s *Store) popUnion(mark int) ref {
	end := len(s.scratch)
	if end-mark <= fewOperands {
		return s.popPairwise(mark)
	}
	field := noField
	for _, e := range s.scratch[mark:] {
		field = min(field, s.node(e.ref()).field)
	}
	s.tick(end - mark)
	if field == noField {
		return s.popPairwise(mark)
	}

	// Rules that only test the field, and those that only set it, merge by
	// sorting. The others are moved down to mark, those with later fields first.
	later, others := mark, mark
	setters := false
	for i := mark; i < end; i++ {
		e := s.scratch[i]
		n := s.node(e.ref())
		switch {
		case n.field != field:
			s.scratch[others] = s.scratch[later]
			s.scratch[later] = e
			later++
			others++
		case n.dropsUnlisted():
			cases := s.edges(n.cases)
			s.tick(len(cases))
			if len(cases) == 1 {
				s.scratch = append(s.scratch, cases[0])
			} else {
				s.scratch = append(s.scratch, cases...)
			}
		default:
			setters = setters || n.onlySets()
			s.scratch[others] = e
			others++
		}
	}
	s.mergeCases(end)
	tested := s.popNode(end, field, 0, drop)
	s.scratch = s.scratch[:others]

	set := drop
	if setters {
		set = s.takeSetters(later, field)
	}
	result := s.apply(opUnion, s.apply(opUnion, tested, set), s.popPairwise(later))
	return s.apply(opUnion, result, s.popUnion(mark))
}

func (n *node) onlySets() bool { return n.cases == 0 && n.rest == drop }

// takeSetters returns the union of the diagrams above mark that only set the
// field, and puts ⊥ in their places.
func (s *Store) takeSetters(mark int, field Field) ref {
	end := len(s.scratch)
	for i := mark; i < end; i++ {
		if n := s.node(s.scratch[i].ref()); n.onlySets() {
			s.scratch[i] = edge(drop)
			s.scratch = append(s.scratch, s.edges(n.assigns)...)
			s.tick(len(s.edges(n.assigns)))
		}
	}
	s.mergeCases(end)
	return s.popNode(end, field, s.popList(end), drop)
}

// popPairwise is popUnion by a balanced tree of binary unions.
func (s *Store) popPairwise(mark int) ref {
	n := len(s.scratch) - mark
	if n == 0 {
		return drop
	}
	for ; n > 1; n = (n + 1) / 2 {
		for i := range n / 2 {
			both := s.apply(opUnion, s.scratch[mark+2*i].ref(), s.scratch[mark+2*i+1].ref())
			s.scratch[mark+i] = edge(both)
		}
		if n%2 == 1 {
			s.scratch[mark+n/2] = s.scratch[mark+n-1]
		}
	}
	result := s.scratch[mark].ref()
	s.scratch = s.scratch[:mark]
	return result
}

// mergeCases sorts the edges above mark, and unites the rows of equal keys.
func (s *Store) mergeCases(mark int) {
	if len(s.scratch)-mark < 2 {
		return
	}
	s.sortEdges(s.scratch[mark:])
	end, kept := len(s.scratch), mark
	for i := mark; i < end; {
		e, next := s.scratch[i], i+1
		for next < end && s.scratch[next].key() == e.key() {
			next++
		}
		if s.scratch[next-1] != e {
			e = makeEdge(e.key(), s.uniteRows(i, next))
		}
		s.scratch[kept] = e
		kept++
		i = next
	}
	s.scratch = s.scratch[:kept]
}

// uniteRows returns the union of the sorted rows for one key in scratch[from:to].
func (s *Store) uniteRows(from, to int) ref {
	k, mark := s.scratch[from].key(), len(s.scratch)
	hasLists := s.scratch[to-1].ref()&listBit != 0
	var buffer [1]edge
	for i := from; i < to; i++ {
		switch e := s.scratch[i]; {
		case i > from && e == s.scratch[i-1] || e.ref() == drop:
		case hasLists:
			s.scratch = append(s.scratch, s.outputsOf(e.ref(), k, &buffer)...)
		default:
			s.emit(0, e.ref())
		}
	}
	s.tick(len(s.scratch) - mark)
	if hasLists {
		s.mergeCases(mark)
		return s.popRow(mark, k)
	}
	if len(s.scratch)-mark <= fewOperands {
		return s.popPairwise(mark)
	}
	// Without the cache, shared nodes would be united once for each path to them.
	o := operation{op: opUnionAll, a: ref(s.internList(s.scratch[mark:]))}
	if result, ok := s.cached(o); ok {
		s.scratch = s.scratch[:mark]
		return result
	}
	return s.remember(o, s.popUnion(mark))
}

// popDistinctUnion is popUnion for a recursive step, whose keys must be equal.
func (s *Store) popDistinctUnion(mark int) ref {
	s.mergeCases(mark)
	return s.popPairwise(mark)
}

// sortEdges sorts in pieces small enough to poll between.
func (s *Store) sortEdges(edges []edge) {
	const piece = 1 << 15
	for len(edges) > piece {
		s.tick(len(edges))
		// Splitting on the highest bit that differs recurses at most 64 deep.
		var differing edge
		for _, e := range edges {
			differing |= e ^ edges[0]
		}
		if differing == 0 {
			return
		}
		for differing&(differing-1) != 0 {
			differing &= differing - 1
		}
		low := 0
		for i, e := range edges {
			if e&differing == 0 {
				edges[low], edges[i] = e, edges[low]
				low++
			}
		}
		s.sortEdges(edges[:low])
		edges = edges[low:]
	}
	s.tick(len(edges))
	slices.Sort(edges)
}
