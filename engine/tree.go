package engine

import "fmt"

// kind is the operator of a tree, or kindDiagram for a node of a diagram.
type kind uint8

const (
	kindDiagram kind = iota
	kindDup
	kindUnion
	kindSeq
	kindStar
	kindIntersect
	kindXor
	kindDifference
)

// unexpected is the panic of a switch that has no case for a kind or an opcode.
// Treating it as some other one would give a wrong verdict.
func unexpected[T kind | opcode](value T) string {
	return fmt.Sprintf("engine: unexpected %T %[1]v", value)
}

// A tree is a term that is not a diagram. It reuses the node struct: cases
// holds the left operand and assigns the right one, except that a union has the
// list of all its operands in cases. rest holds the tree's depth and length.
//
// Invariants:
//
//  1. A union's operands are sorted and distinct, none is a union, at most one is
//     a diagram, and no two differ only in a leading diagram. A term therefore
//     has finitely many derivatives.
//  2. No operand of a union, a sequence or a Boolean operator is ⊥, and none of
//     a sequence is ⊤.
//  3. A short sequence nests to the right, with no two diagrams adjacent.
//  4. Only a star of a large diagram makes a tree without δ.
func (n *node) left() ref  { return ref(n.cases) }
func (n *node) right() ref { return ref(n.assigns) }

func packDepthAndLength(depth, length int) ref { return ref(depth)<<8 | ref(min(length, 255)) }

// depthAndLength returns how deep t nests, and how many terms it has in sequence.
func (s *Store) depthAndLength(t ref) (depth, length int) {
	if t.isDiagram() {
		return 0, 1
	}
	packed := s.node(t).rest
	return int(packed >> 8), int(packed & 255)
}

func (s *Store) kindOf(t ref) kind {
	if t.isDiagram() {
		return kindDiagram
	}
	return s.node(t).kind
}

func (s *Store) hasDup(t ref) bool { return !t.isDiagram() && s.node(t).flags&hasDup != 0 }

func (s *Store) internTree(n node, depth, length int, withDup bool) ref {
	if depth > MaxDepth {
		panic(interrupt{ErrTooDeep})
	}
	s.tick(4)
	n.field, n.rest = noField, packDepthAndLength(depth, length)
	if withDup {
		n.flags = hasDup
	}
	return s.internNode(n) | treeBit
}

func (s *Store) makeTree(k kind, left, right ref) ref {
	leftDepth, leftLength := s.depthAndLength(left)
	rightDepth, rightLength := s.depthAndLength(right)
	length := 1
	if k == kindSeq {
		length = leftLength + rightLength
	}
	return s.internTree(node{kind: k, cases: list(left), assigns: list(right)},
		max(leftDepth, rightDepth)+1, length, s.hasDup(left) || s.hasDup(right))
}

// split returns a diagram head and a term tail such that t is head⋅tail. Either may be ⊤.
func (s *Store) split(t ref) (head, tail ref) {
	if t.isDiagram() {
		return t, skip
	}
	if n := s.node(t); n.kind == kindSeq && n.left().isDiagram() {
		return n.left(), n.right()
	}
	return skip, t
}

// shortSequence is the greatest length at which a sequence is rebuilt to nest
// to the right when a term is appended: (a⋅b)⋅c becomes a⋅(b⋅c). Rebuilding
// longer ones would take exponential time on definitions such as x1 = x0⋅x0, x2
// = x1⋅x1, and so on.
const shortSequence = 32

func (s *Store) seqTerms(a, b ref) ref {
	switch {
	case a == drop || b == drop:
		return drop
	case a == skip:
		return b
	case b == skip:
		return a
	case a.isDiagram():
		if head, tail := s.split(b); head != skip {
			return s.seqTerms(s.memoSeq(a, head), tail)
		}
	case s.kindOf(a) == kindSeq:
		if _, length := s.depthAndLength(a); length <= shortSequence {
			n := *s.node(a)
			return s.seqTerms(n.left(), s.seqTerms(n.right(), b))
		}
	}
	return s.makeTree(kindSeq, a, b)
}

