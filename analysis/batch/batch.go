// Package batch verifies whole files once, as the command line does.
//
// Checks, loop iterations and files all run in parallel, but results come in
// program order, and do not depend on how the work was shared out.
package batch

import (
	"context"
	"runtime"
	"sync"
	"time"

	"nkpl/analysis/compile"
	"nkpl/analysis/program"
	"nkpl/analysis/show"
	"nkpl/analysis/verdict"
)

// CodeUnreadableFile is the code of the error for a root that cannot be loaded.
const CodeUnreadableFile = "unreadable-file"

// Options are the settings of [Run]. The zero value will do.
type Options struct {
	Limits compile.Options
	// Outputs asks for print, forward, backward and graphviz to be carried out.
	Outputs bool
	// Explanations, if positive, says that the caller looks into only so many
	// failures, and of a loop's only the first. The others may then come without
	// evidence. It changes speed only, since [Result.Explained] always has it.
	Explanations int
	// Workers is how many statements run at once. Zero means one for each core.
	Workers int
	// Waiting, if set, is called several times a second, between results.
	Waiting func(Progress)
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

// A Result is a problem, a check's verdict, or what a statement puts out.
type Result struct {
	// Root is the path, as given to [Run], of the file that was run.
	Root    string
	Program *program.Program

	// Problem is an error or a warning. If it is set, the rest are not.
	Problem *program.Problem

	// Step is a check with its Verdict, a print with its Text, or a graphviz with
	// its Drawings. The last two have Limit instead if they reached one.
	Step     *program.Step
	Verdict  *verdict.Verdict
	Text     string
	Drawings []show.Drawing
	Limit    error

	plan *compile.Plan
}

// Explained returns the Verdict with the evidence for a failure, and gathers
// that if [Options.Explanations] left it out.
func (r Result) Explained(ctx context.Context) *verdict.Verdict {
	return verdict.WithEvidence(ctx, r.plan, r.Step, r.Verdict)
}

// Run verifies the files at some canonical paths, each as a program of its own.
// It calls emit with each result, on the calling goroutine, and gives a problem
// only once however often its statement runs. It writes no file.
//
// It fails only if ctx ends or emit fails, and leaves no worker running.
func Run(ctx context.Context, roots []string, load program.Loader, options Options, emit func(Result) error) error {
	if options.Workers <= 0 {
		options.Workers = runtime.GOMAXPROCS(0)
	}
	const tick = 50 * time.Millisecond
	r := &runner{
		Options: options, load: load, emit: emit, compiler: compile.New(options.Limits),
		queue: newQueue(), ticker: time.NewTicker(tick), reported: map[problemID]bool{},
	}
	ctx, cancel := context.WithCancel(ctx)
	var group sync.WaitGroup
	defer group.Wait()
	defer cancel()
	defer r.ticker.Stop()

	// The buffer bounds how far work runs ahead of a slow check or a slow reader.
	stretches := make(chan *stretch, 16*options.Workers)
	group.Go(func() {
		defer r.queue.close()
		r.plan(ctx, roots, stretches)
	})
	for range options.Workers {
		group.Go(func() { r.work(ctx) })
	}
	for _, root := range roots {
		if err := r.deliver(ctx, root, stretches); err != nil {
			return err
		}
	}
	return nil
}
