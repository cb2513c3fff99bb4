package batch

import (
	"context"

	"nkpl/analysis/internal/program"
	"nkpl/analysis/internal/verdict"
	"nkpl/syntax"
)

// work is a worker's loop. It returns when the queue is finished or ctx ends.
func (r *runner) work(ctx context.Context) {
	for c, steal := r.queue.take(); c != nil; c, steal = r.queue.take() {
		for item := c.next(steal); item != nil; item = c.next(steal) {
			var err error
			if item.step.Kind == syntax.Check {
				item.verdict, err = r.decide(ctx, c.file, item.step)
			} else {
				item.output, err = evaluate(ctx, c.file.plan, item.step, r.Notation)
			}
			if err != nil || ctx.Err() != nil {
				return
			}
			r.done.Add(1)
			c.finish(item)
		}
	}
}

// decide runs a check. It leaves out the evidence that the caller is unlikely to ask for.
func (r *runner) decide(ctx context.Context, f *file, check *program.Step) (*verdict.Verdict, error) {
	if explained := r.explained.Load(); r.Explanations > 0 && explained > 0 {
		if _, hasFailed := f.failedLoops.Load(check.Stmt); hasFailed || explained >= int64(r.Explanations) {
			return verdict.Judge(ctx, f.plan, check)
		}
	}
	v, err := verdict.Decide(ctx, f.plan, check)
	if err == nil && v.Status == verdict.Failed {
		if r.explained.Add(1); len(check.LoopVariables()) > 0 {
			f.failedLoops.Store(check.Stmt, nil)
		}
	}
	return v, err
}
