package program

import (
	"iter"

	"nkpl/analysis/internal/core"
	"nkpl/syntax"
)

// A term is a value or a set as it is written, or a part of one.
type term struct {
	syntax.ValueNode
	// root is the term's index in ValueNodes. It is loneTerm for a name or a number
	// that stands on its own, whose span may then be that of its whole test.
	root int
}

const loneTerm = -1

func termAt(stmt *core.Stmt, root int) term { return term{stmt.ValueNodes[root], root} }

func termOf(stmt *core.Stmt, v syntax.Value, span syntax.Span) term {
	switch {
	case v.IsName():
		return term{syntax.ValueNode{Span: span, Op: syntax.ValueName, Index: int32(v), Size: 1}, loneTerm}
	case v.IsNumber():
		return term{syntax.ValueNode{Span: span, Op: syntax.ValueNumber, Index: int32(v.Number()), Size: 1}, loneTerm}
	}
	return termAt(stmt, v.Root())
}

// termIn returns the term of a Test, an Assign, a Number or a Name.
func termIn(stmt *core.Stmt, node core.Node) term { return termOf(stmt, node.Value(), node.Span) }

// operands returns the two operands of a range, a slash or an arithmetic operator.
func (t term) operands(stmt *core.Stmt) (left, right term) {
	right = termAt(stmt, t.root-1)
	return termAt(stmt, right.root-int(right.Size)), right
}

// ungroup returns the term inside any parentheses.
func (t term) ungroup(stmt *core.Stmt) term {
	for t.Op == syntax.ValueParen {
		t = termAt(stmt, t.root-1)
	}
	return t
}

// isSet reports whether the term is written as a set. A name may stand for one too.
func (t term) isSet() bool {
	return t.Op == syntax.ValueSet || t.Op == syntax.ValueRange || t.Op == syntax.ValueSlash || t.Op == syntax.ValueNamePrefix
}

// elements yields the terms whose union is t, without braces or parentheses around
// them, from the last to the first.
func (t term) elements(stmt *core.Stmt) iter.Seq[term] {
	return func(yield func(term) bool) {
		if t.root == loneTerm {
			yield(t)
			return
		}
		for at := t.root; at > t.root-int(t.Size); {
			element := termAt(stmt, at)
			if element.Op == syntax.ValueSet || element.Op == syntax.ValueParen {
				at--
			} else if at -= int(element.Size); !yield(element) {
				return
			}
		}
	}
}

// holdsValues reports whether a node has a value or a set.
func holdsValues(node core.Node) bool { return node.Op().HasValues() || node.Op() == core.Number }

// eachLeaf calls visit for each name and number in a value, with its place. One that
// stands on its own gets the given span.
func eachLeaf(stmt *core.Stmt, v syntax.Value, span syntax.Span, visit func(syntax.Value, syntax.Span)) {
	if !v.IsCompound() {
		visit(v, span)
		return
	}
	for _, leaf := range stmt.ValueSubtree(v.Root()) {
		if leaf.Op == syntax.ValueName {
			visit(syntax.Value(leaf.Index), leaf.Span)
		}
		if leaf.Op == syntax.ValueNumber {
			visit(^syntax.Value(leaf.Index), leaf.Span)
		}
	}
}

func eachLeafInBounds(stmt *core.Stmt, bounds syntax.Bounds, visit func(syntax.Value, syntax.Span)) {
	eachLeaf(stmt, bounds.Low, bounds.LowSpan, visit)
	eachLeaf(stmt, bounds.High, bounds.HighSpan, visit)
}

// eachLeafInBody is [eachLeaf] for the values of all nodes.
func eachLeafInBody(stmt *core.Stmt, visit func(syntax.Value, syntax.Span)) {
	for _, node := range stmt.Nodes {
		if holdsValues(node) {
			eachLeaf(stmt, node.Value(), node.Span, visit)
		}
	}
}
