package hover

import (
	"fmt"
	"slices"
	"strings"

	"nkpl/syntax"
)

type operator struct{ name, meaning, grouping string }

const (
	asFarRight   = "It reaches as far right as it can."
	amongBoolean = "It binds tighter than `⋅` and `∪`, and groups to the left with `∩`, `∖` and `⊕`."
)

var operators = map[syntax.TokenKind]operator{
	syntax.TokDrop:       {"Drop", "passes no packet", ""},
	syntax.TokSkip:       {"Skip", "passes every packet unchanged", ""},
	syntax.TokDup:        {"Dup", "records the packet in its trace, so that checks compare paths", ""},
	syntax.TokEquals:     {"Test", "passes the packets whose field has this value", ""},
	syntax.TokNotEquals:  {"Negated test", "passes the packets whose field has any other value", ""},
	syntax.TokAssign:     {"Assignment", "sets the field to this value", ""},
	syntax.TokIn:         {"Range test", "passes the packets whose field is in the range, both ends included", ""},
	syntax.TokRangesum:   {"Range test", "passes the packets whose field is in the range, both ends included", ""},
	syntax.TokQuestion:   {"Test mark", "changes nothing", ""},
	syntax.TokNot:        {"Negation", "passes the packets that the predicate drops", "It binds tightest of all operators."},
	syntax.TokStar:       {"Star", "runs its operand any number of times, zero included", "It binds tighter than every infix operator."},
	syntax.TokIntersect:  {"Intersection", "has the traces that both operands have", amongBoolean},
	syntax.TokDifference: {"Difference", "has the traces of the left operand that the right lacks", amongBoolean},
	syntax.TokXor:        {"Symmetric difference", "has the traces that just one operand has", amongBoolean},
	syntax.TokSeq:        {"Sequence", "runs the right operand on each output of the left", "It binds tighter than `∪`, and looser than `∩`, `∖` and `⊕`."},
	syntax.TokUnion:      {"Union", "runs every operand on a copy of the packet", "It binds loosest of the infix operators."},
	syntax.TokForward:    {"Forward set", "passes the packets that its operand can put out", asFarRight},
	syntax.TokBackward:   {"Backward set", "passes the inputs for which its operand has a trace", asFarRight},
	syntax.TokExists:     {"Exists", "passes a packet if the predicate does for some value of the field", asFarRight},
	syntax.TokForall:     {"For all", "passes a packet if the predicate does for every value of the field", asFarRight},

	syntax.TokEquivalent:   {"Equivalence", "holds if both sides have the same traces for every input", ""},
	syntax.TokInequivalent: {"Inequivalence", "holds if some input has a trace on one side only", ""},
	syntax.TokIncluded:     {"Inclusion", "holds if every trace of the left side is one of the right", ""},
}

// describeOperator tells the token's meaning, grouping and spellings, if it has any.
func (w *writer) describeOperator() {
	kind := w.token.Kind
	if kind == syntax.TokName {
		kind = syntax.TokIn
	}
	op, ok := operators[kind]
	if !ok {
		return
	}
	spelling := kind.Spelling()
	text := fmt.Sprintf(" `%s`", spelling.Unicode)
	if spelling.ASCII != spelling.Unicode {
		text += fmt.Sprintf(" (ASCII `%s`)", spelling.ASCII)
	}
	text += ": " + op.meaning + "."
	if op.grouping != "" {
		text += " " + op.grouping
		if grouped := w.grouped(); grouped != "" {
			text += " Here it groups as `" + grouped + "`."
		}
	}
	w.add(prose, op.name, text)
}

// grouped writes the operands next to an infix operator with the parentheses that
// its precedence implies, or returns "" if there are none to add.
func (w *writer) grouped() string {
	const maxOperand = 40
	step := w.step
	if !w.token.Kind.IsOperator() {
		return ""
	}
	operands := step.Operands(w.node)
	isInfix := func(id syntax.NodeID) bool { return step.Nodes[id].Op() >= syntax.Union }
	near := operands[w.gap-1 : w.gap+1]
	path := step.Path(w.node)
	isInside := len(path) > 1 && isInfix(path[len(path)-2])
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
