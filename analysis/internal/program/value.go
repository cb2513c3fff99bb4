package program

import (
	"slices"

	"nkpl/analysis/internal/core"
	"nkpl/syntax"
	"nkpl/syntax/value"
)

// HasSets reports whether [Step.Single] may fail for a node of an unblocked step.
func (s *Step) HasSets() bool { return len(s.ValueNodes) > 0 || s.namesSets }

// enumerationAt returns the enumeration in which the step's names are read on one of its
// Fields, or on noField.
func (s *Step) enumerationAt(field int) *enumeration {
	if !s.namesMembers || field == noField {
		return nil
	}
	return s.Frame.program.fields[s.Fields[field]].enumeration()
}

func (s *Step) evaluatorAt(node core.Node) evaluator {
	return evaluator{s.Stmt, s.Refs, s.enumerationAt(fieldIndex(node))}
}

// Single returns the value of a Test or an Assign in an unblocked step, if that is one
// value and not a set. The value belongs to the field's type.
func (s *Step) Single(node core.Node) (value.Value, bool) {
	switch v := node.Value(); {
	case v.IsName() && !s.Refs[v].IsAmbiguous():
		return s.Refs[v].Value, s.Refs[v].Kind == Value
	case v.IsNumber():
		return value.Int(s.Numbers[v.Number()]), true
	}
	whole := termIn(s.Stmt, node).ungroup(s.Stmt)
	if whole.isSet() {
		return value.Value{}, false
	}
	item, set, fault := s.evaluatorAt(node).element(whole)
	return item.First, set == nil && fault == nil
}

// Set returns the values of a Test or an Assign in an unblocked step. The field's type
// admits the kind of each item. It has both ends of each range, unless that is empty.
// The caller must not change the result.
func (s *Step) Set(node core.Node) value.Set {
	return s.evaluatorAt(node).set(termIn(s.Stmt, node))
}

// SmallSet is [Step.Set], but fails at once if the set may have more than so many items.
func (s *Step) SmallSet(node core.Node, most int) (value.Set, bool) {
	e, all := s.evaluatorAt(node), traits{}
	for element := range termIn(s.Stmt, node).elements(s.Stmt) {
		found, _ := e.traits(element)
		if all.add(found); all.size > most {
			return nil, false
		}
	}
	return s.Set(node), true
}

// set returns the values of a term, or nil if it has a fault.
func (e evaluator) set(t term) value.Set {
	if t = t.ungroup(e.Stmt); t.Op == syntax.ValueSet {
		return e.flatten(t)
	}
	switch item, set, fault := e.element(t); {
	case fault != nil:
		return nil
	case set != nil:
		return set.items()
	default:
		return value.Set{item}
	}
}

// Passes reports whether a Test of an unblocked step passes a value of its field.
func (s *Step) Passes(test core.Node, v value.Value) bool {
	if only, ok := s.Single(test); ok {
		return (v == only) != test.IsNegated()
	}
	e := s.evaluatorAt(test)
	for element := range termIn(s.Stmt, test).elements(s.Stmt) {
		if item, set, _ := e.element(element); set == nil && item.Contains(v) || set != nil && set.items().Contains(v) {
			return !test.IsNegated()
		}
	}
	return test.IsNegated()
}

// AsSet returns the value or the set that a node of an unblocked step stands for, as in
// `name = …` and `print …`. It fails for a policy, and for an ambiguous name, which only a
// definition can have. The caller must not change the result.
func (s *Step) AsSet(id core.NodeID) (value.Set, bool) {
	if node := s.Nodes[s.Ungroup(id)]; node.Op() == core.Number || node.Op() == core.Name {
		set := s.Set(node)
		return set, set != nil
	}
	return nil, false
}

// SetAt returns the value or the set of the subtree at an index of ValueNodes. The step
// may be blocked. SetAt fails if the subtree has an error, or an ambiguous name that meets
// no field. The caller must not change the result.
func (s *Step) SetAt(root int) (value.Set, bool) {
	set := s.evaluatorAround(root).set(termAt(s.Stmt, root))
	return set, set != nil
}

// evaluatorAround returns the evaluator for the subtree at an index of ValueNodes.
func (s *Step) evaluatorAround(root int) evaluator {
	span := s.ValueNodes[root].Span
	if span.Start < s.Body { // The Refs are those of the body.
		variable, refs := s.Loop, make([]*Binding, len(s.Refs))
		for depth := len(s.Loops) - 1; variable != nil && span.Start < s.Loops[depth].VarSpan.Start; depth-- {
			variable = variable.Outer
		}
		for i := 0; i < len(refs) && variable != nil; i++ {
			refs[i] = variable.InBounds(s.Names[i].Text)
		}
		return evaluator{Stmt: s.Stmt, refs: refs}
	}
	if s.namesMembers {
		isAround := func(node core.Node) bool {
			return holdsValues(node) && node.Start <= span.Start && span.End <= node.End
		}
		if id := slices.IndexFunc(s.Nodes, isAround); id >= 0 {
			return s.evaluatorAt(s.Nodes[id])
		}
	}
	return evaluator{Stmt: s.Stmt, refs: s.Refs}
}
