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
	a, b := s.expand(p, q)
	if (a.flags|b.flags)&changesField == 0 {
		return s.pointwise(opSeq, &a, &b)
	}
	rest := s.seq(a.rest, b.rest)
	base := len(s.scratch)

	// An unlisted value can be assigned in two ways: p assigns it and q then
	// runs on the new value, or p keeps it and q assigns it.
	var assigns list
	if a.assigns|b.assigns != 0 {
		s.emitSeqOutputs(s.edges(a.assigns), &b)
		if a.rest != drop {
			for _, output := range s.edges(b.assigns) {
				s.emitOutput(output.key(), s.seq(a.rest, output.ref()))
			}
		}
		s.mergeCases(base)
		assigns = s.popList(base)
	}

	z := s.zipNodes(&a, &b, a.rest == drop, a.flags&changesField == 0 && b.dropsUnlisted())
	if z.driver == neither && a.assigns != 0 && rest != drop {
		// A value in the result's assigns does not go on to rest by default, so
		// each of them may need a case of its own.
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
			s.emitSeqRow(left, k, right)
			s.emit(k, s.popRow(row, k))
			continue
		}
		s.emit(k, s.seq(left, right))
	}
	result := s.popNode(mark, a.field, assigns, rest)
	s.scratch = s.scratch[:base]
	return result
}

// seqList returns the outputs that come from running b after the given outputs.
// b is q, as [Store.expand] returned it.
func (s *Store) seqList(outputs list, b *node, q ref) list {
	// b is either q's own node or a wrapper at an earlier field. The two give
	// different results, so listBit tells them apart in the cache.
	o := operation{opSeqAssigns, ref(outputs), q}
	if b.rest == q {
		o.b |= listBit
	}
	if result, ok := s.cached(o); ok {
		return list(result)
	}
	mark := len(s.scratch)
	s.emitSeqOutputs(s.edges(outputs), b)
	s.mergeCases(mark)
	return list(s.remember(o, ref(s.popList(mark))))
}

// emitSeqOutputs emits, unsorted, the results of running b after each output.
func (s *Store) emitSeqOutputs(outputs []edge, b *node) {
	s.tick(len(outputs))
	lastOutput, lastRow := drop, drop
	for _, output := range outputs {
		// If this output has the same diagram as the last one, and b sets both
		// to the same list of values, it would only emit duplicates.
		row := s.rowAt(b, output.key())
		if row&listBit == 0 || row != lastRow || output.ref() != lastOutput {
			s.emitSeqRow(output.ref(), output.key(), row)
		}
		lastOutput, lastRow = output.ref(), row
	}
}

// emitSeqRow emits the outputs of k's row, with each diagram q replaced by p⋅q.
func (s *Store) emitSeqRow(p ref, k key, row ref) {
	var buffer [1]edge
	outputs := s.outputsOf(row, k, &buffer)
	s.tick(len(outputs) + 1)
	for _, output := range outputs {
		s.emitOutput(output.key(), s.seq(p, output.ref()))
	}
}

// memoSeq is seq for callers outside the recursion. It retains a result that
// was expensive to compute: see [Store.memo].
func (s *Store) memoSeq(p, q ref) ref {
	if p <= skip || q <= skip {
		return s.seq(p, q)
	}
	return s.memo(operation{opSeq, p, q}, func() ref { return s.seq(p, q) })
}
