// Package batch verifies whole files once. It does the work of analysis.Verify.
//
// Checks, loop iterations and files all run in parallel, but results come in
// program order, and do not depend on which goroutine did what. A run has three
// kinds of goroutine:
//
//   - The scheduler reads each file, and splits its checks into chunks.
//   - The workers take chunks from a queue, and decide their checks.
//   - The caller's goroutine waits for each chunk in turn, and emits its results.
package batch

import (
	"context"
	"runtime"
	"sync"
	"sync/atomic"
	"time"

	"nkpl/analysis/internal/compile"
	"nkpl/analysis/internal/program"
	"nkpl/analysis/internal/show"
	"nkpl/analysis/internal/verdict"
	"nkpl/internal/bug"
)

// CodeUnreadableFile is the code of the error for a root that cannot be loaded.
const CodeUnreadableFile = "unreadable-file"

// Options are the settings of [Run]. The zero value is valid.
type Options struct {
	Limits compile.Options
	// Outputs asks for print, forward, backward and graphviz to be evaluated.
	Outputs bool
	// Notation is that of what they print.
	Notation show.Notation
	// Explanations, if positive, is the number of failures whose evidence the
	// caller expects to read, counting only the first failure of each loop. Other
	// failures may come without evidence, and [verdict.WithEvidence] adds it.
	Explanations int
	// Workers is how many statements run at once. Zero means one for each core.
	Workers int
	// Progress, if set, is called several times a second while Run waits for a result.
	Progress func(Progress)
}

// Progress says how far a run has come.
type Progress struct {
	// Done and Total count checks and outputs. Total grows as files are read.
	Done, Total int
	// Root is the file whose results come next. Step is the statement that they
	// wait for, or nil if the file is still being read.
	Root string
	Step *program.Step
}

// A Result is a problem, a check's verdict, or a statement's output.
type Result struct {
	// Root is the path, as given to [Run], of the file that was run.
	Root string
	// Plan holds the file's program. It is nil if the file cannot be read.
	Plan *compile.Plan

	// Problem is an error or a warning. If it is set, the rest are not.
	Problem *program.Problem

	// Step is either a check, which has a Verdict, or a print or a graphviz, which
	// has an Output.
	Step    *program.Step
	Verdict *verdict.Verdict
	Output  *Output
}

// A runner is the state of one call of [Run].
type runner struct {
	Options
	load     program.Loader
	compiler *compile.Compiler
	queue    *queue

	done, total atomic.Int64
	// explained counts the failures that have come with their evidence.
	explained atomic.Int64

	// Only the caller's goroutine uses these.
	emit     func(Result) error
	ticker   *time.Ticker
	reported map[problemID]bool
}

// Run verifies the files at some canonical paths, each as a program of its own.
// It calls emit with each result, on the calling goroutine, and gives a problem
// only once however often its statement runs. It writes no file.
//
// It fails only if ctx ends, emit fails or one of its goroutines panics, and leaves
// no worker running.
func Run(ctx context.Context, roots []string, load program.Loader, options Options, emit func(Result) error) error {
	if options.Workers <= 0 {
		options.Workers = runtime.GOMAXPROCS(0)
	}
	const tick = 50 * time.Millisecond
	r := &runner{
		Options: options, load: load, emit: emit, compiler: compile.New(options.Limits),
		queue: newQueue(), ticker: time.NewTicker(tick), reported: map[problemID]bool{},
	}
	ctx, cancel := context.WithCancelCause(ctx)
	var group sync.WaitGroup
	defer group.Wait()
	defer cancel(nil)
	defer r.ticker.Stop()
	start := func(f func()) {
		group.Go(func() {
			defer func() {
				if cause := recover(); cause != nil {
					cancel(bug.FromPanic(cause))
				}
			}()
			f()
		})
	}

	// The buffer bounds how far work runs ahead of a slow check or a slow reader.
	chunks := make(chan *chunk, 16*options.Workers)
	start(func() {
		defer r.queue.close()
		r.schedule(ctx, roots, chunks)
	})
	for range options.Workers {
		start(func() { r.work(ctx) })
	}
	for _, root := range roots {
		if err := r.emitRoot(ctx, root, chunks); err != nil {
			return err
		}
	}
	return nil
}