// seqAll returns the sequence of the terms. It splits them near the middle, but
// next to a tree if there is one, so that adjacent diagrams are composed with
// each other first, in a balanced way.
func (s *Store) seqAll(terms []Term) ref {
	switch len(terms) {
	case 0:
		return skip
	case 1:
		return ref(terms[0])
	}
	middle := len(terms) / 2
	for distance := 0; distance < middle; distance++ {
		if at := middle + distance; at < len(terms) && !ref(terms[at]).isDiagram() {
			middle = at
			break
		}
		if at := middle - distance; !ref(terms[at-1]).isDiagram() {
			middle = at
			break
		}
	}
	return s.seqTerms(s.seqAll(terms[:middle]), s.seqAll(terms[middle:]))
}

// popTermUnion returns the union of the terms above mark, and pops them.
func (s *Store) popTermUnion(mark int) ref {
	// Group the operands by what follows their leading diagrams: p⋅x ∪ q⋅x is
	// (p ∪ q)⋅x, which turns a topology with a δ on each link into one diagram.
	end := len(s.scratch)
	for i := mark; i < end; i++ {
		var buffer [1]edge
		operands := s.operandsOfUnion(s.scratch[i].ref(), &buffer)
		s.tick(len(operands))
		for _, operand := range operands {
			head, tail := s.split(operand.ref())
			s.emitOutput(key(tail), head)
		}
	}
	s.mergeCases(end)

	count, nested := 0, false
	for i, last := end, len(s.scratch); i < last; i++ {
		group := s.scratch[i]
		operand := s.seqTerms(group.ref(), ref(group.key()))
		nested = nested || s.kindOf(operand) == kindUnion
		s.scratch[mark+count] = edge(operand)
		count++
	}
	s.scratch = s.scratch[:mark+count]
	switch {
	case count <= 1:
		return s.popPairwise(mark)
	case nested:
		return s.popTermUnion(mark)
	}
	s.sortEdges(s.scratch[mark:])
	deepest, withDup := 0, false
	for _, operand := range s.scratch[mark:] {
		depth, _ := s.depthAndLength(operand.ref())
		deepest, withDup = max(deepest, depth), withDup || s.hasDup(operand.ref())
	}
	return s.internTree(node{kind: kindUnion, cases: s.popList(mark)}, deepest+1, 1, withDup)
}

func (s *Store) operandsOfUnion(t ref, buffer *[1]edge) []edge {
	if s.kindOf(t) == kindUnion {
		return s.edges(s.node(t).cases)
	}
	buffer[0] = edge(t)
	return buffer[:]
}

// combineTerms computes ∪, ∩, ⊕ or ∖ of two terms.
func (s *Store) combineTerms(op opcode, a, b ref) ref {
	switch {
	case a == b || a == drop || b == drop:
		return s.apply(op, a, b) // apply settles these cases by the handles alone, so trees are safe
	case op == opUnion && !(a | b).isDiagram():
		mark := len(s.scratch)
		s.emit(0, a)
		s.emit(0, b)
		return s.popTermUnion(mark)
	case !s.hasDup(a) && !s.hasDup(b):
		return s.memoApply(op, s.output(a), s.output(b))
	case op == opIntersect:
		return s.makeTree(kindIntersect, min(a, b), max(a, b))
	case op == opXor:
		return s.makeTree(kindXor, min(a, b), max(a, b))
	case op == opDifference:
		return s.makeTree(kindDifference, a, b)
	default:
		panic(unexpected(op))
	}
}

// opcode returns the operation of a Boolean tree.
func (k kind) opcode() opcode {
	switch k {
	case kindIntersect:
		return opIntersect
	case kindXor:
		return opXor
	case kindDifference:
		return opDifference
	default:
		panic(unexpected(k))
	}
}

func (s *Store) starTerm(t ref) ref {
	switch {
	case t.isPredicate():
		return skip
	case t.isDiagram() && s.isSmall(t):
		return s.closure(t)
	case s.kindOf(t) == kindStar:
		return t
	}
	return s.makeTree(kindStar, t, drop)
}
