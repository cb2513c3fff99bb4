package batch

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"nkpl/analysis/describe"
	"nkpl/analysis/internal/lint"
	"nkpl/analysis/program"
	"nkpl/analysis/source"
	"nkpl/syntax"
)

// deliver emits the results of one root, in order.
func (r *runner) deliver(ctx context.Context, root string, stretches <-chan *stretch) error {
	s, err := await(ctx, r, stretches, Progress{Root: root}, nil)
	if err != nil {
		return err
	}
	if s.file.err != nil {
		return cmp.Or(context.Cause(ctx), r.emit(Result{Root: root, Problem: unreadable(root, s.file.err)}))
	}
	// The warnings are found here, while the workers verify.
	base, problems := Result{Root: root, Program: s.file.plan.Program, plan: s.file.plan}, problemsOf(s.file.plan.Program)
	for {
		for i := range s.tasks {
			t := &s.tasks[i]
			if ctx.Err() != nil {
				return context.Cause(ctx)
			}
			due := 0
			for due < len(problems) && problems[due].Order <= t.step.Order {
				due++
			}
			if err := r.emitProblems(base, problems[:due]); err != nil {
				return err
			}
			problems = problems[due:]
			// Waking up for each task would cost more than many checks do.
			if !t.done.Load() {
				if _, err := await(ctx, r, s.done, Progress{Root: root, Step: t.step}, t.done.Load); err != nil {
					return err
				}
			}
			if err := r.emitTask(base, t); err != nil {
				return err
			}
		}
		if s.isLast {
			return r.emitProblems(base, problems)
		}
		if s, err = await(ctx, r, stretches, Progress{Root: root, Step: s.tasks[len(s.tasks)-1].step}, nil); err != nil {
			return err
		}
	}
}

// await receives from a channel, and reports progress meanwhile. If enough is
// set, it is asked at each tick whether to stop waiting.
func await[T any](ctx context.Context, r *runner, channel <-chan T, progress Progress, enough func() bool) (value T, err error) {
	for {
		select {
		case value = <-channel:
			return value, nil
		case <-ctx.Done():
			return value, context.Cause(ctx)
		case <-r.ticker.C:
			if r.Waiting != nil {
				progress.Done, progress.Total = int(r.done.Load()), int(r.total.Load())
				r.Waiting(progress)
			}
			if enough != nil && enough() {
				return value, nil
			}
		}
	}
}

func (r *runner) emitTask(result Result, t *task) error {
	if out := t.output; out != nil {
		result.Text, result.Drawings, result.Limit = out.text, out.drawings, out.limit
	} else if err := r.emitProblems(result, describe.Warnings(t.step, t.verdict)); err != nil {
		return err
	}
	result.Step, result.Verdict = t.step, t.verdict
	t.verdict, t.output = nil, nil
	return r.emit(result)
}

type problemID struct {
	path string
	span syntax.Span
	code string
}

func (r *runner) emitProblems(result Result, problems []program.Problem) error {
	for i, problem := range problems {
		id := problemID{problem.Frame.Source.Path, problem.Span, problem.Code}
		if problem.Severity == syntax.Hint || r.reported[id] {
			continue
		}
		r.reported[id], result.Problem = true, &problems[i]
		if err := r.emit(result); err != nil {
			return err
		}
	}
	return nil
}

func problemsOf(p *program.Program) []program.Problem {
	problems := slices.Concat(p.Problems, lint.Warnings(p))
	slices.SortStableFunc(problems, func(a, b program.Problem) int { return cmp.Compare(a.Order, b.Order) })
	return problems
}

func unreadable(path string, err error) *program.Problem {
	return &program.Problem{
		Code: CodeUnreadableFile, Message: fmt.Sprintf("cannot be read: %v", err),
		Frame: &program.Frame{Source: source.New(path, "", syntax.Parse(""))},
	}
}
