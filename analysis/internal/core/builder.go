package core

import (
	"fmt"
	"slices"

	"nkpl/syntax"
)

// A Builder makes the nodes of a statement in postorder. To make an expression,
// note [Builder.Next], add the operands, and then call [Builder.Wrap]:
//
//	first := b.Next()
//	b.Append(a...)                     // a
//	b.Wrap(Not, first, span, Implicit) // ¬a
//	b.Append(p...)                     // ¬a, p
//	b.Wrap(Seq, first, span, Expanded) // ¬a ⋅ p
//
// It panics at a node that is not well formed. The zero value is ready for use.
type Builder struct{ Nodes []Node }

// Next returns the ID that the next node will have.
func (b *Builder) Next() NodeID { return NodeID(len(b.Nodes)) }

// Append adds whole expressions that are in core form already.
func (b *Builder) Append(nodes ...Node) { b.Nodes = append(b.Nodes, nodes...) }

// Repeat adds a copy of an expression that was added before. All nodes of the copy
// are implicit, so the user's text still stands for one node, the original. Hovers
// show the packets that arrive at the original.
func (b *Builder) Repeat(id NodeID) {
	for _, node := range b.Nodes[id+1-b.Nodes[id].Size() : id+1] {
		node.head = node.head&^originMask | uint32(Implicit)<<tagBits
		b.Append(node)
	}
}

// Wrap adds a node whose operands are the expressions that were added from first
// on. For Exists, use [Builder.WrapExists].
func (b *Builder) Wrap(op Op, first NodeID, span syntax.Span, origin Origin) {
	if op.HasField() {
		panic(fmt.Sprintf("core: %v needs a field", op))
	}
	b.wrap(op, 0, first, span, origin)
}

// WrapExists is [Builder.Wrap] for Exists. field is an index into the statement's Fields.
func (b *Builder) WrapExists(field int, first NodeID, span syntax.Span, origin Origin) {
	b.wrap(Exists, field, first, span, origin)
}

func (b *Builder) wrap(op Op, index int, first NodeID, span syntax.Span, origin Origin) {
	arity, at := 0, b.Next()-1
	for ; at >= first; at -= b.Nodes[at].Size() {
		operand := b.Nodes[at]
		if operand.Op() == 0 || (operand.Op() == Row) != (op == Table) {
			panic(fmt.Sprintf("core: %v cannot be an operand of %v", operand.Op(), op))
		}
		if operand.Start < span.Start || operand.End > span.End {
			panic(fmt.Sprintf("core: the span %v of %v does not cover its operand's, %v", span, op, operand.Span))
		}
		arity++
	}
	if at != first-1 {
		panic(fmt.Sprintf("core: the operands of %v start inside another expression", op))
	}
	if least, most := arityOf(op); arity < least || arity > most {
		panic(fmt.Sprintf("core: %v cannot have %d operands", op, arity))
	}
	if op >= Union {
		index = arity
	}
	tag := slices.Index(opOfTag[:], op)
	b.Append(Node{span, uint32(index)<<8 | uint32(origin)<<tagBits | uint32(tag), int32(b.Next() - first + 1)})
}

// arityOf returns the least and the most operands of a form that has some.
func arityOf(op Op) (least, most int) {
	switch op {
	case Group, Not, Star, Forward, Backward, Exists:
		return 1, 1
	case Row:
		return 2, 2
	case Table:
		return 1, syntax.MaxOperands
	case Union, Seq, Intersect, Difference, Xor:
		return 2, syntax.MaxOperands
	case Drop, Skip, Dup, Test, Assign, Name, Number:
		panic(fmt.Sprintf("core: %v has no operands", op))
	default:
		panic(Unknown(op))
	}
}
