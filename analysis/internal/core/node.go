package core

import (
	"unsafe"

	"nkpl/syntax"
)

// A NodeID is an index into [Stmt.Nodes].
type NodeID int32

// A Node is one expression. It has the same layout as a [syntax.Node].
type Node struct {
	syntax.Span
	// The low byte of head has the node's tag and its origin. The rest is the
	// index of its field or, for a form with several operands, their number.
	head uint32
	// In a leaf, tail is a value. In any other node, it
	// is the number of nodes in the subtree.
	tail int32
}

// An Origin says how a node relates to the text in its span.
type Origin uint8

const (
	// Written marks a node that is just what its text says.
	Written Origin = iota
	// Expanded marks the root of the nodes that a construct was lowered to. It
	// means what its text means.
	Expanded
	// Implicit marks the other nodes that lowering made up. Their span is only a
	// place to point at.
	Implicit
)

// A tag is the code of a form in a node. For a form that the parser writes too,
// the tag is the parser's own code. The other forms have codes above all of those.
const (
	tagBits  = 6
	tagMask  = 1<<tagBits - 1
	tagTable = tagMask - 1
	tagRow   = tagMask
	// The origin has the other two bits of the byte.
	originMask = 0xFF &^ tagMask
)

// opOfTag has zero for each form of the syntax that needs to be expanded.
var opOfTag = [tagMask + 1]Op{
	syntax.Drop: Drop, syntax.Skip: Skip, syntax.Dup: Dup,
	syntax.Test: Test, syntax.TestNot: Test, syntax.InRange: Test, syntax.Assign: Assign, syntax.Rewrite: Assign,
	syntax.Name: Name, syntax.Number: Number,
	syntax.Paren: Group, syntax.Not: Not, syntax.Star: Star,
	syntax.Forward: Forward, syntax.Backward: Backward, syntax.Exists: Exists,
	syntax.Union: Union, syntax.Seq: Seq,
	syntax.Intersect: Intersect, syntax.Difference: Difference, syntax.Xor: Xor,
	tagTable: Table, tagRow: Row,
}

// This compiles only if the two kinds of node have the same size.
var _ [unsafe.Sizeof(syntax.Node{})]byte = [unsafe.Sizeof(Node{})]byte{}

// View returns the parser's nodes as core nodes, without copying them. It also
// returns the indexes of those that are not core forms, and need to be expanded.
func View(parsed []syntax.Node) (nodes []Node, notCore []syntax.NodeID) {
	nodes = unsafe.Slice((*Node)(unsafe.Pointer(unsafe.SliceData(parsed))), len(parsed))
	for id := range nodes {
		if nodes[id].Op() == 0 {
			notCore = append(notCore, syntax.NodeID(id))
		}
	}
	return nodes, notCore
}

// Op returns the node's form.
func (n Node) Op() Op { return opOfTag[n.head&tagMask] }

// Origin says whether the user wrote the node, or lowering made it.
func (n Node) Origin() Origin { return Origin(n.head & originMask >> tagBits) }

// Field is an index into the statement's Fields, for a form that [Op.HasField].
func (n Node) Field() int { return int(n.head >> 8) }

// Value is the value or the set of a Test, an Assign or a Number, or the name in a Name.
func (n Node) Value() syntax.Value { return syntax.Value(n.tail) }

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

// Shape is the node without its span. Two leaves of a statement that have the
// same shape have the same meaning.
func (n Node) Shape() uint64 { return uint64(n.head)<<32 | uint64(uint32(n.tail)) }

// IsNegated reports whether a Test passes all other values than its own.
func (n Node) IsNegated() bool { return syntax.Op(n.head&tagMask) == syntax.TestNot }

// IsRewrite reports whether an Assign sets only the bits that its prefixes and masks
// fix, and keeps the others.
func (n Node) IsRewrite() bool { return syntax.Op(n.head&tagMask) == syntax.Rewrite }
