package hover

import (
	"fmt"
	"slices"

	"nkpl/analysis/internal/core"
	"nkpl/analysis/internal/program"
	"nkpl/analysis/internal/show"
	"nkpl/analysis/message"
	"nkpl/syntax"
	"nkpl/syntax/value"
)

// valueAt reports whether a node is a value and no policy, as in `a = b` or
// `print 5`. A number has no binding.
func (s *subject) valueAt(id core.NodeID) (*program.Binding, bool) {
	node := s.step.Nodes[s.step.Ungroup(id)]
	if node.Op() != core.Name {
		return nil, node.Op() == core.Number
	}
	binding := s.step.Refs[node.Value()]
	return binding, binding != nil && binding.Kind == program.Value
}

// describeValue is the whole hover for a value on its own.
func (w *writer) describeValue(binding *program.Binding) {
	if binding == nil {
		v, _ := w.step.AsValue(w.node)
		w.addLines(code, v.String())
		return
	}
	w.addLines(code, fmt.Sprintf("%s = %v", binding.Name, binding.Value))
	w.say("A value, %s.", w.origin(binding))
}

func (w *writer) origin(binding *program.Binding) message.Text {
	if binding.Step == nil {
		return message.Format("the variable of the loop at %s", w.place(binding.Site))
	}
	return message.Format("defined at %s", w.place(binding.Site))
}

// isOnValue reports whether the token is a value in a test or an assignment.
func (s *subject) isOnValue() bool {
	node := s.step.Nodes[s.node]
	if !node.Op().HasValues() || s.token.Kind != syntax.TokName && s.token.Kind != syntax.TokNumber {
		return false
	}
	_, ok := s.operand()
	return ok
}

// operand returns the name or the number that the token is.
func (s *subject) operand() (syntax.Value, bool) {
	v := s.step.Nodes[s.node].Value()
	if !v.IsCompound() {
		return v, true
	}
	// In `@f in 0..9`, the word `in` is a name too.
	for _, leaf := range s.step.ValueSubtree(v.Root()) {
		if leaf.Span == s.token.Span && leaf.Op == syntax.ValueName {
			return syntax.Value(leaf.Index), true
		} else if leaf.Span == s.token.Span {
			return ^syntax.Value(leaf.Index), true
		}
	}
	return 0, false
}

// describeOperand tells the number of a named value, or the name of a number.
func (w *writer) describeOperand(field string) {
	step := w.step
	if v, _ := w.operand(); v.IsNumber() {
		number := value.Int(step.Numbers[v.Number()])
		if name := w.Plan.Program.Namer(step).Value(field, number); name != "" {
			w.say("With `@%s`, the program calls %v `%s`.", field, number, name)
		}
	} else if binding := step.Refs[v]; binding != nil && binding.Kind == program.Value {
		w.say("`%s = %v`, %s.", binding.Name, binding.Value, w.origin(binding))
	}
}

// describeLoopName is the hover for a name in the header of a loop.
func (w *writer) describeLoopName() {
	variable := w.step.Loop
	for _, loop := range slices.Backward(w.step.Loops) {
		if variable == nil {
			return
		}
		for _, span := range []syntax.Span{loop.LowSpan, loop.HighSpan} {
			if w.token.Span == span {
				w.describeValue(variable.InBounds(syntax.Canonical(w.token.In(w.text()))))
			}
		}
		if w.token.Span == loop.VarSpan {
			w.addLines(code, fmt.Sprintf("%s = %v", variable.Name, variable.Value))
			w.say("A loop variable over `%s`. Hovers show %s.", w.excerpt(syntax.Span{Start: loop.LowSpan.Start, End: loop.HighSpan.End}, maxHeading), w.iteration(w.step))
		}
		variable = variable.Outer
	}
}

// A mention is a test or an assignment of a field, with a value or a range.
type mention = core.Node

// mentions has the distinct mentions of each of a statement's fields.
type mentions [][]mention

func findMentions(stmt *core.Stmt) mentions {
	found := make(mentions, len(stmt.Fields))
	seen := map[uint64]bool{}
	for _, node := range stmt.Nodes {
		if !node.Op().HasValues() || seen[node.Shape()] {
			continue
		}
		seen[node.Shape()] = true
		found[node.Field()] = append(found[node.Field()], node)
	}
	return found
}

// describeField tells the values that the program tests a field for, and sets it to.
func (w *writer) describeField(field string) {
	var tested, assigned value.Set
	var last *core.Stmt
	var found []mention
	for _, step := range w.Plan.Program.Steps {
		index := slices.Index(step.Fields, field)
		if index < 0 || step.Blocked || w.ctx.Err() != nil {
			continue
		}
		if step.Stmt != last {
			last, found = step.Stmt, slices.Clone(core.Memo(step.Stmt, findMentions)[index])
		} else { // in the next iteration of a loop, only names can have changed
			found = slices.DeleteFunc(found, func(m mention) bool { return m.Value().IsNumber() })
		}
		for _, m := range found {
			if m.Op() == core.Test {
				tested = append(tested, step.Set(m)...)
			} else {
				assigned = append(assigned, step.Set(m)...)
			}
		}
	}
	list := func(items value.Set, verb, otherwise string) string {
		text := show.Mentions(field, w.Plan.Program.Type(field), items, w.Plan.Program.Namer(w.step), maxValues)
		if text == "" {
			return otherwise
		}
		return verb + " " + text
	}
	w.say("In this program, the field `@%s` is", field)
	w.addItem("%s", list(tested, "tested for", "never tested"))
	w.addItem("%s", list(assigned, "set to", "never set"))
}
