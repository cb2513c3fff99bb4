// Package concrete is NetKAT's semantics written out plainly, one packet at a
// time, after the first figure of the KATch paper. It has its own values, sets and
// types, and shares no code with the engine or with the analysis of programs. It exists
// so that tests can judge those by it.
//
// Its expressions are drawn at random by a [Grammar], and a [Script] writes them as NKPL.
// What a text means is thus known before anything has parsed it.
package concrete

import (
	"fmt"
	"slices"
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
	// Set, if it is not nil, is the operand instead. A Rewrite always has one.
	Set      *Set
	Operands []*Expr

	// These change only how the expression is written: with a `?` after it,
	// as `rangesum @f 1..3` in place of `@f ∈ 1..3`, with ∉ in place of ≠, and as
	// `exists @a, @b p` in place of `exists @a exists @b p`.
	HasQuestionMark, IsRangesum, IsNotIn, IsJoined bool
}

// Apply returns an operator applied to operands.
func Apply(op syntax.Op, operands ...*Expr) *Expr { return &Expr{Op: op, Operands: operands} }

func (e *Expr) hasValues() bool { return e.Op >= syntax.Test && e.Op <= syntax.Rewrite }

func (e *Expr) hasField() bool {
	return e.hasValues() || e.Op == syntax.Exists || e.Op == syntax.Forall
}

// values returns the operand of a test, an assignment or a rewrite.
func (e *Expr) values() *Set {
	switch {
	case e.Set != nil:
		return e.Set
	case e.Op == syntax.InRange:
		return &Set{[]Item{{Form: Range, First: Int(e.Value), Second: Int(e.High)}}}
	}
	return &Set{[]Item{{First: Int(e.Value)}}}
}

// eachPart calls visit once for each of some expressions, and each of their parts.
func eachPart(exprs []*Expr, visit func(*Expr)) {
	seen := map[*Expr]bool{}
	for pending := slices.Clone(exprs); len(pending) > 0; {
		e := pending[len(pending)-1]
		if pending = pending[:len(pending)-1]; !seen[e] {
			seen[e], pending = true, append(pending, e.Operands...)
			visit(e)
		}
	}
}

// Has reports whether the expression, or some part of it, has one of some operators.
func (e *Expr) Has(ops ...syntax.Op) (has bool) {
	eachPart([]*Expr{e}, func(part *Expr) { has = has || slices.Contains(ops, part.Op) })
	return has
}

func fieldName(field int) string { return fmt.Sprintf("@%c", 'a'+field) }

// String returns the expression as NKPL, with the fields named a, b, c and so on.
// All but a test, an assignment or a constant is in parentheses.
func (e *Expr) String() string {
	return e.write((*Expr).String, func(e *Expr) string { return e.values().String() })
}

// write returns the expression's text, given functions that write its operands and values.
func (e *Expr) write(operand, values func(*Expr) string) string {
	if e.HasQuestionMark {
		plain := *e
		plain.HasQuestionMark = false
		return "(" + plain.write(operand, values) + "?)"
	}
	field, inner := fieldName(e.Field), e
	for ; inner.IsJoined; field += ", " + fieldName(inner.Field) {
		inner = inner.Operands[0]
	}
	operands := make([]string, len(inner.Operands))
	for i := range operands {
		operands[i] = operand(inner.Operands[i])
	}
	switch e.Op {
	case syntax.Drop, syntax.Skip, syntax.Dup:
		return spellings[e.Op]
	case syntax.Test, syntax.TestNot, syntax.Assign:
		if e.IsNotIn {
			return "(" + field + " ∉ " + values(e) + ")"
		}
		return field + spellings[e.Op] + values(e)
	case syntax.InRange:
		if e.IsRangesum {
			return "(rangesum " + field + " " + values(e) + ")"
		}
		return "(" + field + " ∈ " + values(e) + ")"
	case syntax.Rewrite:
		return "rewrite(" + field + ", " + values(e) + ")"
	case syntax.Star:
		return "(" + operands[0] + "⋆)"
	case syntax.Not, syntax.Forward, syntax.Backward:
		return "(" + spellings[e.Op] + operands[0] + ")"
	case syntax.Exists, syntax.Forall:
		return "(" + spellings[e.Op] + field + " " + operands[0] + ")"
	case syntax.Union, syntax.Seq, syntax.Intersect, syntax.Difference, syntax.Xor:
		return "(" + strings.Join(operands, spellings[e.Op]) + ")"
	default:
		panic(unexpectedOp(e.Op))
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
