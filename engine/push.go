package engine

// push returns the outputs of the diagram p for the inputs in set.
func (s *Store) push(set, p ref) ref {
	if set == drop || p == skip {
		return set
	}
	if p.isPredicate() {
		return s.apply(opIntersect, set, p)
	}
	o := operation{opPush, set, p}
	if result, ok := s.cached(o); ok {
		return result
	}
	return s.remember(o, s.pushNodes(set, p))
}

func (s *Store) pushNodes(set, p ref) ref {
	a, b := s.expand(set, p)
	if b.flags&changesField == 0 {
		return s.pointwise(opPush, &a, &b)
	}
	rest := s.push(a.rest, b.rest)
	base := len(s.scratch)
	z := s.zipNodes(&a, &b, a.rest == drop, b.dropsUnlisted())
	mark := len(s.scratch)
	for z.more() {
		k, inputs, row := z.next()
		if inputs == absent {
			inputs = a.rest
		}
		if row = s.row(&b, k, row); row&listBit != 0 {
			s.emitPushed(inputs, list(row&^listBit))
			if rest != drop {
				s.emit(k, drop) // list k, or it would get the default, rest
			}
			continue
		}
		s.emit(k, s.push(inputs, row))
	}
	s.emitPushed(a.rest, b.assigns)
	if rest != drop {
		s.emitKept(mark, rest, &a, &b)
	}
	s.mergeCases(mark)
	result := s.popNode(mark, a.field, 0, rest)
	s.scratch = s.scratch[:base]
	return result
}

func (s *Store) emitPushed(inputs ref, outputs list) {
	if inputs == drop {
		return
	}
	edges := s.edges(outputs)
	s.tick(len(edges))
	for _, output := range edges {
		s.emitOutput(output.key(), s.push(inputs, output.ref()))
	}
}

// emitKept emits rest for each value above mark that neither node lists. Such a
// value was reached by an assignment, but it is also the output for inputs that
// already had it and kept it.
func (s *Store) emitKept(mark int, rest ref, a, b *node) {
	for i, end := mark, len(s.scratch); i < end; i++ {
		k := s.scratch[i].key()
		if find(s.edges(a.cases), k) == absent && find(s.edges(b.cases), k) == absent && find(s.edges(b.assigns), k) == absent {
			s.emit(k, rest)
		}
	}
}

// pull returns the inputs for which the diagram p has an output in set.
func (s *Store) pull(p, set ref) ref {
	if set == drop || p == skip {
		return set
	}
	if p.isPredicate() {
		return s.apply(opIntersect, p, set)
	}
	o := operation{opPull, p, set}
	if result, ok := s.cached(o); ok {
		return result
	}
	return s.remember(o, s.pullNodes(p, set))
}

func (s *Store) pullNodes(p, set ref) ref {
	a, b := s.expand(p, set)
	if a.flags&changesField == 0 {
		return s.pointwise(opPull, &a, &b)
	}
	assigned := s.pullOutputs(a.assigns, &b)
	rest := s.apply(opUnion, assigned, s.pull(a.rest, b.rest))
	base := len(s.scratch)
	z := s.zipNodes(&a, &b, a.rest == drop, false)
	mark := len(s.scratch)
	for z.more() {
		k, row, wanted := z.next()
		if wanted == absent {
			wanted = b.rest
		}
		switch {
		case row == absent && find(s.edges(a.assigns), k) != absent:
			s.emit(k, assigned)
		case row == absent:
			s.emit(k, s.apply(opUnion, assigned, s.pull(a.rest, wanted)))
		case row&listBit != 0:
			s.emit(k, s.pullOutputs(list(row&^listBit), &b))
		default:
			s.emit(k, s.pull(row, wanted))
		}
	}
	result := s.popNode(mark, a.field, 0, rest)
	s.scratch = s.scratch[:base]
	return result
}

// pullOutputs returns the packets, over the later fields, for which one of the
// outputs gives a packet in the set b.
func (s *Store) pullOutputs(outputs list, b *node) ref {
	mark, edges := len(s.scratch), s.edges(outputs)
	s.tick(len(edges))
	for _, output := range edges {
		s.emitOutput(0, s.pull(output.ref(), s.rowAt(b, output.key())))
	}
	return s.popDistinctUnion(mark)
}
