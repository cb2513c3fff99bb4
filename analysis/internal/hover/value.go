package hover

import (
	"fmt"
	"slices"

	"nkpl/analysis/internal/core"
	"nkpl/analysis/internal/show"
	"nkpl/syntax"
	"nkpl/syntax/value"
)

// describeLoopName is the hover for a name in the header of a loop.
func (w *writer) describeLoopName() {
	variable := w.step.Loop
	for _, loop := range slices.Backward(w.step.Loops) {
		if variable == nil {
			return
		}
		if bound := variable.InBounds(syntax.Canonical(w.token.In(w.text()))); bound != nil && loop.LowSpan.Start <= w.token.Start && w.token.End <= loop.HighSpan.End {
			w.describeValue(bound)
		}
		if w.token.Span == loop.VarSpan {
			w.addLines(code, fmt.Sprintf("%s = %v", variable.Name, variable.Value))
			w.say("A loop variable over `%s`. Hovers show %s.", w.excerpt(syntax.Span{Start: loop.LowSpan.Start, End: loop.HighSpan.End}, maxHeading), w.iteration(w.step))
		}
		variable = variable.Outer
	}
}

// mentions has the distinct tests and assignments of each of a statement's fields.
type mentions [][]core.Node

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
	var found []core.Node
	for _, step := range w.Plan.Program.Steps {
		index := slices.Index(step.Fields, field)
		if index < 0 || step.Blocked || w.ctx.Err() != nil {
			continue
		}
		if step.Stmt != last {
			last, found = step.Stmt, slices.Clone(core.Memo(step.Stmt, findMentions)[index])
		} else { // in the next iteration of a loop, only names can have changed
			found = slices.DeleteFunc(found, func(m core.Node) bool { return m.Value().IsNumber() })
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
