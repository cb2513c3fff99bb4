package engine

import "slices"

// A Field is a level of the diagrams: smaller fields are nearer the root.
// It must not exceed MaxField.
type Field uint16

// MaxField is the last field.
const MaxField Field = noField - 1

const noField Field = 1<<16 - 1

// A ref is a handle: a node's index, below two bits that save reading the node.
type ref uint32

const (
	drop ref = 0
	skip ref = 1
	dup      = 2 | treeBit

	// writesBit marks a diagram that is not a predicate.
	writesBit ref = 1 << 30
	// treeBit marks a term that is not a diagram.
	treeBit ref = 1 << 31
	// listBit marks a row that is a list. Rows never hold trees.
	listBit = treeBit

	indexMask = writesBit - 1
)

func (r ref) isDiagram() bool   { return r&treeBit == 0 }
func (r ref) isPredicate() bool { return r&(treeBit|writesBit) == 0 }

// A node of a diagram says what becomes of one field. An input value listed in
// cases has that case's row. Any other value may be set to each value in
// assigns, and unless it is one of those, may also stay and go on to rest.
//
// A row lists the output values, each with the diagram for the later fields.
// It is either listBit with a list of those, or just a diagram, which means
// that the value stays. So a set of packets needs no representation of its own.
//
// Invariants, which together make diagrams canonical:
//
//  1. Lists are sorted by key, without repeats.
//  2. Children have later fields.
//  3. No list of outputs has ⊥ as a child.
//  4. A row that is empty, or only lets the value stay, is not a list.
//  5. No case has the row that its value would have if it were not listed.
//  6. cases and assigns are not both empty.
//
// Trees use the same struct: see tree.go.
type node struct {
	field          Field
	kind           kind
	flags          flags
	cases, assigns list
	rest           ref
}

type flags uint8

const (
	// moves marks a diagram node that can change its own field.
	moves flags = 1 << iota
	// hasDup marks a tree that contains δ.
	hasDup
)

// A key is a value in 32 bits. Small values are offset, which keeps their order.
// Wide ones are numbered as they come.
type key uint32

const (
	smallValues      = 1 << 30
	firstWideKey key = 2 * smallValues
)

func (s *Store) key(value int64) key {
	if -smallValues <= value && value < smallValues {
		return key(value + smallValues)
	}
	for store := s; store != nil; store = store.parent {
		if k, ok := store.wideKeys[value]; ok {
			return k
		}
	}
	s.charge(memoEntryBytes)
	if s.wideKeys == nil {
		s.wideKeys = map[int64]key{}
	}
	k := firstWideKey + key(len(s.wideValues))
	s.wideKeys[value], s.wideValues = k, append(s.wideValues, value)
	return k
}

func (s *Store) value(k key) int64 {
	if k < firstWideKey {
		return int64(k) - smallValues
	}
	return s.wideValues[k-firstWideKey]
}

// An edge is a key above a ref, so that edges sort by key as plain integers.
type edge uint64

func makeEdge(k key, r ref) edge { return edge(k)<<32 | edge(r) }
func (e edge) key() key          { return key(e >> 32) }
func (e edge) ref() ref          { return ref(e) }

// search returns the index of the first edge whose key is at least k.
func search(edges []edge, k key) int {
	if len(edges) == 0 || k <= edges[0].key() {
		return 0
	}
	// Keys are distinct, so k lies no further on than if they were consecutive,
	// which in a routing table they are.
	low, high := 1, len(edges)
	if guess := int(k - edges[0].key()); guess < high {
		if edges[guess].key() == k {
			return guess
		}
		high = guess
	}
	for low < high {
		if middle := (low + high) / 2; edges[middle].key() < k {
			low = middle + 1
		} else {
			high = middle
		}
	}
	return low
}

// absent stands for the row of a key that a node does not list.
const absent = ^ref(0)

func find(edges []edge, k key) ref {
	if i := search(edges, k); i < len(edges) && edges[i].key() == k {
		return edges[i].ref()
	}
	return absent
}

// views returns p and q as nodes of the earlier of their two fields.
func (s *Store) views(p, q ref) (a, b node) {
	a, b = *s.node(p), *s.node(q)
	if a.field < b.field {
		b = node{field: a.field, rest: q}
	} else if b.field < a.field {
		a = node{field: b.field, rest: p}
	}
	return a, b
}

// dropsUnlisted reports whether only the node's cases have any output.
func (n *node) dropsUnlisted() bool { return n.rest == drop && n.assigns == 0 }

// row returns n's row for k, given what its cases have for k.
func (s *Store) row(n *node, k key, listed ref) ref {
	if listed != absent {
		return listed
	}
	if n.assigns == 0 {
		return n.rest
	}
	return s.unlistedRow(n.assigns, n.rest, k)
}

func (s *Store) rowAt(n *node, k key) ref { return s.row(n, k, find(s.edges(n.cases), k)) }

