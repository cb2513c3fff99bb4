package hover

import (
	"sort"

	"nkpl/analysis/internal/core"
	"nkpl/analysis/internal/program"
	"nkpl/analysis/message"
	"nkpl/syntax"
	"nkpl/syntax/value"
)

// This file has the hovers for values and sets, wherever they stand.

// valueNode returns the part of a compound value that the token belongs to. For an
// address or a number, that is the whole prefix, range or sum around it.
func (s *subject) valueNode() (root int, ok bool) {
	nodes := s.step.ValueNodes
	// In postorder, nodes are sorted by their ends, and each comes before those around it.
	around := func(from int) int {
		for from < len(nodes) && nodes[from].Start > s.token.Start {
			from++
		}
		return from
	}
	root = around(sort.Search(len(nodes), func(i int) bool { return nodes[i].End >= s.token.End }))
	if root == len(nodes) {
		return 0, false
	}
	if op := nodes[root].Op; op == syntax.ValueNumber || op == syntax.ValueLiteral {
		if parent := around(root + 1); parent < len(nodes) && nodes[parent].Op != syntax.ValueSet {
			return parent, true
		}
	}
	return root, true
}

// isOnValue reports whether the token is part of the value of a test or an assignment.
func (s *subject) isOnValue() bool {
	node := s.step.Nodes[s.node]
	if !node.Op().HasValues() {
		return false
	}
	if node.Value().IsCompound() {
		_, ok := s.valueNode()
		return ok
	}
	// In `@f in a` and `rewrite(@f, a)`, only the last word is the value.
	return (s.token.Kind == syntax.TokName || s.token.Kind == syntax.TokNumber) && s.token.Start > s.step.FieldSpan(node.Span, s.step.Fields[node.Field()]).End &&
		syntax.NextToken(s.step.Text(syntax.Span{Start: s.token.End, End: node.End}), 0).Kind != syntax.TokName
}

// describeOperand tells about the value or the set at the token. field is the field that
// it meets, or "".
func (w *writer) describeOperand(field string) {
	root, isCompound := w.valueNode()
	if !isCompound {
		if v := w.step.Nodes[w.step.Ungroup(w.node)].Value(); v.IsName() {
			w.describeName(w.step.Refs[v], field)
		} else if v.IsNumber() {
			w.describeSet(value.Set{value.Only(value.Int(w.step.Numbers[v.Number()]))}, field)
		}
		return
	}
	node := w.step.ValueNodes[root]
	w.span = node.Span
	if node.Op == syntax.ValueName && node.Start >= w.step.Body {
		w.describeName(w.step.Refs[node.Index], field)
	} else if set, ok := w.step.SetAt(root); ok {
		w.describeSet(set, field)
	}
}

// describeName tells what a name of a value or a set stands for on a field, which may be "".
func (w *writer) describeName(binding *program.Binding, field string) {
	if binding == nil || !binding.HoldsValues() {
		return
	}
	if field != "" {
		if binding = w.Plan.Program.BindingOn(binding, field); binding == nil {
			return
		}
	}
	if binding.IsAmbiguous() && !binding.IsMember() {
		w.say("`%s`, %s, depends on the enumeration of the field that it meets.", binding.Name, w.origin(binding))
		return
	}
	w.say("`%s = %s`, %s.", binding.Name, setText(binding.Set()), w.origin(binding))
	if binding.Kind == program.Set {
		w.describeSet(binding.Set(), field)
	}
}

// describeValue is the whole hover for a name that stands for a value or a set.
func (w *writer) describeValue(binding *program.Binding) {
	if binding.IsAmbiguous() && !binding.IsMember() {
		w.describeName(binding, "")
		return
	}
	w.addLines(code, wrap(binding.Name+" = "+setText(binding.Set())))
	if binding.Kind == program.Value {
		w.say("A value, %s.", w.origin(binding))
		return
	}
	w.say("A set, %s.", w.origin(binding))
	w.describeSet(binding.Set(), "")
}

// describeAlone is the whole hover for a value or a set that is all of `a = …` or `print …`.
// It reports whether the node is one.
func (w *writer) describeAlone() bool {
	node := w.step.Nodes[w.step.Ungroup(w.node)]
	if node.Op() == core.Name {
		binding := w.step.Refs[node.Value()]
		if binding == nil || !binding.HoldsValues() {
			return false
		}
		w.describeValue(binding)
		return true
	}
	if node.Op() != core.Number {
		return false
	}
	w.describeOperand("")
	return true
}

func (w *writer) origin(binding *program.Binding) message.Text {
	switch {
	case binding.Step == nil:
		return message.Format("the variable of the loop at %s", w.place(binding.Site))
	case binding.IsMember():
		return message.Format("a member of the enumeration at %s", w.place(binding.Site))
	}
	return message.Format("defined at %s", w.place(binding.Site))
}
