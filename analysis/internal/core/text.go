package core

import (
	"cmp"
	"slices"
	"sort"

	"nkpl/syntax"
)

// This file goes from a statement's text to its nodes, and back. It sees the
// statement as the user wrote it, without the implicit nodes.

// WrittenOperands returns the operands of a node in the order of their text. In
// place of an implicit operand, it returns the operands of that one.
func (s *Stmt) WrittenOperands(id NodeID) []NodeID {
	operands := make([]NodeID, 0, s.Nodes[id].Arity())
	for at, first := id-1, s.First(id); at >= first; at-- {
		if s.Nodes[at].Origin() != Implicit {
			operands, at = append(operands, at), s.First(at)
		}
	}
	slices.Reverse(operands)
	slices.SortStableFunc(operands, func(a, b NodeID) int { return cmp.Compare(s.Nodes[a].Start, s.Nodes[b].Start) })
	return operands
}

// A Cursor is a place in a statement's text, in terms of its nodes.
type Cursor struct {
	// Path has the nodes whose text includes the place, from the outermost to the
	// innermost. It is empty outside the statement's expressions.
	Path []NodeID
	// Before has those operands of the innermost node that end before the place.
	// If there is no such node, it has the whole expressions that do.
	Before []NodeID
}

// CursorAt returns the cursor on the character at an offset from the statement's start.
func (s *Stmt) CursorAt(offset uint32) Cursor {
	var c Cursor
	if len(s.Nodes) == 0 {
		return c
	}
	candidates := []NodeID{s.Left}
	if s.Kind == syntax.Check {
		candidates = append(candidates, s.Right)
	}
	for {
		i := sort.Search(len(candidates), func(i int) bool { return s.Nodes[candidates[i]].End > offset })
		if i == len(candidates) || s.Nodes[candidates[i]].Start > offset {
			c.Before = candidates[:i]
			return c
		}
		c.Path = append(c.Path, candidates[i])
		candidates = s.WrittenOperands(candidates[i])
	}
}

// IsInfix reports whether a node is written as operands with an operator between
// each two.
func (n Node) IsInfix() bool {
	op := n.Op()
	return n.Origin() == Written && (op == Union || op == Seq || op.ComparesTraces())
}

// NeedsParentheses reports whether a node's text must be put in parentheses when
// it is written as an operand of a sequence.
func (n Node) NeedsParentheses() bool {
	if n.Origin() != Written && !n.Op().IsLeaf() {
		return true
	}
	switch op := n.Op(); op {
	case Drop, Skip, Dup, Test, Assign, Name, Number, Group, Not, Star, Seq:
		return false
	case Forward, Backward, Exists, Union, Intersect, Difference, Xor, Table, Row:
		return true
	default:
		panic(Unknown(op))
	}
}
