// Package concrete is NetKAT's semantics written out plainly, one packet at a
// time, after the first figure of the KATch paper. It shares no code with the
// engine, and exists so that tests can judge the engine by it.
package concrete

import (
	"fmt"
	"slices"
	"strings"

	"nkpl/analysis/program"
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

// FromStep expands an expression of an unblocked step. fields must have every
// field that it mentions, and gives the layout of packets.
func FromStep(step *program.Step, id syntax.NodeID, fields []string) *Expr {
	return expander{fields, map[*program.Step]*Expr{}}.expand(step, id)
}

type expander struct {
	fields      []string
	definitions map[*program.Step]*Expr
}

func (x expander) expand(step *program.Step, id syntax.NodeID) *Expr {
	id = step.Unparen(id)
	node := step.Nodes[id]
	e := &Expr{Op: node.Op()}
	switch e.Op {
	case syntax.Name:
		definition := step.Refs[node.Value()].Step
		if x.definitions[definition] == nil {
			x.definitions[definition] = x.expand(definition, definition.Left)
		}
		return x.definitions[definition]
	case syntax.Test, syntax.TestNot, syntax.Assign:
		e.Value = step.Value(node.Value())
	case syntax.InRange:
		bounds := step.Ranges[node.Range()]
		e.Value, e.High = step.Value(bounds.Low), step.Value(bounds.High)
	}
	if e.hasField() {
		e.Field = slices.Index(x.fields, step.Fields[node.Field()])
	}
	for _, operand := range step.Operands(id) {
		e.Operands = append(e.Operands, x.expand(step, operand))
	}
	return e
}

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
	}
	return "(" + strings.Join(operands, spellings[e.Op]) + ")"
}

// GoString makes a failed property print its expressions as NKPL.
func (e *Expr) GoString() string { return e.String() }

var spellings = map[syntax.Op]string{
	syntax.Drop: "⊥", syntax.Skip: "⊤", syntax.Dup: "δ",
	syntax.Test: "=", syntax.TestNot: "≠", syntax.Assign: "←",
	syntax.Not: "¬", syntax.Forward: "forward ", syntax.Backward: "backward ", syntax.Exists: "exists ", syntax.Forall: "forall ",
	syntax.Union: " ∪ ", syntax.Seq: " ⋅ ", syntax.Intersect: " ∩ ", syntax.Difference: " ∖ ", syntax.Xor: " ⊕ ",
}
