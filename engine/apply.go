package engine

// apply computes ∪, ∩, ⊕ or ∖ of two diagrams.
func (s *Store) apply(op opcode, p, q ref) ref {
	switch {
	case p == q:
		if op <= opIntersect {
			return p
		}
		return drop
	case p == drop:
		if op == opUnion || op == opXor {
			return q
		}
		return drop
	case q == drop:
		if op == opIntersect {
			return drop
		}
		return p
	}
	if op != opDifference && q < p {
		p, q = q, p
	}
	if (p | q).isPredicate() {
		switch {
		case p == skip && op == opUnion:
			return skip
		case p == skip && op == opIntersect:
			return q
		case q == skip:
			return drop
		}
	}
	o := operation{op, p, q}
	if result, ok := s.cached(o); ok {
		return result
	}
	return s.remember(o, s.applyNodes(op, p, q))
}

func (s *Store) applyNodes(op opcode, p, q ref) ref {
	a, b := s.expand(p, q)
	if (a.flags|b.flags)&changesField == 0 {
		return s.pointwise(op, &a, &b)
	}
	rest := s.apply(op, a.rest, b.rest)
	var assigns list
	if a.assigns|b.assigns != 0 {
		assigns = s.applyLists(op, a.assigns, b.assigns)
	}

	base := len(s.scratch)
	z := s.zipNodes(&a, &b,
		(op == opIntersect || op == opDifference) && a.dropsUnlisted(),
		op == opIntersect && b.dropsUnlisted())
	mark := len(s.scratch)
	for z.more() {
		k, left, right := z.next()
		left, right = s.row(&a, k, left), s.row(&b, k, right)
		if (left|right)&listBit != 0 {
			s.emit(k, s.applyRows(op, k, left, right))
		} else {
			s.emit(k, s.apply(op, left, right))
		}
	}
	result := s.popNode(mark, a.field, assigns, rest)
	s.scratch = s.scratch[:base]
	return result
}

// applyRows combines two rows for k, of which at least one is a list.
func (s *Store) applyRows(op opcode, k key, left, right ref) ref {
	if left&right&listBit != 0 {
		return s.listRow(s.applyLists(op, list(left&^listBit), list(right&^listBit)), k)
	}
	if left == drop || right == drop {
		return s.apply(op, left, right)
	}
	var leftBuffer, rightBuffer [1]edge
	mark := len(s.scratch)
	s.emitCombined(op, s.outputsOf(left, k, &leftBuffer), s.outputsOf(right, k, &rightBuffer))
	return s.popRow(mark, k)
}

func (s *Store) applyLists(op opcode, left, right list) list {
	o := operation{op + opOnLists, ref(left), ref(right)}
	if result, ok := s.cached(o); ok {
		return list(result)
	}
	mark := len(s.scratch)
	s.emitCombined(op, s.edges(left), s.edges(right))
	return list(s.remember(o, ref(s.popList(mark))))
}

// emitCombined combines two lists of outputs, value by value.
func (s *Store) emitCombined(op opcode, left, right []edge) {
	s.tick(len(left) + len(right))
	for len(left) > 0 || len(right) > 0 {
		var k key
		p, q := drop, drop
		if len(right) == 0 || len(left) > 0 && left[0].key() <= right[0].key() {
			k, p, left = left[0].key(), left[0].ref(), left[1:]
		} else {
			k = right[0].key()
		}
		if len(right) > 0 && right[0].key() == k {
			q, right = right[0].ref(), right[1:]
		}
		s.emitOutput(k, s.apply(op, p, q))
	}
}

// emitOutput is like emit, but pushes nothing if r is ⊥.
func (s *Store) emitOutput(k key, r ref) {
	if r != drop {
		s.emit(k, r)
	}
}

// memoApply is apply for callers outside the recursion. It retains a result
// that was expensive to compute: see [Store.memo].
func (s *Store) memoApply(op opcode, p, q ref) ref {
	if p == q || p == drop || q == drop {
		return s.apply(op, p, q)
	}
	if op != opDifference && q < p {
		p, q = q, p
	}
	return s.memo(operation{op, p, q}, func() ref { return s.apply(op, p, q) })
}
