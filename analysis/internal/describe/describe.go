// Package describe turns a verdict into a report.
//
// A verdict holds no names or offsets, so that it stays valid after an edit. This
// package fills them in from the program as it is now. It does no engine work, and
// is quick enough to run again after every edit.
package describe

import (
	"fmt"

	"nkpl/analysis/internal/compile"
	"nkpl/analysis/internal/explain"
	"nkpl/analysis/internal/program"
	"nkpl/analysis/internal/verdict"
	"nkpl/analysis/message"
	"nkpl/analysis/report"
	"nkpl/syntax"
)

// Options have what a report needs to know about its caller. The zero value is
// valid.
type Options struct {
	// Limits are those under which the verdict was reached.
	Limits compile.Options
	// TimeoutSetting and MemorySetting are the flags or settings that raise them.
	TimeoutSetting, MemorySetting string
	// Whole asks for traces and sets that are not cut.
	Whole bool
}

// A writer writes the report of one verdict.
type writer struct {
	*report.Report
	check   *program.Step
	verdict *verdict.Verdict
	options Options
	name    *program.Namer
	places  explain.Locator
}

// Verdict explains the verdict of a check of p.
func Verdict(p *program.Program, check *program.Step, v *verdict.Verdict, options Options) *report.Report {
	w := writer{&report.Report{Status: string(v.Status), Bindings: bindings(check)}, check, v, options, p.Namer(check), explain.NewLocator(check)}
	switch {
	case v.Status == verdict.Passed:
		w.passed()
	case v.Status == verdict.Blocked:
		w.Summary = message.Prose("The check cannot run, because something that it depends on has an error.")
	case v.Status == verdict.Unknown:
		w.Summary = message.Format("The result is unknown: %s.", Limit(v.Limit, options))
		w.internalError()
		return w.Report
	case check.Relation == syntax.Inequivalent:
		w.equivalent()
	case v.Counterexample == nil:
		w.Summary = message.Format("The check fails, but there is no counter-example: %s.", Limit(v.Limit, options))
		return w.Report
	default:
		w.counterexample()
	}
	w.Summary = withoutStopAfterCut(w.Summary)
	if v.Limit != nil {
		w.detail("The explanation is incomplete: %s.", Limit(v.Limit, options))
	}
	return w.Report
}

func (w writer) detail(format string, args ...any) {
	w.Details = append(w.Details, withoutStopAfterCut(message.Format(format, args...)))
}

func (w writer) passed() {
	w.Summary = message.Prose("The check passes.")
	if w.verdict.Vacuous != nil {
		w.Details = append(w.Details, sentence(w.vacuity()))
	}
	if c := w.verdict.Witness; c != nil {
		title := fmt.Sprintf("Only the %s side has this trace", c.Side)
		if explain.IsDrop(w.check, c.Side.Other().Of(w.check)) {
			title = "A packet that gets through"
		}
		w.addTrace(w.exampleTrace(c), title, c.Side)
	}
}

func bindings(check *program.Step) []report.Binding {
	var list []report.Binding
	for _, variable := range check.LoopVariables() {
		list = append(list, report.Binding{Name: variable.Name, Value: variable.LoopValue()})
	}
	return list
}

// Iteration writes the loop variables of a step as "i = 1, j = 2".
func Iteration(step *program.Step) string {
	return (&report.Report{Bindings: bindings(step)}).Iteration()
}
