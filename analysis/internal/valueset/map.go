package valueset

import (
	"slices"

	"nkpl/syntax/value"
)

// Fold returns a function that joins what leaf gives for the leaves of a map. It
// remembers its results, so maps that share nodes share the work.
func Fold[T any](s *Store, leaf func(number int) T, join func(a, b T) T) func(Node) T {
	return fold(s, leaf, func(_ int32, a, b T) T { return join(a, b) })
}

func fold[T any](s *Store, leaf func(number int) T, join func(level int32, zero, one T) T) func(Node) T {
	type entry struct {
		result T
		isDone bool
	}
	var done []entry
	var visit func(Node) T
	visit = func(n Node) T {
		if number, ok := n.Number(); ok {
			return leaf(number)
		}
		if int(n) >= len(done) {
			done = append(done, make([]entry, len(s.branches)-len(done))...)
		}
		if !done[n].isDone {
			b := s.branches[n]
			result := join(b.level, visit(b.zero), visit(b.one))
			done[n] = entry{result, true}
		}
		return done[n].result
	}
	return visit
}

// Supports returns a function that gives the values for which a map is not [No].
func (s *Store) Supports() func(Node) Node {
	return fold(s, func(number int) Node { return Leaf(min(number, 1)) }, s.node)
}

// Constant reports whether a map gives all values one number, and returns that. The map
// must be [No] for the bits that are no value.
func (s *Space) Constant(m Node) (number int, ok bool) {
	number = s.first(m)
	return number, m == s.And(s.All, Leaf(number))
}

// At returns the number that a map gives a value.
func (s *Space) At(m Node, v value.Value) int { return s.first(s.And(s.Of(value.Only(v)), m)) }

// first returns the first number of a map that is not 0, if there is one.
func (s *Store) first(m Node) int {
	for m > 0 {
		b := s.branches[m]
		if m = b.zero; m == No {
			m = b.one
		}
	}
	return int(-m)
}

// Zip returns the map whose leaves say which leaves two maps have, as indexes of pairs.
func (s *Store) Zip(a, b Node) (zipped Node, pairs [][2]int) {
	done := map[[3]Node]Node{}
	var visit func([3]Node) Node
	visit = func(nodes [3]Node) Node {
		n, ok := done[nodes]
		if ok {
			return n
		}
		if level, zero, one := s.split(nodes); level > 0 {
			n = s.node(level, visit(zero), visit(one))
		} else {
			n, pairs = Leaf(len(pairs)), append(pairs, [2]int{int(-nodes[0]), int(-nodes[1])})
		}
		done[nodes] = n
		return n
	}
	zipped = visit([3]Node{a, b})
	return zipped, pairs
}

// A Class is the values, or the pairs of values, to which a map gives one number.
type Class struct {
	Number int
	// Share grows with the size of the class.
	Share float64
	at    int32
}

// A Partition has the classes of a map. It builds the set of a class only on request,
// at a cost that depends on that set and not on the whole map.
type Partition struct {
	// Classes are in the order of their least values.
	Classes []Class
	store   *Store
	// parts are the map's nodes, each after its children.
	parts []part
}

type part struct {
	level    int32
	children [2]int32
	// The edges that end at a part form a list. An edge is twice the index of its
	// parent, plus its side. 0 ends the list, since the first part is no parent.
	firstEdge int32
	nextEdge  [2]int32
	selected  Node
}

// outside is the leaf for the combinations of bits that are no value.
const outside Node = -1 << 31

// Partition divides the values of the space by a map.
func (s *Space) Partition(m Node) *Partition { return s.partition(s.If(s.All, m, outside)) }

// PartitionPairs divides the pairs of an input and an output by a map.
func (s *Space) PartitionPairs(m Node) *Partition {
	return s.partition(s.If(s.pairs(s.All, s.All), m, outside))
}

func (s *Space) partition(root Node) *Partition {
	p := &Partition{store: s.Store}
	s.indexes = append(s.indexes, make([]int32, len(s.branches)-len(s.indexes))...)
	leaves := map[Node]int32{}
	var nodes []Node
	var visit func(n Node, first int) int32
	visit = func(n Node, first int) int32 {
		if n <= 0 {
			at, ok := leaves[n]
			if !ok {
				at, leaves[n] = int32(len(nodes)), int32(len(nodes))
				if nodes, p.parts = append(nodes, n), append(p.parts, part{}); n != outside {
					p.Classes = append(p.Classes, Class{Number: int(-n), at: at})
				}
			}
			return at
		}
		if at := s.indexes[n]; int(at) < len(nodes) && nodes[at] == n {
			return at
		}
		b := s.branches[n]
		next := part{level: b.level}
		for _, side := range [2]int{first, 1 - first} {
			next.children[side] = visit([2]Node{b.zero, b.one}[side], first)
		}
		at := int32(len(nodes))
		for side, child := range next.children {
			next.nextEdge[side], p.parts[child].firstEdge = p.parts[child].firstEdge, 2*at+int32(side)
		}
		s.indexes[n], nodes, p.parts = at, append(nodes, n), append(p.parts, next)
		return at
	}
	if s.Type.Class == value.Untyped { // The negative integers have the upper ranks, backwards.
		_, negative := s.children(root, Input.level(s.width-1))
		visit(negative, 1)
	}
	top := visit(root, 0)
	shares := make([]float64, len(nodes))
	shares[top] = 1
	for at, next := range slices.Backward(p.parts) {
		if next.level > 0 {
			shares[next.children[0]] += shares[at] / 2
			shares[next.children[1]] += shares[at] / 2
		}
	}
	for i, class := range p.Classes {
		p.Classes[i].Share = shares[class.at]
	}
	return p
}

// Union returns the union of the classes that have some indexes.
func (p *Partition) Union(indexes ...int64) Node {
	var reached []int32
	reach := func(at int32) {
		if p.parts[at].selected == No {
			p.parts[at].selected, reached = Yes, append(reached, at)
		}
	}
	for _, i := range indexes {
		reach(p.Classes[i].at)
	}
	for i := 0; i < len(reached); i++ {
		for edge := p.parts[reached[i]].firstEdge; edge != 0; edge = p.parts[edge/2].nextEdge[edge%2] {
			reach(edge / 2)
		}
	}
	slices.Sort(reached)
	for _, at := range reached {
		if next := &p.parts[at]; next.level > 0 {
			next.selected = p.store.node(next.level, p.parts[next.children[0]].selected, p.parts[next.children[1]].selected)
		}
	}
	union := p.parts[len(p.parts)-1].selected
	for _, at := range reached {
		p.parts[at].selected = No
	}
	return union
}
