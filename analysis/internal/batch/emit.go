package batch

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"nkpl/analysis/internal/describe"
	"nkpl/analysis/internal/lint"
	"nkpl/analysis/internal/program"
	"nkpl/analysis/source"
	"nkpl/syntax"
)

// emitRoot emits the results of one root, in order.
func (r *runner) emitRoot(ctx context.Context, root string, chunks <-chan *chunk) error {
	c, err := await(ctx, r, chunks, Progress{Root: root}, nil)
	if err != nil {
		return err
	}
	if ctx.Err() != nil {
		return context.Cause(ctx)
	}
	if c.file.err != nil {
		return r.emit(Result{Root: root, Problem: unreadable(root, c.file.err)})
	}
	// The warnings are found here, while the workers verify.
	base, problems := Result{Root: root, Plan: c.file.plan}, problemsOf(c.file.plan.Program)
	for {
		for i := range c.items {
			item := &c.items[i]
			if ctx.Err() != nil {
				return context.Cause(ctx)
			}
			due := 0
			for due < len(problems) && problems[due].Order <= item.step.Order {
				due++
			}
			if err := r.emitProblems(base, problems[:due]); err != nil {
				return err
			}
			problems = problems[due:]
			// Waking up for each item would cost more than most checks do. So this
			// waits for the whole chunk, and looks at the item only on each tick.
			if !item.done.Load() {
				if _, err := await(ctx, r, c.done, Progress{Root: root, Step: item.step}, item.done.Load); err != nil {
					return err
				}
			}
			if err := r.emitItem(base, item); err != nil {
				return err
			}
		}
		if c.isLast {
			return r.emitProblems(base, problems)
		}
		if c, err = await(ctx, r, chunks, Progress{Root: root, Step: c.items[len(c.items)-1].step}, nil); err != nil {
			return err
		}
	}
}

// await receives from a channel, and reports progress meanwhile. If isReady is
// set, await calls it on each tick, and stops waiting when it returns true.
func await[T any](ctx context.Context, r *runner, channel <-chan T, progress Progress, isReady func() bool) (value T, err error) {
	for {
		select {
		case value = <-channel:
			return value, nil
		case <-ctx.Done():
			return value, context.Cause(ctx)
		case <-r.ticker.C:
			if r.Progress != nil {
				progress.Done, progress.Total = int(r.done.Load()), int(r.total.Load())
				r.Progress(progress)
			}
			if isReady != nil && isReady() {
				return value, nil
			}
		}
	}
}

func (r *runner) emitItem(result Result, item *workItem) error {
	if err := r.emitProblems(result, describe.Warnings(item.step, item.verdict)); err != nil {
		return err
	}
	result.Step, result.Verdict, result.Output = item.step, item.verdict, item.output
	item.verdict, item.output = nil, nil
	return r.emit(result)
}

// A problemID identifies a problem, so that several programs that share a file
// report it once.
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
