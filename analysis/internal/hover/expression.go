package hover

import (
	"slices"
	"strings"
	"unicode/utf8"

	"nkpl/analysis/internal/compile"
	"nkpl/analysis/internal/core"
	"nkpl/analysis/internal/describe"
	"nkpl/analysis/internal/encoding"
	"nkpl/analysis/internal/program"
	"nkpl/analysis/internal/shorten"
	"nkpl/analysis/internal/show"
	"nkpl/analysis/message"
	"nkpl/engine"
	"nkpl/syntax"
)

// Sizes in bytes.
const (
	maxHeading = 200
	maxSet     = 400
	maxValues  = 160
)

func (w *writer) excerpt(span syntax.Span, limit int) string {
	return describe.Excerpt(w.step.Site, span, limit)
}

// describeNode is the hover for any token of an expression.
func (w *writer) describeNode() {
	step, node := w.step, w.step.Nodes[w.node]
	if w.describeAlone() {
		return
	}
	w.span = syntax.Span{Start: node.Start, End: max(node.End, w.token.End)} // a `?` lies outside
	w.addLines(code, wrap(w.excerpt(node.Span, maxHeading)))
	switch isName := w.token.Kind == syntax.TokName; {
	case node.Op() == core.Name && isName:
		if binding := step.Refs[node.Value()]; binding != nil {
			w.describeBinding(binding)
		}
	case w.token.Kind == syntax.TokField:
		w.span = w.token.Span
		field := syntax.Canonical(strings.TrimPrefix(w.token.In(w.text()), "@"))
		w.describeType(field)
		w.describeField(field)
	case w.isOnValue():
		w.span = w.token.Span
		w.describeOperand(step.Fields[node.Field()])
	default:
		w.describeOperator()
	}
	w.describeSets()
}

// describeDefinition is the hover for the name that a statement binds.
func (w *writer) describeDefinition() {
	w.node = w.step.Left
	if binding := w.step.Binds; binding != nil && binding.HoldsValues() {
		w.describeValue(binding)
		return
	}
	w.addLines(code, wrap(w.step.Name+" = "+w.excerpt(w.step.Nodes[w.node].Span, maxHeading)))
	w.describeSets()
}

func (w *writer) describeBinding(binding *program.Binding) {
	if step := binding.Step; step != nil && !step.Broken && len(step.Nodes) > 0 {
		w.blocks[0].lines = wrap(binding.Name + " = " + describe.Excerpt(step.Site, step.Nodes[step.Left].Span, maxHeading))
	}
	w.say("Defined at %s.", w.place(binding.Site))
}

// expression returns the subject's node, in a step that can be compiled.
func (s *subject) expression() (step *program.Step, id core.NodeID, ok bool) {
	step, id = s.step, s.step.Ungroup(s.node)
	// A name can be compiled even in a statement that has an error elsewhere.
	if node := step.Nodes[id]; node.Op() == core.Name {
		binding := step.Refs[node.Value()]
		if binding == nil || binding.Kind != program.Policy {
			return nil, 0, false
		}
		return binding.Step, binding.Step.Left, true
	}
	return step, id, !step.Blocked && step.Nodes[id].Op() != core.Number
}

// describeSets adds the expression's own sets, and then its flow in checks.
func (w *writer) describeSets() {
	step, id, ok := w.expression()
	switch {
	case !ok && slices.Contains(w.Plan.Program.NeverRun, w.step):
		w.say("There are no packet sets, because this loop runs no iteration.")
		return
	case !ok:
		w.say("There are no packet sets until the error in this statement, or in what it depends on, is fixed.")
		return
	}
	if iteration := w.iteration(w.step); iteration != nil && !w.isViaName {
		w.say("For %s:", iteration)
	}
	own := func(label, explanation string, of func(*encoding.Store, engine.Term) engine.Set) {
		var set encoding.Diagram
		failure := w.compute(step, 0.5, func(s *compile.Session) { set = s.DetachSet(of(&s.Store, s.Term(step, id)), step) })
		if failure != "" {
			w.sayAfter(label, " (%s): unknown, because %s.", explanation, failure)
		} else {
			w.addSet(label, message.Prose(explanation), set, w.step)
		}
	}
	own("forward", "packets it can put out", (*encoding.Store).Forward)
	own("backward", "inputs it lets through", (*encoding.Store).Backward)
	if !w.step.Blocked {
		w.describeFlows()
	}
}

// addSet writes a set, using the names that values have in a step. A large set is
// cut, and is followed by a summary of each field and an example.
func (w *writer) addSet(label string, explanation message.Text, set encoding.Diagram, at *program.Step) {
	const inline, maxFields = 48, 8
	if explanation != nil {
		explanation = message.Format(" (%s)", explanation)
	}
	name := w.Plan.Program.Namer(at)
	limit := maxSet
	if w.isWhole {
		limit = show.MaxText
	}
	text, cut := describe.SetText(set, name, limit)
	if !cut && utf8.RuneCountInString(text) <= inline {
		w.sayAfter(label, "%s: `%s`", explanation, text)
		return
	}
	if !cut {
		w.sayAfter(label, "%s:", explanation)
		w.addLines(code, wrap(text))
		return
	}
	w.hasCut = true
	text, _ = describe.SetText(set, name, limit/2)
	w.sayAfter(label, "%s, cut because it is large:", explanation)
	w.addLines(code, wrap(text))
	summary := show.Summary(set)
	for _, values := range summary[:min(len(summary), maxFields)] {
		w.addItem("`@%s`: %s", values.Field, values.Describe(name, maxValues/2))
	}
	if len(summary) > maxFields {
		w.addItem("and %d more fields", len(summary)-maxFields)
	}
	w.addItem("for example `%s`", shorten.Clip(show.Example(set, name), maxHeading))
}
