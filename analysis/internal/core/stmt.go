package core

import (
	"slices"
	"sync"
	"sync/atomic"

	"nkpl/syntax"
)

// A Stmt is a statement whose expressions are in core form. It is immutable.
type Stmt struct {
	// The header has the statement's kind, its loops, and the tables of names,
	// fields and values that its nodes refer to.
	*syntax.Header
	// Nodes is empty in a broken statement and in an import.
	Nodes []Node
	// Left is the root of the statement's expression, and Right is that of a
	// check's second side.
	Left, Right NodeID

	memos atomic.Pointer[sync.Map]
}

// First returns the first node of the subtree whose root is id.
func (s *Stmt) First(id NodeID) NodeID { return id + 1 - s.Nodes[id].Size() }

// Subtree returns the nodes of the expression whose root is id.
func (s *Stmt) Subtree(id NodeID) []Node { return s.Nodes[s.First(id) : id+1] }

// Operands returns the roots of a node's operands, from the first to the last.
func (s *Stmt) Operands(id NodeID) []NodeID {
	operands := make([]NodeID, 0, s.Nodes[id].Arity())
	for operand, first := id-1, s.First(id); operand >= first; operand -= s.Nodes[operand].Size() {
		operands = append(operands, operand)
	}
	slices.Reverse(operands)
	return operands
}

// Guard returns the first operand of a Row.
func (s *Stmt) Guard(row NodeID) NodeID { return s.First(row-1) - 1 }

// Ungroup returns the expression inside any Group nodes at id.
func (s *Stmt) Ungroup(id NodeID) NodeID {
	for s.Nodes[id].Op() == Group {
		id--
	}
	return id
}

// Memo returns compute(stmt). A large statement keeps the result, so that it is
// computed once however many programs have the statement. Results are found by
// their type, so each caller must use a type of its own.
func Memo[T any](stmt *Stmt, compute func(*Stmt) T) T {
	// A long set, and a broken statement, have much text and few nodes.
	const nodesWorthKeeping, bytesWorthKeeping = 128, 1024
	if len(stmt.Nodes) < nodesWorthKeeping && stmt.Len < bytesWorthKeeping {
		return compute(stmt)
	}
	if stmt.memos.Load() == nil {
		stmt.memos.CompareAndSwap(nil, new(sync.Map))
	}
	once, _ := stmt.memos.Load().LoadOrStore((*T)(nil), sync.OnceValue(func() T { return compute(stmt) }))
	return once.(func() T)()
}

// Assigned says, for each of a statement's Fields, whether some nodes assign it.
type Assigned []bool

// AssignedBy returns the fields that some of the statement's nodes assign.
func (s *Stmt) AssignedBy(nodes []Node) Assigned {
	fields := make(Assigned, len(s.Fields))
	for _, node := range nodes {
		if node.Op() == Assign {
			fields[node.Field()] = true
		}
	}
	return fields
}

// AssignedIn returns the fields that a whole statement assigns. It suits [Memo].
func AssignedIn(s *Stmt) Assigned { return s.AssignedBy(s.Nodes) }
