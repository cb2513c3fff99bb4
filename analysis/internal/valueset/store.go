// Package valueset holds sets of the values of one field, and finds short ways to write
// them. It does the same for relations, which say how a policy changes a field.
//
// A list of ranges would not do: the mask 0.0.0.1/0.0.0.1 has 2³¹ of them. So a set is a
// binary decision diagram over the bits of a value. A relation has the bits of an input
// and of an output in turn. A map is a set or a relation with more leaves than two.
package valueset

import "sort"

// A Node is a set, a relation or a map. Two nodes of one store mean the same just if
// they are equal.
type Node int32

// The leaves of sets and relations, which are the leaves with the numbers 0 and 1.
const (
	No  Node = 0
	Yes Node = -1
)

// Leaf returns the map that gives every value the same number.
func Leaf(number int) Node { return Node(-number) }

// Number is the inverse of [Leaf]. It reports whether the node is one.
func (n Node) Number() (int, bool) { return int(-n), n <= 0 }

// A Side says whether a bit belongs to the input or to the output. Sets use the input's.
type Side int32

// The sides.
const (
	Output Side = 1
	Input  Side = 2
)

// level returns the height at which a bit is tested. The leaves are at 0.
func (side Side) level(bit int) int32 { return int32(2*bit) + int32(side) }

type branch struct {
	level     int32
	zero, one Node
}

type result struct{ a, b, c, result Node }

// A Store owns nodes. It has one user at a time.
type Store struct {
	branches []branch
	table    []Node   // open addressing, with No in the free slots
	cache    []result // may forget
	shares   []float64
	indexes  []int32 // of each node in the latest partition that has it
	poll     func()
	steps    int
}

// NewStore returns an empty store, which calls poll now and then while it works.
func NewStore(poll func()) *Store {
	return &Store{branches: make([]branch, 1), table: make([]Node, 1<<8), poll: poll}
}

func hash(a, b, c int32) int {
	return int((uint64(uint32(a))*0x9e3779b97f4a7c15 + uint64(uint32(b))*0xc2b2ae3d27d4eb4f + uint64(uint32(c))*0xd6e8feb86659fd93) >> 33)
}

func (s *Store) slot(b branch) *Node {
	for i := hash(b.level, int32(b.zero), int32(b.one)); ; i++ {
		if slot := &s.table[i&(len(s.table)-1)]; *slot == No || s.branches[*slot] == b {
			return slot
		}
	}
}

// node returns the node that tests a level, which is above those of zero and one.
func (s *Store) node(level int32, zero, one Node) Node {
	if s.steps++; s.steps%4096 == 0 {
		s.poll()
	}
	if zero == one {
		return zero
	}
	slot := s.slot(branch{level, zero, one})
	if *slot != No {
		return *slot
	}
	n := Node(len(s.branches))
	*slot, s.branches = n, append(s.branches, branch{level, zero, one})
	if 2*len(s.branches) > len(s.table) {
		s.table = make([]Node, 4*len(s.table))
		for i, b := range s.branches[1:] {
			*s.slot(b) = Node(i + 1)
		}
	}
	return n
}

func (s *Store) level(n Node) int32 { return s.branches[max(n, 0)].level }

// children returns what remains of n for each value of a level that is not below n's.
func (s *Store) children(n Node, level int32) (zero, one Node) {
	if b := s.branches[max(n, 0)]; b.level == level {
		return b.zero, b.one
	}
	return n, n
}

// cached returns the result of an operation. That is [Store.If] if a is not a leaf.
func (s *Store) cached(a, b, c Node, compute func() Node) Node {
	if size := max(len(s.table)/4, 1<<12); len(s.cache) < size {
		s.cache = make([]result, size)
	}
	at := hash(int32(a), int32(b), int32(c))
	if r := s.cache[at&(len(s.cache)-1)]; r.a == a && r.b == b && r.c == c {
		return r.result
	}
	n := compute()
	s.cache[at&(len(s.cache)-1)] = result{a, b, c, n}
	return n
}

