package engine

// seq computes p⋅q for two diagrams.
func (s *Store) seq(p, q ref) ref {
	switch {
	case p == drop || q == drop:
		return drop
	case p == skip:
		return q
	case q == skip:
		return p
	case (p | q).isPredicate():
		return s.apply(opIntersect, p, q)
	}
	o := operation{opSeq, p, q}
	if result, ok := s.cached(o); ok {
		return result
	}
	return s.remember(o, s.seqNodes(p, q))
}

func (s *Store) seqNodes(p, q ref) ref {
	a, b := s.views(p, q)
	if (a.flags|b.flags)&moves == 0 {
		return s.pointwise(opSeq, &a, &b)
	}
	rest := s.seq(a.rest, b.rest)
	base := len(s.scratch)

	// An unlisted value is set by p and then meets q, or stays and is set by q.
	var assigns list
	if a.assigns|b.assigns != 0 {
		s.emitThrough(s.edges(a.assigns), &b)
		if a.rest != drop {
			for _, output := range s.edges(b.assigns) {
				s.emitOutput(output.key(), s.seq(a.rest, output.ref()))
			}
		}
		s.mergeCases(base)
		assigns = s.popList(base)
	}

	z := s.zipNodes(&a, &b, a.rest == drop, a.flags&moves == 0 && b.dropsUnlisted())
	if z.driver == neither && a.assigns != 0 && rest != drop {
		// A value that the result assigns can no longer stay by way of rest.
		z.left = s.withKeys(z.left, assigns)
	}
	mark := len(s.scratch)
	for z.more() {
		k, left, right := z.next()
		if left = s.row(&a, k, left); left&listBit != 0 {
			s.emit(k, s.listRow(s.seqList(list(left&^listBit), &b, q), k))
			continue
		}
		if right = s.row(&b, k, right); right&listBit != 0 {
			row := len(s.scratch)
			s.emitAfter(left, k, right)
			s.emit(k, s.popRow(row, k))
			continue
		}
		s.emit(k, s.seq(left, right))
	}
	result := s.popNode(mark, a.field, assigns, rest)
	s.scratch = s.scratch[:base]
	return result
}

// seqList returns the outputs of b, which is a view of q, after the given ones.
func (s *Store) seqList(outputs list, b *node, q ref) list {
	// A node that only stands in for q is told from q itself by listBit.
	o := operation{opSeqAssigns, ref(outputs), q}
	if b.rest == q {
		o.b |= listBit
	}
	if result, ok := s.cached(o); ok {
		return list(result)
	}
	mark := len(s.scratch)
	s.emitThrough(s.edges(outputs), b)
	s.mergeCases(mark)
	return list(s.remember(o, ref(s.popList(mark))))
}

// emitThrough emits, unsorted, what b makes of each output.
func (s *Store) emitThrough(outputs []edge, b *node) {
	s.tick(len(outputs))
	lastOutput, lastRow := drop, drop
	for _, output := range outputs {
		// Values that b sets to the same values would only repeat each other.
		row := s.rowAt(b, output.key())
		if row&listBit == 0 || row != lastRow || output.ref() != lastOutput {
			s.emitAfter(output.ref(), output.key(), row)
		}
		lastOutput, lastRow = output.ref(), row
	}
}

// emitAfter emits the outputs of k's row, each with p before it.
func (s *Store) emitAfter(p ref, k key, row ref) {
	var buffer [1]edge
	outputs := s.outputsOf(row, k, &buffer)
	s.tick(len(outputs) + 1)
	for _, output := range outputs {
		s.emitOutput(output.key(), s.seq(p, output.ref()))
	}
}

// compose is seq as a whole operation.
func (s *Store) compose(p, q ref) ref {
	if p <= skip || q <= skip {
		return s.seq(p, q)
	}
	return s.memo(operation{opSeq, p, q}, func() ref { return s.seq(p, q) })
}
