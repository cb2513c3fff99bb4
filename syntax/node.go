package syntax

import "slices"

// Op is the form of an expression.
type Op uint8

// The order matters, because [Op.IsLeaf] and [Node.Arity] compare forms: leaves
// come first, then the forms with one operand, and then those with several. `?`
// means nothing and has no node.
const (
	Drop    Op = iota // ⊥
	Skip              // ⊤
	Dup               // δ
	Test              // @Field=Value
	TestNot           // @Field≠Value, and @Field ∉ Value
	Assign            // @Field←Value
	InRange           // @Field ∈ Value, and rangesum @Field Value
	Rewrite           // rewrite(@Field, Value)
	Name              // the policy named by Value
	Number            // Value, only as all of `name = 5` or `print 5`

	Paren
	Not
	Star
	Forward
	Backward
	Exists // binds Field
	Forall // binds Field

	// A run of one operator is one node with two or more operands. The last
	// three associate to the left.
	Union
	Seq
	Intersect
	Difference
	Xor
)

// IsLeaf reports whether the form has no operands.
func (op Op) IsLeaf() bool { return op < Paren }

// A NodeID indexes [Stmt.Nodes].
type NodeID int32

// A Node is one expression. Its operands come just before it in [Stmt.Nodes].
type Node struct {
	Span
	// head holds the Op in its low byte, and above it the index of a field
	// or, for the n-ary forms, the number of operands.
	head uint32
	// tail is a leaf's Value. For any other node it is the size
	// of the subtree.
	tail int32
}

// Op returns the node's form.
func (n Node) Op() Op { return Op(n.head) }

// Field indexes [Stmt.Fields], for tests, assignments and quantifiers.
func (n Node) Field() int { return int(n.head >> 8) }

// Value is the operand of a test, an assignment, a Name or a Number.
func (n Node) Value() Value { return Value(n.tail) }

// Arity is the number of operands.
func (n Node) Arity() int {
	switch op := n.Op(); {
	case op.IsLeaf():
		return 0
	case op < Union:
		return 1
	}
	return int(n.head >> 8)
}

// Size is the number of nodes in the subtree, this one included.
func (n Node) Size() NodeID {
	if n.Op().IsLeaf() {
		return 1
	}
	return NodeID(n.tail)
}

// First returns the first node of the subtree rooted at id, which is
// Nodes[First(id) : id+1].
func (s *Stmt) First(id NodeID) NodeID { return id + 1 - s.Nodes[id].Size() }

// Operands returns the roots of a node's operands, left to right.
func (s *Stmt) Operands(id NodeID) []NodeID {
	operands := make([]NodeID, 0, s.Nodes[id].Arity())
	for child, first := id-1, s.First(id); child >= first; child -= s.Nodes[child].Size() {
		operands = append(operands, child)
	}
	slices.Reverse(operands)
	return operands
}
