package lint

import (
	"fmt"

	"nkpl/analysis/internal/core"
	"nkpl/analysis/internal/program"
	"nkpl/syntax"
)

// emptyLoops warns of each statement that never runs, because a loop around it is
// empty every time that it starts.
func emptyLoops(p *program.Program) []program.Problem {
	if len(p.NeverRun) == 0 {
		return nil
	}
	// A file that is imported twice may run the statement only the second time.
	isIdle := map[*core.Stmt]bool{}
	for _, step := range p.NeverRun {
		isIdle[step.Stmt] = true
	}
	for _, step := range p.Steps {
		if len(step.Loops) > 0 {
			delete(isIdle, step.Stmt)
		}
	}
	var problems []program.Problem
	for i, step := range p.NeverRun {
		if isIdle[step.Stmt] && len(problems) < maxProblems {
			delete(isIdle, step.Stmt)
			problems = append(problems, emptyLoopProblem(step, p.EmptyLoops[i]))
		}
	}
	return problems
}

func emptyLoopProblem(step *program.Step, empty program.EmptyLoop) program.Problem {
	what := "statement"
	switch step.Kind {
	case syntax.Check:
		what = "check"
	case syntax.Bind:
		what = "definition"
	case syntax.Import:
		what = "import"
	}
	loop := step.Loops[empty.Depth]
	written := step.Text(loop.LowSpan) + ".." + step.Text(loop.HighSpan)
	text := fmt.Sprintf("this %s never ran: the range `%s` is empty", what, written)
	switch {
	case loop.Low.IsNumber() && loop.High.IsNumber():
		text += ", as its first bound is the larger"
	case empty.Depth > 0:
		text += fmt.Sprintf(" each time; at first it is %d..%d", empty.Low, empty.High)
	default:
		text += fmt.Sprintf(", as it is %d..%d", empty.Low, empty.High)
	}
	return problemAt(step, syntax.Diagnostic{
		Severity: syntax.Warning, Code: CodeEmptyLoop, Span: syntax.Span{Start: loop.LowSpan.Start, End: loop.HighSpan.End}, Message: text,
	})
}
