package hover

import (
	"fmt"
	"slices"

	"nkpl/internal/analysis/compile"
	"nkpl/internal/analysis/explain"
	"nkpl/internal/analysis/program"
	"nkpl/internal/analysis/verdict"
	"nkpl/internal/syntax"
)

// maxChecks is how many of the checks that use a definition are shown.
const maxChecks = 3

// describeFlows adds the flow through the subject in its check, or in the checks
// that use its definition.
func (w *writer) describeFlows() {
	target := explain.Target{Site: w.step.Site, Node: w.node}
	if w.token.Kind == syntax.TokSeq {
		target.Gap = w.gap
	}
	var checks []*program.Step
	switch w.step.Kind {
	case syntax.Check:
		checks = []*program.Step{w.step}
	case syntax.Bind:
		checks = w.users(target)
	}
	shown := checks[:min(len(checks), maxChecks)]
	for i, check := range shown {
		for _, side := range []verdict.Side{verdict.Left, verdict.Right} {
			if explain.Reaches(check, side.Of(check), target) {
				w.describeFlow(check, side, target, 1/float64(len(shown)-i))
			}
		}
	}
	switch more := len(checks) - len(shown); {
	case more == 1:
		w.say("One more check uses this.")
	case more > 1:
		w.say("%d more checks use this.", more)
	}
}

// users returns one run of each check that reaches the target, failed ones first.
func (w *writer) users(target explain.Target) []*program.Step {
	type statement struct {
		path  string
		index int
	}
	steps := w.Plan.Program.Steps
	reaches := make([]bool, len(steps))
	leadsThere := func(ref *program.Binding) bool {
		return ref != nil && ref.Kind == program.Policy && reaches[ref.Step.Order]
	}
	var order []statement
	runs := map[statement][]*program.Step{}
	for i, step := range steps {
		reaches[i] = !step.Blocked && (target.IsIn(step) || slices.ContainsFunc(step.Refs, leadsThere))
		if key := (statement{step.Source().Path, step.Index}); reaches[i] && step.Kind == syntax.Check {
			if runs[key] == nil {
				order = append(order, key)
			}
			runs[key] = append(runs[key], step)
		}
	}
	var failed, others []*program.Step
	for _, key := range order {
		if run := w.choose(runs[key]); w.hasFailed(run) {
			failed = append(failed, run)
		} else {
			others = append(others, run)
		}
	}
	return append(failed, others...)
}

func (w *writer) describeFlow(check *program.Step, side verdict.Side, target explain.Target, share float64) {
	heading := fmt.Sprintf("On the %s side of this check", side)
	if check != w.step {
		kind := "check"
		if w.hasFailed(check) {
			kind = "failed check"
		}
		heading = fmt.Sprintf("On the %s side of the %s at %s", side, kind, w.place(check.Site))
		if iteration := w.iteration(check); iteration != "" {
			heading += ", for " + iteration
		}
	}
	var flow explain.Flow
	var isWhole bool
	var arriving, leaving, surviving compile.Diagram
	failure := w.compute(check, share, func(s *compile.Session) {
		if flow, isWhole = explain.FlowAt(s, check, side.Of(check), target); isWhole {
			arriving, leaving, surviving = s.DetachSet(flow.Arriving, check), s.DetachSet(flow.Leaving, check), s.DetachSet(flow.Surviving, check)
		}
	})
	if failure == "" && !isWhole {
		failure = fmt.Sprintf("the check comes here in more than the limit of %d ways", explain.MaxContexts)
	}
	w.rule()
	if failure != "" {
		w.say("%s, the flow is unknown, because %s.", heading, failure)
		return
	}
	end := "arriving, and going on to the end of the side"
	if flow.Restarts {
		heading += ", starting again from all packets at the nearest `forward`, `backward`, quantifier or `¬`"
		end = "arriving, and going on to the end of its operand"
	}
	w.say("%s:", heading)
	if target.Gap > 0 {
		w.addSet("arriving", "at this `⋅`", arriving, check)
	} else {
		w.addSet("arriving", "", arriving, check)
		w.addSet("leaving", "", leaving, check)
	}
	if flow.Exact {
		w.addSet("surviving", end, surviving, check)
	} else {
		w.say("Which of them go on to the end is left out: under `∩`, `∖` or `⊕` it depends on the whole trace.")
	}
}
