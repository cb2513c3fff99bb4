package analysis

import (
	"context"
	"errors"
	"iter"
	"slices"
	"sync"

	"nkpl/analysis/internal/batch"
	"nkpl/analysis/internal/compile"
	"nkpl/analysis/internal/describe"
	"nkpl/analysis/internal/show"
	"nkpl/internal/bug"
	"nkpl/syntax"
)

// Verify runs each file as a program, and yields its checks, errors and warnings
// in program order. The work is done in parallel, and starts when the caller
// ranges over the sequence. Leaving the loop early stops it, though a large
// definition that is being compiled may take some milliseconds more to stop. Each
// further range is a new run, which reads the disk again.
//
// The error that comes with a result is one of these:
//
//   - A [*Problem], for a file that cannot be read or an error in a program. The
//     result holds the same problem. The run goes on if the caller does, and
//     verifies all that does not depend on the error.
//   - An [*InternalError], for a bug in nkpl. If it struck one statement, it is also
//     the Limit of the result's check or output, and the run goes on. Otherwise it
//     comes with the zero Result, and ends the sequence.
//   - The [context.Cause] of ctx, if that ends before the run does.
//   - An error in the arguments, such as a list with no file to run.
//
// The last two come with the zero Result, and end the sequence.
//
// Verify writes no file. A program's imports can read any file that the process
// can, and messages may quote that file.
func Verify(ctx context.Context, files []File, options Options) iter.Seq2[Result, error] {
	files, options.FieldOrder = slices.Clone(files), slices.Clone(options.FieldOrder)
	for i, name := range options.FieldOrder {
		options.FieldOrder[i] = syntax.Canonical(name)
	}
	return func(yield func(Result, error) bool) {
		// A panic in the caller's own code is no internal error, and must reach the caller.
		stopped, inCaller := false, false
		defer func() {
			if inCaller {
				return
			}
			if cause := recover(); cause != nil && !stopped {
				yield(Result{}, bug.FromPanic(cause))
			}
		}()
		give := func(r Result, err error) error {
			inCaller = true
			stopped, inCaller = !yield(r, err), false
			if stopped {
				return errStopped
			}
			return nil
		}
		watched := options
		if options.Progress != nil {
			watched.Progress = func(p Progress) {
				inCaller = true
				options.Progress(p)
				inCaller = false
			}
		}
		if err := verify(ctx, files, watched, func(r Result) error { return give(r, r.err()) }); err != nil && !stopped {
			_ = give(Result{}, err)
		}
	}
}

var errStopped = errors.New("the caller wants no more results")

func verify(ctx context.Context, files []File, options Options, emit func(Result) error) error {
	if err := options.validate(); err != nil {
		return err
	}
	in, err := newInputs(files)
	if err != nil {
		return err
	}
	defer in.disk.Close()

	settings := batch.Options{Limits: options.limits(), Outputs: options.Outputs, Explanations: options.Explanations}
	if options.ExpandSets {
		settings.Notation = show.Expanded
	}
	if options.Progress != nil {
		settings.Progress = func(p batch.Progress) {
			progress := Progress{Done: p.Done, Total: p.Total, Root: in.given[p.Root]}
			if p.Step != nil {
				progress.Statement = &Statement{p.Step}
			}
			options.Progress(progress)
		}
	}
	var current *programRun
	inputPaths := sync.OnceValue(in.paths)
	return batch.Run(ctx, in.roots(ctx), in.disk.Load, settings, func(r batch.Result) error {
		if current == nil || current.key != r.Root {
			current = &programRun{key: r.Root, root: in.given[r.Root], ctx: ctx, plan: r.Plan, reporting: options.reporting(), inputPaths: inputPaths}
		}
		result := current.result(r)
		if r.Plan == nil && in.isBrokenLink(r.Root) {
			result.Problem.Severity, result.Problem.Code = Warning, CodeBrokenLink
		}
		return emit(result)
	})
}

// A programRun is what the results of one root file share.
type programRun struct {
	// key is the root's key among the inputs, and root is its path as it was given.
	key, root string
	// ctx is the caller's context, for explanations that are asked for later.
	ctx context.Context
	// plan is nil if the root cannot be read.
	plan      *compile.Plan
	reporting describe.Options
	// inputPaths lists the files of all the roots.
	inputPaths func() []string
}

func (run *programRun) result(r batch.Result) Result {
	result := Result{Root: run.root, run: run}
	switch {
	case r.Problem != nil:
		result.Problem = newProblem(r.Problem)
	case r.Verdict != nil:
		result.Check = run.newCheck(r.Step, r.Verdict)
	default:
		result.Output = run.newOutput(r.Step, r.Output)
	}
	return result
}

// limitError returns an error that names a limit and says how to raise it, or
// else an [*InternalError].
func (run *programRun) limitError(limit error) error {
	if internal, ok := errors.AsType[*InternalError](limit); ok {
		return internal
	}
	return errors.New(describe.Limit(limit, run.reporting))
}
