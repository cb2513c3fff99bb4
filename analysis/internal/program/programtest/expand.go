package programtest

import (
	"slices"

	"nkpl/analysis/internal/core"
	"nkpl/analysis/internal/program"
	"nkpl/internal/concrete"
	"nkpl/syntax"
)

// Expand returns an expression of an unblocked step for the reference interpreter,
// with its names replaced by their definitions. fields must have every field that
// it mentions, and gives the layout of packets.
func Expand(step *program.Step, id core.NodeID, fields []string) *concrete.Expr {
	return expander{fields, map[*program.Step]*concrete.Expr{}}.expand(step, id)
}

type expander struct {
	fields      []string
	definitions map[*program.Step]*concrete.Expr
}

var concreteOps = map[core.Op]syntax.Op{
	core.Drop: syntax.Drop, core.Skip: syntax.Skip, core.Dup: syntax.Dup, core.Test: syntax.Test, core.Assign: syntax.Assign,
	core.Not: syntax.Not, core.Star: syntax.Star, core.Forward: syntax.Forward, core.Backward: syntax.Backward, core.Exists: syntax.Exists,
	core.Union: syntax.Union, core.Seq: syntax.Seq, core.Row: syntax.Seq,
	core.Intersect: syntax.Intersect, core.Difference: syntax.Difference, core.Xor: syntax.Xor,
}

func (x expander) expand(step *program.Step, id core.NodeID) *concrete.Expr {
	id = step.Ungroup(id)
	node := step.Nodes[id]
	if definition := step.Definition(node); definition != nil {
		if x.definitions[definition] == nil {
			x.definitions[definition] = x.expand(definition, definition.Left)
		}
		return x.definitions[definition]
	}
	var operands []*concrete.Expr
	for _, operand := range step.Operands(id) {
		operands = append(operands, x.expand(step, operand))
	}
	if node.Op() == core.Table {
		return firstMatch(operands)
	}
	op, ok := concreteOps[node.Op()]
	if !ok {
		panic(core.Unknown(node.Op()))
	}
	e := concrete.Apply(op, operands...)
	if node.Op().HasField() {
		e.Field = slices.Index(x.fields, step.Fields[node.Field()])
	}
	if node.Op().HasValues() {
		if e.Set = concreteSet(step.Set(node)); node.IsRewrite() {
			e.Op = syntax.Rewrite
		} else if node.IsNegated() {
			e.Op = syntax.TestNot
		}
	}
	return e
}

// firstMatch reads a table row by row: a packet takes the first row, or else it
// fails that row's guard and meets the others.
func firstMatch(rows []*concrete.Expr) *concrete.Expr {
	if len(rows) == 0 {
		return concrete.Apply(syntax.Drop)
	}
	otherwise := concrete.Apply(syntax.Seq, concrete.Apply(syntax.Not, rows[0].Operands[0]), firstMatch(rows[1:]))
	return concrete.Apply(syntax.Union, rows[0], otherwise)
}
