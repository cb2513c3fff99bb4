package hover

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"

	"nkpl/analysis/program"
	"nkpl/analysis/show"
	"nkpl/syntax"
)

// valueAt reports whether a node is a value and no policy, as in `a = b` or
// `print 5`. A number has no binding.
func (s *subject) valueAt(id syntax.NodeID) (*program.Binding, bool) {
	node := s.step.Nodes[s.step.Unparen(id)]
	if node.Op() != syntax.Name {
		return nil, node.Op() == syntax.Number
	}
	binding := s.step.Refs[node.Value()]
	return binding, binding != nil && binding.Kind == program.Value
}

// describeValue is the whole hover for a value on its own.
func (w *writer) describeValue(binding *program.Binding) {
	if binding == nil {
		w.add(code, "", strconv.FormatInt(w.step.Value(w.step.Nodes[w.step.Unparen(w.node)].Value()), 10))
		return
	}
	w.add(code, "", fmt.Sprintf("%s = %d", binding.Name, binding.Value))
	w.say("A value, %s.", w.origin(binding))
}

func (w *writer) origin(binding *program.Binding) string {
	if binding.Step == nil {
		return "the variable of the loop at " + w.place(binding.Site)
	}
	return "defined at " + w.place(binding.Site)
}

// isRangeKeyword reports whether the token is the `in` of `@f in 0..9`.
func (s *subject) isRangeKeyword() bool {
	node := s.step.Nodes[s.node]
	if node.Op() != syntax.InRange {
		return false
	}
	bounds := s.step.Ranges[node.Range()]
	return s.token.Span != bounds.LowSpan && s.token.Span != bounds.HighSpan
}

// describeOperand tells the number of a named value, or the name of a number.
func (w *writer) describeOperand(field string) {
	step, node := w.step, w.step.Nodes[w.node]
	value := node.Value()
	if node.Op() == syntax.InRange {
		bounds := step.Ranges[node.Range()]
		if value = bounds.Low; w.token.Span == bounds.HighSpan {
			value = bounds.High
		}
	}
	if !value.IsName() {
		if name := w.Plan.Program.Namer(step)(field, step.Value(value)); name != "" {
			w.say("With `@%s`, the program calls %d `%s`.", field, step.Value(value), name)
		}
	} else if binding := step.Refs[value]; binding != nil && binding.Kind == program.Value {
		w.say("`%s = %d`, %s.", binding.Name, binding.Value, w.origin(binding))
	}
}

// describeLoopName is the hover for a name in the header of a loop.
func (w *writer) describeLoopName() {
	variable := w.step.Loop
	for _, loop := range slices.Backward(w.step.Loops) {
		if variable == nil {
			return
		}
		for i, span := range []syntax.Span{loop.LowSpan, loop.HighSpan} {
			if w.token.Span == span {
				w.describeValue(variable.Bounds[i])
			}
		}
		if w.token.Span == loop.VarSpan {
			w.add(code, "", fmt.Sprintf("%s = %d", variable.Name, variable.Value))
			w.say("A loop variable over `%s`. Hovers show %s.", w.excerpt(syntax.Span{Start: loop.LowSpan.Start, End: loop.HighSpan.End}, maxHeading), w.iteration(w.step))
		}
		variable = variable.Outer
	}
}

// A mention is a test or an assignment of a field, with a value or a range.
type mention struct {
	low, high syntax.Value
	assigns   bool
}

// mentions has the distinct mentions of each of a statement's fields.
type mentions [][]mention

func findMentions(stmt *syntax.Stmt) mentions {
	found := make(mentions, len(stmt.Fields))
	seen := map[uint64]bool{}
	for _, node := range stmt.Nodes {
		if op := node.Op(); op < syntax.Test || op > syntax.InRange || seen[node.Shape()] {
			continue
		}
		seen[node.Shape()] = true
		m := mention{node.Value(), node.Value(), node.Op() == syntax.Assign}
		if node.Op() == syntax.InRange {
			m.low, m.high = stmt.Ranges[node.Range()].Low, stmt.Ranges[node.Range()].High
		}
		found[node.Field()] = append(found[node.Field()], m)
	}
	return found
}

type interval struct{ low, high int64 }

// describeField tells the values that the program tests a field for, and sets it to.
func (w *writer) describeField(field string) {
	tested, assigned := map[interval]bool{}, map[interval]bool{}
	var last *syntax.Stmt
	var found []mention
	for _, step := range w.Plan.Program.Steps {
		index := slices.Index(step.Fields, field)
		if index < 0 || step.Blocked || w.ctx.Err() != nil {
			continue
		}
		if step.Stmt != last {
			last, found = step.Stmt, slices.Clone(program.Remember(step.Stmt, findMentions)[index])
		} else { // in the next iteration of a loop, only names can have changed
			found = slices.DeleteFunc(found, func(m mention) bool { return !m.low.IsName() && !m.high.IsName() })
		}
		for _, m := range found {
			if values := (interval{step.Value(m.low), step.Value(m.high)}); m.assigns {
				assigned[values] = true
			} else {
				tested[values] = true
			}
		}
	}
	list := func(intervals map[interval]bool, verb, otherwise string) string {
		values, cut := enumerate(intervals)
		if len(values) == 0 {
			return otherwise
		}
		text := verb + " " + show.FieldValues{Field: field, Values: values}.Describe(w.Plan.Program.Namer(w.step), maxValues)
		if cut {
			text += ", and more"
		}
		return text
	}
	w.say("In this program, the field `@%s` is", field)
	w.add(item, "", list(tested, "tested for", "never tested"))
	w.add(item, "", list(assigned, "set to", "never set"))
}

// enumerate returns the values in some intervals, sorted, up to a limit.
func enumerate(intervals map[interval]bool) (values []int64, cut bool) {
	for _, in := range slices.SortedFunc(maps.Keys(intervals), func(a, b interval) int { return cmp.Compare(a.low, b.low) }) {
		if n := len(values); n > 0 && values[n-1] >= in.high {
			continue
		} else if n > 0 {
			in.low = max(in.low, values[n-1]+1)
		}
		if len(values) > program.MaxRange {
			return values, true
		}
		for offset := int64(0); in.low <= in.high && offset <= in.high-in.low; offset++ {
			values = append(values, in.low+offset)
		}
	}
	return values, false
}
