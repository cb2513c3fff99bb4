// Package lower turns parsed statements into core statements.
//
// It is the only part of the analysis that knows the constructs of the language.
// Most of them are core forms as they stand. The others are expanded here, in
// terms of those. help.go says what each construct is, for hovers.
package lower

import (
	"fmt"
	"slices"

	"nkpl/analysis/internal/core"
	"nkpl/syntax"
)

// Stmt returns the core form of a statement. The result is kept with the
// statement, so every call for one statement returns the same pointer.
func Stmt(parsed *syntax.Stmt) *core.Stmt {
	if parsed.Derived.Load() == nil {
		parsed.Derived.CompareAndSwap(nil, lowerStmt(parsed))
	}
	return parsed.Derived.Load().(*core.Stmt)
}

func lowerStmt(parsed *syntax.Stmt) *core.Stmt {
	nodes, notCore := core.View(parsed.Nodes)
	stmt := &core.Stmt{Header: &parsed.Header, Nodes: nodes, Left: core.NodeID(parsed.Left), Right: core.NodeID(parsed.Right)}
	if len(parsed.ListedQuantifiers) > 0 {
		notCore = append(notCore, parsed.ListedQuantifiers...)
		slices.Sort(notCore)
	}
	if len(notCore) == 0 {
		return stmt
	}
	l := lowerer{parsed: parsed, view: nodes, notCore: notCore}
	l.Nodes = make([]core.Node, 0, len(nodes)+2*len(notCore))
	stmt.Left = l.expr(parsed.Left)
	if parsed.Kind == syntax.Check {
		stmt.Right = l.expr(parsed.Right)
	}
	stmt.Nodes = l.Nodes
	return stmt
}

// A lowerer builds the core of a statement that has something to expand.
type lowerer struct {
	core.Builder
	parsed *syntax.Stmt
	// view is what [core.View] returns for the parsed nodes.
	view []core.Node
	// notCore has, in order, the nodes that cannot be copied from the view as they are.
	notCore []syntax.NodeID
}

// expr adds the core form of a parsed expression, and returns its root.
func (l *lowerer) expr(id syntax.NodeID) core.NodeID {
	start := l.parsed.First(id)
	if i, _ := slices.BinarySearch(l.notCore, start); i == len(l.notCore) || l.notCore[i] > id {
		l.Append(l.view[start : id+1]...)
	} else {
		l.rebuild(id)
	}
	return l.Next() - 1
}

// quantifierOrigin returns the usual origin, or Implicit for the inner quantifier of
// `exists @a, @b p`, whose text is not an expression.
func (l *lowerer) quantifierOrigin(id syntax.NodeID, usual core.Origin) core.Origin {
	if _, isListed := slices.BinarySearch(l.parsed.ListedQuantifiers, id); isListed {
		return core.Implicit
	}
	return usual
}

// rebuild adds an expression that needs to be expanded, or has a part that does.
func (l *lowerer) rebuild(id syntax.NodeID) {
	node, operands, first := l.parsed.Nodes[id], l.parsed.Operands(id), l.Next()
	switch op := node.Op(); op {
	case syntax.Forall:
		// forall @f a  becomes  ¬(exists @f ¬a)
		l.expr(operands[0])
		l.Wrap(core.Not, first, node.Span, core.Implicit)
		l.WrapExists(node.Field(), first, node.Span, core.Implicit)
		l.Wrap(core.Not, first, node.Span, l.quantifierOrigin(id, core.Expanded))

	case syntax.Exists:
		l.expr(operands[0])
		l.WrapExists(node.Field(), first, node.Span, l.quantifierOrigin(id, core.Written))

	case syntax.Paren, syntax.Not, syntax.Star, syntax.Forward, syntax.Backward,
		syntax.Union, syntax.Seq, syntax.Intersect, syntax.Difference, syntax.Xor:
		for _, operand := range operands {
			l.expr(operand)
		}
		l.Wrap(l.view[id].Op(), first, node.Span, core.Written)

	default:
		panic(fmt.Sprintf("lower: unexpected kind of expression %d", op))
	}
}
