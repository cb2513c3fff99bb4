// Package report turns a verdict into what people and programs see.
//
// A verdict holds no names or positions, so that it survives edits. This package
// fills them in from the program as it is now. It does no engine work, and is
// quick enough to run again after every edit. All text is plain text.
package report

import (
	"fmt"
	"strconv"

	"nkpl/analysis/compile"
	"nkpl/analysis/internal/explain"
	"nkpl/analysis/program"
	"nkpl/analysis/verdict"
	"nkpl/syntax"
)

// MaxHops is where a trace is cut in a diagnostic.
const MaxHops = 200

// Options say how the caller's users know things. The zero value will do.
type Options struct {
	// Limits are those under which the verdict was reached.
	Limits compile.Options
	// TimeoutSetting and MemorySetting are the flags or settings that raise them.
	TimeoutSetting, MemorySetting string
	// Whole asks for traces and sets that are not cut.
	Whole bool
}

// A Report explains one run of one check.
type Report struct {
	Status verdict.Status
	// Summary is one line, and Details are further sentences.
	Summary string
	Details []string
	// Bindings are the variables of the loops around the check, outermost first.
	Bindings []Binding
	Traces   []Trace
	// Related has the places to look at first. See also [Report.Notes].
	Related []program.Note
	// Inputs is the set of failing inputs as NKPL with the program's names, or "".
	// If it is cut, it ends in "∪ …".
	Inputs string
	// InputsAreTold means that the sentences have those packets already.
	InputsAreTold bool
}

// A Binding is a loop variable and its value.
type Binding struct {
	Name  string `json:"name"`
	Value string `json:"value"`
}

// A Trace is a table with a row for each packet.
type Trace struct {
	Title string
	Side  verdict.Side
	// Truncated means that hops are left out. The labels show which.
	Truncated bool
	// Fields leaves out those that play no part.
	Fields []string
	Hops   []Hop
	// Cycle, if positive, is the number of hops at the end that repeat for ever.
	Cycle int

	// isMember means that the sides are sets, so that only the packet matters.
	isMember bool
}

// A Hop is one packet of a trace. Values and Changed follow [Trace.Fields].
type Hop struct {
	// Label is "input", the number of the hop, "output" or "dropped".
	Label   string
	Values  []string
	Changed []bool
	// Rules made this packet from the one before. Each message is the rule's text.
	Rules []program.Note
}

// The labels that are not numbers.
const (
	labelInput   = "input"
	labelOutput  = "output"
	labelDropped = "dropped"
)

// A writer writes the report of one verdict.
type writer struct {
	*Report
	check   *program.Step
	verdict *verdict.Verdict
	options Options
	name    program.Namer
	places  explain.Locator
}

// New explains the verdict of a check of p.
func New(p *program.Program, check *program.Step, v *verdict.Verdict, options Options) *Report {
	w := writer{&Report{Status: v.Status, Bindings: bindings(check)}, check, v, options, p.Namer(check), explain.NewLocator(check)}
	switch {
	case v.Status == verdict.Passed:
		w.passed()
	case v.Status == verdict.Blocked:
		w.Summary = "The check cannot run, because something that it depends on has an error."
	case v.Status == verdict.Unknown:
		w.Summary = "The result is unknown: " + Limit(v.Limit, options) + "."
		return w.Report
	case check.Relation == syntax.Inequivalent:
		w.equivalent()
	case v.Counterexample == nil:
		w.Summary = "The check fails, but there is no counter-example: " + Limit(v.Limit, options) + "."
		return w.Report
	default:
		w.refuted()
	}
	w.Summary = withoutStopAfterCut(w.Summary)
	if v.Limit != nil {
		w.detail("The explanation is incomplete: %s.", Limit(v.Limit, options))
	}
	return w.Report
}

func (w writer) detail(format string, args ...any) {
	w.Details = append(w.Details, withoutStopAfterCut(fmt.Sprintf(format, args...)))
}

func (w writer) passed() {
	w.Summary = "The check passes."
	if w.verdict.Vacuous != nil {
		w.Details = append(w.Details, sentence(vacuity(w.check, *w.verdict.Vacuous)))
	}
	if c := w.verdict.Witness; c != nil {
		title := fmt.Sprintf("Only the %s side has this trace", c.Side)
		if explain.IsDrop(w.check, c.Side.Other().Of(w.check)) {
			title = "A packet that gets through"
		}
		w.addTrace(w.exampleRoute(c), title, c.Side)
	}
}

func bindings(check *program.Step) []Binding {
	var list []Binding
	for _, variable := range check.LoopVariables() {
		list = append(list, Binding{variable.Name, strconv.FormatInt(variable.Value, 10)})
	}
	return list
}
