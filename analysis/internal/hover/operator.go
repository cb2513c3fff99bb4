package hover

import (
	"fmt"
	"slices"
	"strings"

	"nkpl/analysis/internal/core"
	"nkpl/analysis/internal/lower"
)

// describeOperator tells the token's meaning, grouping and spellings, if it has any.
func (w *writer) describeOperator() {
	word := w.token.In(w.text())
	help, ok := lower.HelpFor(word)
	if !ok {
		return
	}
	spelling := lower.Spelling(word)
	text := fmt.Sprintf(" `%s`", spelling.Unicode)
	if spelling.ASCII != spelling.Unicode {
		text += fmt.Sprintf(" (ASCII `%s`)", spelling.ASCII)
	}
	text += ": " + help.Meaning + "."
	if help.Grouping != "" {
		text += " " + help.Grouping
		if grouped := w.grouped(); grouped != "" {
			text += " Here it groups as `" + grouped + "`."
		}
	}
	w.add(prose, help.Name, text)
}

// grouped returns the two operands beside an infix operator, with the parentheses
// that precedence implies. It returns "" if there are none to add.
func (w *writer) grouped() string {
	const maxOperand = 40
	step := w.step
	if !w.token.Kind.IsOperator() {
		return ""
	}
	operands := step.WrittenOperands(w.node)
	isInfix := func(id core.NodeID) bool { return step.Nodes[id].IsInfix() }
	near := operands[w.gap-1 : w.gap+1]
	isInside := len(w.path) > 1 && isInfix(w.path[len(w.path)-2])
	if !isInside && !slices.ContainsFunc(near, isInfix) {
		return ""
	}
	var parts []string
	if w.gap > 1 {
		parts = append(parts, "…")
	}
	for _, id := range near {
		text := w.excerpt(step.Nodes[id].Span, maxOperand)
		if isInfix(id) {
			text = "(" + text + ")"
		}
		parts = append(parts, text)
	}
	if w.gap+1 < len(operands) {
		parts = append(parts, "…")
	}
	text := strings.Join(parts, " "+w.token.In(w.text())+" ")
	if isInside {
		return "(" + text + ")"
	}
	return text
}
