// Package concrete is NetKAT's semantics written out plainly, one packet at a
// time, after the first figure of the KATch paper. It shares no code with the
// engine, and exists so that tests can judge the engine by it.
package concrete

import (
	"fmt"
	"strings"

	"nkpl/syntax"
)

// An Expr is an expression with its names expanded. Op is never Name, Number or Paren.
type Expr struct {
	Op syntax.Op
	// Field indexes packets.
	Field int
	// Value is the operand of a test or assignment. A range is from Value to High.
	Value, High int64
	Operands    []*Expr
}

// Apply returns an operator applied to operands.
func Apply(op syntax.Op, operands ...*Expr) *Expr { return &Expr{Op: op, Operands: operands} }

func (e *Expr) hasField() bool {
	return e.Op >= syntax.Test && e.Op <= syntax.InRange || e.Op == syntax.Exists || e.Op == syntax.Forall
}

// String returns the expression as NKPL, with the fields named a, b, c and so on.
func (e *Expr) String() string {
	field := fmt.Sprintf("@%c", 'a'+e.Field)
	operands := make([]string, len(e.Operands))
	for i, operand := range e.Operands {
		operands[i] = operand.String()
	}
	switch e.Op {
	case syntax.Drop, syntax.Skip, syntax.Dup:
		return spellings[e.Op]
	case syntax.Test, syntax.TestNot, syntax.Assign:
		return fmt.Sprintf("%s%s%d", field, spellings[e.Op], e.Value)
	case syntax.InRange:
		return fmt.Sprintf("(%s ∈ %d..%d)", field, e.Value, e.High)
	case syntax.Star:
		return "(" + operands[0] + "⋆)"
	case syntax.Not, syntax.Forward, syntax.Backward:
		return "(" + spellings[e.Op] + operands[0] + ")"
	case syntax.Exists, syntax.Forall:
		return "(" + spellings[e.Op] + field + " " + operands[0] + ")"
	case syntax.Union, syntax.Seq, syntax.Intersect, syntax.Difference, syntax.Xor:
		return "(" + strings.Join(operands, spellings[e.Op]) + ")"
	default:
		panic(fmt.Sprintf("concrete: unexpected kind of expression %d", e.Op))
	}
}

// GoString makes a failed property print its expressions as NKPL.
func (e *Expr) GoString() string { return e.String() }

var spellings = map[syntax.Op]string{
	syntax.Drop: "⊥", syntax.Skip: "⊤", syntax.Dup: "δ",
	syntax.Test: "=", syntax.TestNot: "≠", syntax.Assign: "←",
	syntax.Not: "¬", syntax.Forward: "forward ", syntax.Backward: "backward ", syntax.Exists: "exists ", syntax.Forall: "forall ",
	syntax.Union: " ∪ ", syntax.Seq: " ⋅ ", syntax.Intersect: " ∩ ", syntax.Difference: " ∖ ", syntax.Xor: " ⊕ ",
}
