package batch

import (
	"context"
	"fmt"
	"strconv"
	"sync"
	"sync/atomic"
	"time"

	"nkpl/analysis/compile"
	"nkpl/analysis/program"
	"nkpl/analysis/show"
	"nkpl/analysis/verdict"
	"nkpl/syntax"
)

// A runner has three kinds of goroutine: one plans, several work, and the
// caller's delivers.
type runner struct {
	Options
	load     program.Loader
	compiler *compile.Compiler
	queue    *queue

	done, total atomic.Int64
	// explained counts the failures that have come with their evidence.
	explained atomic.Int64

	// These belong to the goroutine that delivers.
	emit     func(Result) error
	ticker   *time.Ticker
	reported map[problemID]bool
}

// A file is a root that has been read. If that failed, it has only err.
type file struct {
	plan *compile.Plan
	err  error
	// failedLoops has the statements of the checks in loops that have failed.
	failedLoops sync.Map
}

// plan reads each root, and cuts its tasks into one stretch or more.
func (r *runner) plan(ctx context.Context, roots []string, stretches chan<- *stretch) {
	const longestStretch = 8192
	for _, root := range roots {
		f, tasks := r.read(ctx, root)
		r.total.Add(int64(len(tasks)))
		length := min(max(len(tasks)/(2*r.Workers), 1), longestStretch)
		for isLast := false; !isLast; {
			n := min(length, len(tasks))
			isLast = n == len(tasks)
			s := &stretch{file: f, tasks: tasks[:n], isLast: isLast, done: make(chan struct{})}
			tasks = tasks[n:]
			r.queue.add(s)
			select {
			case stretches <- s:
			case <-ctx.Done():
				return
			}
		}
	}
}

func (r *runner) read(ctx context.Context, root string) (*file, []task) {
	src, err := r.load(root)
	if err != nil {
		return &file{err: err}, nil
	}
	p, err := program.Build(ctx, src, r.load)
	if err != nil {
		return &file{err: err}, nil
	}
	var tasks []task
	for i, step := range p.Steps {
		if step.Kind == syntax.Check || r.Outputs && !step.Blocked && (step.Kind == syntax.Print || step.Kind == syntax.Graphviz) {
			if tasks == nil {
				tasks = make([]task, 0, len(p.Steps)-i)
			}
			tasks = append(tasks, task{step: step})
		}
	}
	return &file{plan: r.compiler.Plan(p)}, tasks
}

func (r *runner) work(ctx context.Context) {
	for s, asHelper := r.queue.take(); s != nil; s, asHelper = r.queue.take() {
		for t := s.next(asHelper); t != nil; t = s.next(asHelper) {
			var err error
			if t.step.Kind == syntax.Check {
				t.verdict, err = r.decide(ctx, s.file, t.step)
			} else {
				t.output, err = carryOut(ctx, s.file.plan, t.step)
			}
			if err != nil || ctx.Err() != nil {
				return
			}
			r.done.Add(1)
			s.finish(t)
		}
	}
}

// decide leaves out the evidence that the caller is unlikely to ask for.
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

// An output is the outcome of a print or a graphviz.
type output struct {
	text     string
	drawings []show.Drawing
	limit    error
}

var errTooLong = fmt.Errorf("its text is longer than the limit of %d MB", show.MaxText>>20)

// carryOut fails only if ctx ends.
func carryOut(ctx context.Context, plan *compile.Plan, step *program.Step) (*output, error) {
	if value, ok := step.AsValue(step.Left); ok {
		return &output{text: strconv.FormatInt(value, 10)}, nil
	}
	var out output
	var cut bool
	err := plan.With(ctx, step, func(s *compile.Session) {
		term, name := s.Term(step, step.Left), plan.Program.Namer(step)
		if step.Kind == syntax.Graphviz {
			out.drawings = show.Drawings(s, term, name)
		} else if set, ok := term.Set(); ok {
			out.text, cut = show.Diagram(s.DetachSet(set, step), name, show.MaxText)
		} else {
			out.text, cut = show.Term(s, term, name, show.MaxText)
		}
	})
	switch {
	case compile.IsLimit(err):
		return &output{limit: err}, nil
	case cut:
		return &output{limit: errTooLong}, nil
	}
	return &out, err
}