// If returns the node that is then where condition is Yes, and otherwise elsewhere.
func (s *Store) If(condition, then, otherwise Node) Node {
	switch {
	case condition == Yes || then == otherwise:
		return then
	case condition == No:
		return otherwise
	case then == Yes && otherwise == No:
		return condition
	}
	return s.cached(condition, then, otherwise, func() Node {
		level, zero, one := s.split([3]Node{condition, then, otherwise})
		return s.node(level, s.If(zero[0], zero[1], zero[2]), s.If(one[0], one[1], one[2]))
	})
}

func (s *Store) split(nodes [3]Node) (level int32, zero, one [3]Node) {
	level = max(s.level(nodes[0]), s.level(nodes[1]), s.level(nodes[2]))
	for i, n := range nodes {
		zero[i], one[i] = s.children(n, level)
	}
	return level, zero, one
}

// Split returns what remains of some nodes for each value of the first bit that any of
// them tests. At least one of them must not be a leaf.
func (s *Store) Split(nodes [3]Node) (zero, one [3]Node) {
	_, zero, one = s.split(nodes)
	return zero, one
}

// And returns the intersection of two sets or relations.
func (s *Store) And(a, b Node) Node { return s.If(a, b, No) }

// Or returns the union of two sets or relations.
func (s *Store) Or(a, b Node) Node { return s.If(a, Yes, b) }

// Minus returns what a has and b lacks.
func (s *Store) Minus(a, b Node) Node { return s.If(b, No, a) }

// test is [Store.node] for a level that may lie anywhere.
func (s *Store) test(level int32, zero, one Node) Node {
	if level > max(s.level(zero), s.level(one)) {
		return s.node(level, zero, one)
	}
	return s.If(s.node(level, No, Yes), one, zero)
}

// An Entry is a row of a [Store.Table].
type Entry struct {
	Key  int64
	Node Node
}

// Table returns the node that reads a key from width bits, of which shift is the lowest,
// and goes on as the key's entry says. The entries are sorted, and their keys fit.
func (s *Store) Table(side Side, shift, width int, entries []Entry, otherwise Node) Node {
	switch {
	case len(entries) == 0:
		return otherwise
	case width == 0:
		return entries[0].Node
	}
	width--
	half := sort.Search(len(entries), func(i int) bool { return entries[i].Key>>width&1 == 1 })
	return s.test(side.level(shift+width), s.Table(side, shift, width, entries[:half], otherwise), s.Table(side, shift, width, entries[half:], otherwise))
}

// The operations other than If, as keys of the cache.
const (
	opAsOutputs Node = -1 - iota
	opProject
)

// AsOutputs returns the relation of every input to each value of a set.
func (s *Store) AsOutputs(set Node) Node {
	if set <= 0 {
		return set
	}
	return s.cached(opAsOutputs, set, No, func() Node {
		b := s.branches[set]
		return s.node(b.level-1, s.AsOutputs(b.zero), s.AsOutputs(b.one))
	})
}

// project returns the set of a relation's inputs, or of its outputs.
func (s *Store) project(relation Node, side Side) Node {
	if relation <= 0 {
		return relation
	}
	return s.cached(opProject, relation, Node(side), func() Node {
		b := s.branches[relation]
		zero, one := s.project(b.zero, side), s.project(b.one, side)
		if b.level%2 != int32(side)%2 {
			return s.Or(zero, one)
		}
		return s.node(b.level+b.level%2, zero, one)
	})
}

// share returns the part of all combinations of bits that a set or a relation has.
func (s *Store) share(n Node) float64 {
	if n <= 0 {
		return float64(-n)
	}
	for len(s.shares) <= int(n) { // Children come before their parents.
		b := s.branches[len(s.shares)]
		s.shares = append(s.shares, (s.share(b.zero)+s.share(b.one))/2)
	}
	return s.shares[n]
}

// size counts the nodes below n, and stops soon after limit.
func (s *Store) size(n Node, limit int) int {
	seen := map[Node]bool{}
	var visit func(Node)
	visit = func(n Node) {
		if n > 0 && !seen[n] && len(seen) <= limit {
			seen[n] = true
			visit(s.branches[n].zero)
			visit(s.branches[n].one)
		}
	}
	visit(n)
	return len(seen)
}
