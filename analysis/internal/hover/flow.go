package hover

import (
	"fmt"
	"slices"

	"nkpl/analysis/internal/compile"
	"nkpl/analysis/internal/encoding"
	"nkpl/analysis/internal/explain"
	"nkpl/analysis/internal/program"
	"nkpl/analysis/internal/verdict"
	"nkpl/analysis/message"
	"nkpl/syntax"
)

// A hover on a definition shows its flow in at most maxShownChecks checks. To find
// checks in which packets come to it, it tries at most maxTriedChecks.
const maxShownChecks, maxTriedChecks = 3, 12

// describeFlows adds the flow through the subject in its check, or in the checks
// that use its definition.
func (w *writer) describeFlows() {
	target := explain.Target{Site: w.step.Site, Node: w.node}
	if w.token.Kind == syntax.TokSeq {
		target.Gap = w.gap
	}
	switch w.step.Kind {
	case syntax.Check:
		if node := w.step.Ungroup(w.node); target.Gap == 0 && (node == w.step.Ungroup(w.step.Left) || node == w.step.Ungroup(w.step.Right)) {
			w.rule()
			w.sayAfter("arriving", ": `⊤`, since this is a whole side of the check. So the forward set is leaving, and the backward set is surviving.")
			return
		}
		for _, flow := range w.flowsIn(w.step, target, 1) {
			w.describeFlow(flow)
		}
	case syntax.Bind:
		w.describeUsers(target)
	}
}

func (w *writer) describeUsers(target explain.Target) {
	checks := w.users(target)
	var unreached []message.Text
	shown, tried := 0, 0
	for ; tried < min(len(checks), maxTriedChecks) && shown < maxShownChecks; tried++ {
		check := checks[tried]
		flows := w.flowsIn(check, target, 1/float64(min(len(checks)-tried, maxShownChecks-shown)))
		if !slices.ContainsFunc(flows, func(f flow) bool { return !f.isEmpty() }) {
			unreached = append(unreached, w.placeOfRun(check))
			continue
		}
		shown++
		for _, flow := range flows {
			w.describeFlow(flow)
		}
	}
	if len(unreached) > 0 || tried < len(checks) {
		w.rule()
	}
	if len(unreached) > 0 {
		w.sayAfter("arriving", ": `⊥` in the check at %s.", message.Join(unreached, "; and at "))
	}
	switch more := len(checks) - tried; {
	case more == 1:
		w.say("One more check uses this.")
	case more > 1:
		w.say("%d more checks use this.", more)
	}
}

func (w *writer) placeOfRun(check *program.Step) message.Text {
	if iteration := w.iteration(check); iteration != nil {
		return w.place(check.Site).Append(", for %s", iteration)
	}
	return w.place(check.Site)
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

// A flow is an [explain.Flow] whose sets have been copied out of the session.
type flow struct {
	check *program.Step
	side  verdict.Side
	// failure says why there are no sets, or is "".
	failure                      string
	arriving, leaving, surviving encoding.Diagram
	isExact, restarts, isAtGap   bool
}

func (f flow) isEmpty() bool { return f.failure == "" && f.arriving.IsEmpty() }

// flowsIn returns the flow on each side of a check that holds the target.
func (w *writer) flowsIn(check *program.Step, target explain.Target, share float64) []flow {
	var flows []flow
	for _, side := range []verdict.Side{verdict.Left, verdict.Right} {
		if !explain.Reaches(check, side.Of(check), target) {
			continue
		}
		f, isWhole := flow{check: check, side: side, isAtGap: target.Gap > 0}, false
		f.failure = w.computeFlow(check, share, func(s *compile.Session) {
			var sets explain.Flow
			if sets, isWhole = explain.FlowAt(s, check, side.Of(check), target); isWhole {
				f.arriving, f.leaving, f.surviving = s.DetachSet(sets.Arriving, check), s.DetachSet(sets.Leaving, check), s.DetachSet(sets.Surviving, check)
				f.isExact, f.restarts = sets.Exact, sets.Restarts
			}
		})
		if f.failure == "" && !isWhole {
			f.failure = fmt.Sprintf("the check comes here in more than the limit of %d ways", explain.MaxContexts)
		}
		flows = append(flows, f)
	}
	return flows
}

func (w *writer) describeFlow(f flow) {
	heading := message.Format("On the %s side of this check", f.side)
	if f.check != w.step {
		kind := "check"
		if w.hasFailed(f.check) {
			kind = "failed check"
		}
		heading = message.Format("On the %s side of the %s at %s", f.side, kind, w.placeOfRun(f.check))
	}
	w.rule()
	if f.failure != "" {
		w.say("%s, the flow is unknown, because %s.", heading, f.failure)
		return
	}
	survival := "arriving, and going on to the end"
	if f.restarts {
		heading = heading.Append(", starting again from all packets at the nearest `forward`, `backward`, quantifier or `¬`")
		survival += " of its operand"
	}
	if f.check != w.step && (len(w.runs) > 1 || w.step.Loop != nil) {
		heading = heading.Append(", over all iterations of this definition")
	}
	w.say("%s:", heading)
	switch {
	case f.isEmpty():
		w.addSet("arriving", message.Prose("no packet gets here"), f.arriving, f.check)
		return
	case f.isAtGap:
		w.addSet("arriving", message.Format("at this `⋅`, and so also leaving it"), f.arriving, f.check)
	default:
		w.addSet("arriving", nil, f.arriving, f.check)
		w.addSet("leaving", nil, f.leaving, f.check)
	}
	if f.isExact {
		w.addSet("surviving", message.Prose(survival), f.surviving, f.check)
	} else {
		w.say("Which of them go on to the end is left out: under `∩`, `∖` or `⊕` it depends on the whole trace.")
	}
}
