package engine

import "slices"

// Where neither node can change its field, every binary operation works value
// by value. That is the case at the wide levels of a routing table, so these
// loops are where the time goes.

// step is the recursive step of any binary operation on diagrams.
func (s *Store) step(op opcode, p, q ref) ref {
	switch op {
	case opSeq:
		return s.seq(p, q)
	case opPush:
		return s.push(p, q)
	case opPull:
		return s.pull(p, q)
	}
	return s.apply(op, p, q)
}

// recentResults spares a wide node, whose cases repeat a few rows many times
// over, the search in the store's cache. Its zero entries are right: every
// operation on ⊥ and ⊥ gives ⊥.
type recentResults [16]struct{ left, right, result ref }

func (r *recentResults) slot(left, right ref) int { return int((left + 5*right) % ref(len(r))) }

// pointwise computes an operation on two nodes of which neither moves.
func (s *Store) pointwise(op opcode, a, b *node) ref {
	rest := s.step(op, a.rest, b.rest)
	left, right := s.edges(a.cases), s.edges(b.cases)
	s.tick(1)

	// The keys that one side does not list all give rest if the other side lists
	// none, or if that side's ⊥ decides the result.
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

// emitDriven emits the results for the keys of driver, other than rest. It
// searches other and does not walk it, so a small set meets a large table at
// its own cost. If swapped, driver is the right operand.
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
			known.result = s.step(op, row, otherRow)
			out = s.scratch[mark:] // which may have moved
		}
		out[kept] = makeEdge(e.key(), known.result)
		if known.result != rest {
			kept++
		}
	}
	s.scratch = s.scratch[:mark+kept]
}

// lookUp sets the ref of each edge of out to what table has for that key of keys.
func lookUp(out, keys, table []edge, otherwise ref) {
	out = out[:len(keys)]
	const walkingPays = 16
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
	case n <= walkingPays*len(keys):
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

// emitMerged emits the results for the keys of both sides, other than rest.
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
			known.left, known.right, known.result = p, q, s.step(op, p, q)
			out = s.scratch[mark:] // which may have moved
		}
		out[kept] = makeEdge(k, known.result)
		if known.result != rest {
			kept++
		}
	}
	s.scratch = s.scratch[:mark+kept]
}
