package output

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"nkpl/analysis/program"
	"nkpl/analysis/report"
	"nkpl/analysis/verdict"
)

// iterations collects the runs of one check that follow each other, so that a
// loop is reported once for each way in which it does not pass.
type iterations struct {
	last   *program.Step
	total  int
	groups []*group
}

// A group is the iterations with one status.
type group struct {
	first Check
	steps []*program.Step
	// report is that of the first, for a format that writes it after the loop.
	report *report.Report
}

func (it *iterations) continuesWith(step *program.Step) bool {
	return it.last != nil && it.last.Stmt == step.Stmt && it.last.Order < step.Order && len(step.LoopVariables()) > 0 &&
		rootOf(it.last) == rootOf(step)
}

func rootOf(step *program.Step) *program.Frame {
	for step.Frame.Importer != nil {
		step = step.Frame.Importer
	}
	return step.Frame
}

// add returns the check's group if it is the first with its status, and did not pass.
func (it *iterations) add(c Check) *group {
	it.last, it.total = c.Step, it.total+1
	if c.Verdict.Status == verdict.Passed {
		return nil
	}
	for _, g := range it.groups {
		if g.first.Verdict.Status == c.Verdict.Status {
			g.steps = append(g.steps, c.Step)
			return nil
		}
	}
	g := &group{first: c, steps: []*program.Step{c.Step}}
	it.groups = append(it.groups, g)
	return g
}

// describe says which of a loop's iterations are in a group, or is "" outside loops.
func (it *iterations) describe(g *group) string {
	verb := "is " + string(g.first.Verdict.Status)
	if g.first.Verdict.Status == verdict.Failed {
		verb = "fails"
	}
	switch {
	case it.total == 1:
		return ""
	case len(g.steps) == it.total:
		return fmt.Sprintf("%s in all %d iterations", verb, it.total)
	default:
		return fmt.Sprintf("%s in %d of %d iterations: %s", verb, len(g.steps), it.total, listIterations(g.steps))
	}
}

// listIterations writes "i=0, j=1..3; i=2, j=0", or with one variable "i=1..3, 7".
func listIterations(steps []*program.Step) string {
	const maxRuns = 12
	var text strings.Builder
	for runs := 0; len(steps) > 0; runs++ {
		variables, n := steps[0].LoopVariables(), 1
		for n < len(steps) && follows(steps[n-1], steps[n]) {
			n++
		}
		separator := "; "
		if len(variables) == 1 {
			separator = ", "
		}
		switch {
		case runs == maxRuns:
			return text.String() + separator + "…"
		case runs == 0:
			text.WriteString(bindingsOf(steps[0]))
		case len(variables) == 1:
			text.WriteString(separator + strconv.FormatInt(variables[0].Value, 10))
		default:
			text.WriteString(separator + bindingsOf(steps[0]))
		}
		if n > 1 {
			fmt.Fprintf(&text, "..%d", variables[len(variables)-1].Value+int64(n-1))
		}
		steps = steps[n:]
	}
	return text.String()
}

// follows reports whether b is the iteration after a in the innermost loop.
func follows(a, b *program.Step) bool {
	before, after := a.LoopVariables(), b.LoopVariables()
	last := len(before) - 1
	return last >= 0 && len(after) == len(before) && slices.Equal(before[:last], after[:last]) && before[last].Value+1 == after[last].Value
}

// bindingsOf writes "i=0, j=1", or "" outside loops.
func bindingsOf(step *program.Step) string {
	var parts []string
	for _, variable := range step.LoopVariables() {
		parts = append(parts, variable.Name+"="+strconv.FormatInt(variable.Value, 10))
	}
	return strings.Join(parts, ", ")
}

// headline is "check failed", or "check failed for i=3".
func headline(c Check) string {
	text := "check " + string(c.Verdict.Status)
	if bindings := bindingsOf(c.Step); bindings != "" {
		text += " for " + bindings
	}
	return text
}
