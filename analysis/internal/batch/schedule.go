package batch

import (
	"context"
	"sync"

	"nkpl/analysis/internal/compile"
	"nkpl/analysis/internal/program"
	"nkpl/syntax"
)

// A file is a root that has been read. If that failed, it has only err.
type file struct {
	plan *compile.Plan
	err  error
	// failedLoops has the statement of each check in a loop that has failed at least once.
	failedLoops sync.Map
}

// schedule reads each root, and splits its work into one or more chunks. Each
// chunk goes both to the workers' queue and to the channel.
func (r *runner) schedule(ctx context.Context, roots []string, chunks chan<- *chunk) {
	const maxChunkLength = 8192
	for _, root := range roots {
		f, items := r.read(ctx, root)
		r.total.Add(int64(len(items)))
		length := min(max(len(items)/(2*r.Workers), 1), maxChunkLength)
		for isLast := false; !isLast; {
			n := min(length, len(items))
			isLast = n == len(items)
			c := &chunk{file: f, items: items[:n], isLast: isLast, done: make(chan struct{})}
			items = items[n:]
			r.queue.add(c)
			select {
			case chunks <- c:
			case <-ctx.Done():
				return
			}
		}
	}
}

func (r *runner) read(ctx context.Context, root string) (*file, []workItem) {
	src, err := r.load(root)
	if err != nil {
		return &file{err: err}, nil
	}
	p, err := program.Build(ctx, src, r.load)
	if err != nil {
		return &file{err: err}, nil
	}
	var items []workItem
	for i, step := range p.Steps {
		if step.Kind == syntax.Check || r.Outputs && !step.Blocked && (step.Kind == syntax.Print || step.Kind == syntax.Graphviz) {
			if items == nil {
				items = make([]workItem, 0, len(p.Steps)-i)
			}
			items = append(items, workItem{step: step})
		}
	}
	return &file{plan: r.compiler.Plan(p)}, items
}
