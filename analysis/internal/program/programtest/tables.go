package programtest

import (
	"strings"

	"nkpl/analysis/internal/core"
	"nkpl/analysis/internal/lower"
	"nkpl/syntax"
)

// ParseWithTables parses a text in which `a ⋅ p | b ⋅ q` stands for a [core.Table],
// with the guards a and b and the actions p and q. NKPL has no way to write one.
func ParseWithTables(text string) *syntax.File {
	file := syntax.Parse(text)
	for _, parsed := range file.Stmts {
		old := lower.Stmt(parsed.Stmt)
		if len(old.Nodes) == 0 {
			continue
		}
		r := rewriter{old: old, text: parsed.Span().In(text)}
		stmt := &core.Stmt{Header: old.Header, Left: r.copy(old.Left, false)}
		if old.Kind == syntax.Check {
			stmt.Right = r.copy(old.Right, false)
		}
		stmt.Nodes = r.Nodes
		parsed.Derived.Store(stmt)
	}
	return file
}

type rewriter struct {
	core.Builder
	old  *core.Stmt
	text string
}

func (r *rewriter) copy(id core.NodeID, isRow bool) core.NodeID {
	node, operands, first := r.old.Nodes[id], r.old.Operands(id), r.Next()
	op := node.Op()
	if isRow {
		op = core.Row
	} else if op == core.Union && strings.Contains(r.text[r.old.Nodes[operands[0]].End:r.old.Nodes[operands[1]].Start], "|") {
		op = core.Table
	}
	for _, operand := range operands {
		r.copy(operand, op == core.Table)
	}
	switch {
	case op.IsLeaf():
		r.Append(node)
	case op == core.Exists:
		r.WrapExists(node.Field(), first, node.Span, node.Origin())
	default:
		r.Wrap(op, first, node.Span, node.Origin())
	}
	return r.Next() - 1
}
