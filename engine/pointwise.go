package engine

import "slices"

// If neither of two nodes can change its field, every binary operation on them
// works value by value. That is so for the nodes of a routing table that have
// the most cases, so the engine spends most of its time in this file.

// recurse applies a binary operation to two diagrams.
func (s *Store) recurse(op opcode, p, q ref) ref {
	switch op {
	case opSeq:
		return s.seq(p, q)
	case opPush:
		return s.push(p, q)
	case opPull:
		return s.pull(p, q)
	case opUnion, opIntersect, opXor, opDifference:
		return s.apply(op, p, q)
	default:
		panic(unexpected(op))
	}
}

// recentResults is a small cache for the loop over one node's cases. Thousands
// of cases often repeat a few rows, and this is faster than the store's cache.
// It needs no initialisation: a zero entry says that ⊥ and ⊥ give ⊥, which is
// true of every operation.
type recentResults [16]struct{ left, right, result ref }

func (r *recentResults) slot(left, right ref) int { return int((left + 5*right) % ref(len(r))) }

// pointwise computes an operation on two nodes, neither of which changes its field.
func (s *Store) pointwise(op opcode, a, b *node) ref {
	rest := s.recurse(op, a.rest, b.rest)
	left, right := s.edges(a.cases), s.edges(b.cases)
	s.tick(1)

	// One side can drive if the result is rest for every key that it does not
	// list. That is so if the other side lists no keys. It is also so if this
	// side drops unlisted keys, and ⊥ on this side makes the operation's result
	// ⊥.
	annihilates := op != opUnion && op != opXor
	leftDrives := len(right) == 0 || annihilates && a.rest == drop
	rightDrives := len(left) == 0 || annihilates && op != opDifference && b.rest == drop
	mark := len(s.scratch)
	switch {
	case leftDrives && (!rightDrives || len(left) <= len(right)):
		s.emitDriven(op, left, right, b.rest, rest, false)
	case rightDrives:
		s.emitDriven(op, right, left, a.rest, rest, true)
	default:
		s.emitMerged(op, left, right, a.rest, b.rest, rest)
	}
	return s.popNode(mark, a.field, 0, rest)
}

// reserve pushes n edges of no particular value, and returns them.
func (s *Store) reserve(n int) []edge {
	mark := len(s.scratch)
	s.scratch = slices.Grow(s.scratch, n)[:mark+n]
	return s.scratch[mark:]
}

// emitDriven emits the result for each key of driver, unless it equals rest. It
// looks the keys up in other, so a small driver is cheap even if other is a
// large table. If swapped is set, driver is the right operand.
func (s *Store) emitDriven(op opcode, driver, other []edge, otherRest, rest ref, swapped bool) {
	mark := len(s.scratch)
	out := s.reserve(len(driver))
	s.tick(len(driver))
	// Looking up all keys first lets the processor overlap the cache misses.
	lookUp(out, driver, other, otherRest)

	var recent recentResults
	kept := 0
	for i, e := range driver {
		row, otherRow := e.ref(), out[i].ref()
		known := &recent[recent.slot(row, otherRow)]
		if known.left != row || known.right != otherRow {
			known.left, known.right = row, otherRow
			if swapped {
				row, otherRow = otherRow, row
			}
			known.result = s.recurse(op, row, otherRow)
			out = s.scratch[mark:] // the recursion may have reallocated scratch
		}
		out[kept] = makeEdge(e.key(), known.result)
		if known.result != rest {
			kept++
		}
	}
	s.scratch = s.scratch[:mark+kept]
}

// lookUp sets the ref of out[i] to table's row for the key of keys[i], or to
// otherwise if table has none. It indexes table directly if its keys are
// consecutive, scans it if it is not much longer than keys, and else searches
// it.
func lookUp(out, keys, table []edge, otherwise ref) {
	out = out[:len(keys)]
	const maxScanRatio = 16
	switch n := len(table); {
	case n == 0:
		for i := range out {
			out[i] = edge(otherwise)
		}
	case int(table[n-1].key()-table[0].key()) == n-1:
		first := table[0].key()
		for i, e := range keys {
			out[i] = edge(otherwise)
			if at := uint(e.key() - first); at < uint(n) {
				out[i] = table[at]
			}
		}
	case n <= maxScanRatio*len(keys):
		at := 0
		for i, e := range keys {
			for bound := makeEdge(e.key(), 0); at < n-1 && table[at] < bound; {
				at++
			}
			found := table[at]
			if found.key() != e.key() {
				found = edge(otherwise)
			}
			out[i] = found
		}
	default:
		for i, e := range keys {
			out[i] = edge(otherwise)
			if row := seek(&table, e.key()); row != absent {
				out[i] = edge(row)
			}
		}
	}
}

// emitMerged emits the result for each key of either side, unless it equals rest.
func (s *Store) emitMerged(op opcode, left, right []edge, leftRest, rightRest, rest ref) {
	mark := len(s.scratch)
	out := s.reserve(len(left) + len(right))
	s.tick(len(out))

	var recent recentResults
	kept := 0
	for i, j := 0, 0; i < len(left) || j < len(right); {
		var k key
		p, q := leftRest, rightRest
		if j == len(right) || i < len(left) && left[i].key() <= right[j].key() {
			k, p = left[i].key(), left[i].ref()
			i++
		} else {
			k = right[j].key()
		}
		if j < len(right) && right[j].key() == k {
			q = right[j].ref()
			j++
		}
		known := &recent[recent.slot(p, q)]
		if known.left != p || known.right != q {
			known.left, known.right, known.result = p, q, s.recurse(op, p, q)
			out = s.scratch[mark:] // the recursion may have reallocated scratch
		}
		out[kept] = makeEdge(k, known.result)
		if known.result != rest {
			kept++
		}
	}
	s.scratch = s.scratch[:mark+kept]
}