func (s *Store) unlistedRow(assigns list, rest ref, k key) ref {
	outputs := s.edges(assigns)
	if rest == drop {
		return s.listRow(assigns, k)
	}
	i := search(outputs, k)
	if i < len(outputs) && outputs[i].key() == k {
		return s.listRow(assigns, k)
	}
	s.tick(len(outputs))
	mark := len(s.scratch)
	s.scratch = append(append(append(s.scratch, outputs[:i]...), makeEdge(k, rest)), outputs[i:]...)
	return listBit | ref(s.popList(mark))
}

// listRow returns the row for k that has the given outputs.
func (s *Store) listRow(outputs list, k key) ref {
	switch edges := s.edges(outputs); {
	case len(edges) == 0:
		return drop
	case len(edges) == 1 && edges[0].key() == k:
		return edges[0].ref()
	}
	return listBit | ref(outputs)
}

// popRow returns the row for k whose outputs are above mark, and pops them.
func (s *Store) popRow(mark int, k key) ref {
	if edges := s.scratch[mark:]; len(edges) == 1 && edges[0].key() == k {
		s.scratch = s.scratch[:mark]
		return edges[0].ref()
	}
	return s.listRow(s.popList(mark), k)
}

// outputsOf returns the outputs of k's row, using buffer if it is not a list.
func (s *Store) outputsOf(row ref, k key, buffer *[1]edge) []edge {
	switch {
	case row == drop:
		return nil
	case row&listBit != 0:
		return s.edges(list(row &^ listBit))
	}
	buffer[0] = makeEdge(k, row)
	return buffer[:]
}

// popNode returns the canonical diagram whose cases, sorted by key, are above
// mark, and pops them.
func (s *Store) popNode(mark int, field Field, assigns list, rest ref) ref {
	end, bits := mark, ref(0)
	if assigns == 0 {
		scratch := s.scratch
		for _, e := range scratch[mark:] {
			if e.ref() != rest {
				scratch[end] = e
				end++
				bits |= e.ref()
			}
		}
	} else {
		bits = listBit
		for i := mark; i < len(s.scratch); i++ {
			if e := s.scratch[i]; e.ref() != s.unlistedRow(assigns, rest, e.key()) {
				s.scratch[end] = e
				end++
			}
		}
	}
	s.tick(len(s.scratch) - mark)
	s.scratch = s.scratch[:end]
	if end == mark && assigns == 0 {
		return rest
	}
	n := node{field: field, cases: s.popList(mark), assigns: assigns, rest: rest}
	if bits&listBit != 0 {
		n.flags = moves
	}
	if (bits | rest).isPredicate() {
		return s.internNode(n)
	}
	return s.internNode(n) | writesBit
}

// A zip walks the cases of two nodes together, in order of key.
type zip struct {
	left, right []edge
	// If one side drives, only its keys are visited, and the other side is
	// searched, not walked: a small set meets a large table at its own cost.
	driver side
}

type side uint8

const (
	neither side = iota
	leftSide
	rightSide
)

// zipNodes visits each key that a or b treats specially. The flags say whether
// the keys that a side does not list are of no interest. The zip may use scratch.
func (s *Store) zipNodes(a, b *node, leftDrives, rightDrives bool) zip {
	left, right := s.edges(a.cases), s.edges(b.cases)
	switch {
	case leftDrives && (!rightDrives || len(left) <= len(right)):
		return zip{left, right, leftSide}
	case rightDrives:
		return zip{left, right, rightSide}
	}
	return zip{s.withKeys(left, a.assigns), s.withKeys(right, b.assigns), neither}
}

// withKeys adds the keys of more to cases, as absent. The result may be on scratch.
func (s *Store) withKeys(cases []edge, more list) []edge {
	if more == 0 {
		return cases
	}
	mark := len(s.scratch)
	for z := (zip{left: cases, right: s.edges(more)}); z.more(); {
		k, row, _ := z.next()
		s.emit(k, row)
	}
	return slices.Clip(s.scratch[mark:])
}

func (z *zip) more() bool {
	return len(z.left) > 0 && z.driver != rightSide || len(z.right) > 0 && z.driver != leftSide
}

func (z *zip) next() (k key, left, right ref) {
	var e edge
	switch {
	case len(z.left) > 0 && len(z.right) > 0 && z.left[0].key() == z.right[0].key():
		e, right = z.left[0], z.right[0].ref()
		z.left, z.right = z.left[1:], z.right[1:]
		return e.key(), e.ref(), right
	case z.driver == leftSide:
		e, z.left = z.left[0], z.left[1:]
		return e.key(), e.ref(), seek(&z.right, e.key())
	case z.driver == rightSide:
		e, z.right = z.right[0], z.right[1:]
		return e.key(), seek(&z.left, e.key()), e.ref()
	case len(z.right) == 0 || len(z.left) > 0 && z.left[0] < z.right[0]:
		e, z.left = z.left[0], z.left[1:]
		return e.key(), e.ref(), absent
	}
	e, z.right = z.right[0], z.right[1:]
	return e.key(), absent, e.ref()
}

// seek is find, and also skips the edges up to and including k.
func seek(edges *[]edge, k key) ref {
	rest := (*edges)[search(*edges, k):]
	if len(rest) > 0 && rest[0].key() == k {
		*edges = rest[1:]
		return rest[0].ref()
	}
	*edges = rest
	return absent
}
