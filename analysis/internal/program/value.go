package program

import (
	"nkpl/analysis/internal/core"
	"nkpl/syntax"
	"nkpl/syntax/value"
)

// Type returns the type of a field, declared or inferred. It is the same in all steps.
func (p *Program) Type(field string) value.Type { return p.types[field] }

// HasSets reports whether [Step.Single] may fail for a node of an unblocked step.
func (s *Step) HasSets() bool { return len(s.ValueNodes) > 0 }

// Single returns the value of a Test or an Assign in an unblocked step, if that is one
// value and not a set. The value belongs to the field's type.
func (s *Step) Single(node core.Node) (value.Value, bool) {
	switch v := node.Value(); {
	case v.IsName():
		return s.Refs[v].Value, true
	case v.IsNumber():
		return value.Int(s.Numbers[v.Number()]), true
	}
	return value.Value{}, false
}

// Set returns the values of a Test or an Assign in an unblocked step. The field's type
// admits the kind of each item. It has both ends of each range, unless that is empty.
// The caller must not change the result.
func (s *Step) Set(node core.Node) value.Set {
	if v, ok := s.Single(node); ok {
		return value.Set{value.Only(v)}
	}
	ends := s.ValueSubtree(node.Value().Root())
	return value.Set{{Form: value.Range, First: s.leafValue(ends[0]), Last: s.leafValue(ends[1])}}
}

func (s *Step) leafValue(leaf syntax.ValueNode) value.Value {
	if leaf.Op == syntax.ValueName {
		return s.Refs[leaf.Index].Value
	}
	return value.Int(s.Numbers[leaf.Index])
}

// Passes reports whether a Test of an unblocked step passes a value of its field.
func (s *Step) Passes(test core.Node, v value.Value) bool {
	if only, ok := s.Single(test); ok {
		return (v == only) != test.IsNegated()
	}
	return s.Set(test).Contains(v) != test.IsNegated()
}

// AsValue returns the value that a node stands for, if it is not a policy.
func (s *Step) AsValue(id core.NodeID) (value.Value, bool) {
	node := s.Nodes[s.Ungroup(id)]
	if node.Op() == core.Number || node.Op() == core.Name && s.Refs[node.Value()].Kind == Value {
		return s.Single(node)
	}
	return value.Value{}, false
}

// eachLeaf calls visit for each name and number in the value of a node, with its
// place. One that stands on its own gets the place of the whole node.
func eachLeaf(stmt *core.Stmt, node core.Node, visit func(syntax.Value, syntax.Span)) {
	if !node.Value().IsCompound() {
		visit(node.Value(), node.Span)
		return
	}
	for _, leaf := range stmt.ValueSubtree(node.Value().Root()) {
		if leaf.Op == syntax.ValueName {
			visit(syntax.Value(leaf.Index), leaf.Span)
		} else if leaf.Op == syntax.ValueNumber {
			visit(^syntax.Value(leaf.Index), leaf.Span)
		}
	}
}
