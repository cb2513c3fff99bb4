package main

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/spf13/cobra"

	"nkpl/analysis"
	"nkpl/analysis/source"
	"nkpl/cmd/nkpl/internal/output"
	"nkpl/internal/bug"
)

// A verification is one run of check or run.
type verification struct {
	start            time.Time
	hasInternalError atomic.Bool

	// mu is held while a result is written, and guards the fields below.
	mu       sync.Mutex
	settings output.Settings
	writer   output.Writer
	stderr   io.Writer
	progress *output.ProgressLine // nil unless standard error is a terminal

	tally          output.Tally
	outputsUnknown bool
	// These have the internal errors that are reported already.
	internalCauses map[string]bool
	internalPlaces map[source.Place]bool

	// stdin is the file behind standard input, if that is read.
	stdin fs.FileInfo
	// inputs are the files that no drawing may overwrite. The first drawing lists them.
	inputs []fs.FileInfo

	// unseenFields are those of --field-order that no program so far has.
	unseenFields []string
	// root is the file that gave the latest result, or "" before the first.
	root string
}

func verify(cmd *cobra.Command, paths []string, flags verifyFlags, outputs bool) error {
	ctx, stop := untilInterrupted(cmd.Context())
	defer stop()
	v, err := newVerification(ctx, cmd, flags)
	if err != nil {
		return err
	}
	if slices.Contains(paths, "-") {
		v.stdin = statStream(cmd.InOrStdin())
	}
	options := flags.options
	options.Outputs, options.Explanations, options.FullReports = outputs, v.writer.Explanations(), flags.verbose
	options.ExpandSets = flags.format == "json"
	options.TimeoutSetting, options.MemorySetting = "--timeout", "--memory"
	options.Progress = func(p analysis.Progress) { v.unlessInterrupted(ctx, func() { v.showProgress(p) }) }

	// Some work cannot be cancelled, such as reading standard input or parsing a large
	// file. So an interrupted run leaves this goroutine behind, and does not wait for it.
	ended := make(chan error, 1)
	go func() {
		ended <- bug.Catch(func() error { return v.run(ctx, inputFiles(paths, cmd.InOrStdin(), v.settings.Names), options) })
	}()
	select {
	case err = <-ended:
	case <-ctx.Done():
		err = context.Cause(ctx)
	}

	v.mu.Lock()
	defer v.mu.Unlock()
	if _, isInternal := errors.AsType[*analysis.InternalError](err); isInternal {
		// Every result needs a file, so this one goes with the file that the run had reached.
		v.tally.Aborted = true
		v.reportIfInternal(err, wholeFile(cmp.Or(v.root, inputName(paths[0]))))
	} else if v.tally.Interrupted = err != nil && ctx.Err() != nil; err != nil && !v.tally.Interrupted {
		return err
	}
	return v.finish()
}

func newVerification(ctx context.Context, cmd *cobra.Command, flags verifyFlags) (v *verification, err error) {
	stdout, stderr := screenOf(cmd.OutOrStdout()), screenOf(cmd.ErrOrStderr())
	v = &verification{
		start: time.Now(), unseenFields: slices.Clone(flags.options.FieldOrder),
		internalCauses: map[string]bool{}, internalPlaces: map[source.Place]bool{},
		settings: output.Settings{
			Names: new(output.Names), Version: version(), Verbose: flags.verbose,
			Terminal: stdout.isTerminal, Colour: stdout.hasColour(), Width: stdout.width,
		},
	}
	v.stderr = watchedWriter{cmd.ErrOrStderr(), ctx, v.abandon}
	if stderr.acceptsEscapes() {
		v.progress = &output.ProgressLine{Terminal: v.stderr, Width: stderr.width, Names: v.settings.Names}
	}
	v.settings.Out = bufio.NewWriterSize(clearingWriter{watchedWriter{cmd.OutOrStdout(), ctx, v.abandon}, v.progress}, 64<<10)
	v.writer, err = output.New(flags.format, &v.settings)
	return v, err
}

// abandon ends an interrupted run whose output nobody reads.
func (v *verification) abandon() {
	if v.hasInternalError.Load() {
		os.Exit(int(exitInternal))
	}
	os.Exit(int(exitInterrupted))
}

// finish ends the output, and returns the exit status.
func (v *verification) finish() error {
	v.tally.Elapsed = time.Since(v.start)
	v.writer.Close(v.tally)
	if v.progress != nil {
		v.progress.Clear()
	}
	err := v.settings.Out.Flush()
	switch {
	case v.hasInternalError.Load():
		return exitInternal
	case err != nil:
		return fmt.Errorf("cannot write the results: %w", err)
	case v.tally.Interrupted:
		return exitInterrupted
	case v.tally.Errors > 0:
		return exitError
	}
	if len(v.unseenFields) > 0 && v.root != "" {
		fmt.Fprintf(v.stderr, "nkpl: warning: --field-order names fields that no file has: %s\n", strings.Join(v.unseenFields, ", "))
	}
	switch {
	case v.tally.Failed > 0:
		return exitFailed
	case v.tally.Unknown > 0 || v.tally.Blocked > 0 || v.outputsUnknown:
		return exitUnknown
	}
	return nil
}

// run writes each result. It stops early if the output cannot be written, and
// leaves that error for Flush to return.
func (v *verification) run(ctx context.Context, files []analysis.File, options analysis.Options) error {
	for result, err := range analysis.Verify(ctx, files, options) {
		if result == (analysis.Result{}) {
			return err
		}
		var writeErr error
		v.unlessInterrupted(ctx, func() {
			v.write(ctx, result)
			_, writeErr = v.settings.Out.Write(nil)
		})
		if writeErr != nil {
			break
		}
	}
	return context.Cause(ctx)
}

// unlessInterrupted calls write with the lock held. Once ctx has ended it does nothing,
// because the output may be finished.
func (v *verification) unlessInterrupted(ctx context.Context, write func()) {
	v.mu.Lock()
	defer v.mu.Unlock()
	if ctx.Err() == nil {
		write()
	}
}

// showProgress flushes the results so far, and updates the progress line. A run
// that is too quick to report progress flushes only at its end.
func (v *verification) showProgress(progress analysis.Progress) {
	_ = v.settings.Out.Flush() // the writer keeps its error
	if v.progress != nil {
		v.settings.Names.SetRoot(progress.Root)
		v.progress.Show(progress, time.Since(v.start))
	}
}

func (v *verification) write(ctx context.Context, r analysis.Result) {
	v.settings.Names.SetRoot(r.Root)
	if r.Root != v.root {
		v.root, v.unseenFields = r.Root, slices.DeleteFunc(v.unseenFields, r.ProgramHasField)
	}
	switch out := r.Output; {
	case r.Problem != nil:
		v.problem(r.Problem)
	case r.Check != nil:
		v.check(r.Root, r.Check)
	case out.Limit != nil:
		if v.outputsUnknown = true; !v.reportIfInternal(out.Limit, out.Place()) {
			v.problemAt(out.Statement, analysis.Warning, codeOutputUnknown, "this statement has no output: "+out.Limit.Error())
		}
	case len(out.Drawings) > 0:
		v.draw(ctx, out)
	default:
		v.writer.Print(out.Statement, out.Text)
	}
}

func (v *verification) check(root string, c *analysis.Check) {
	// Explaining a failure may show that its verdict is wrong, so it comes before writing.
	if c.Status == analysis.Failed && v.writer.Explains(root, c) {
		c = c.Explain()
	}
	if c.Limit != nil {
		v.reportIfInternal(c.Limit, c.Place())
	}
	v.writer.Check(root, c)
	v.tally.CountCheck(c.Status)
}

// The codes of the problems that arise from writing a statement's output.
const (
	codeOutputUnknown = "output-unknown"
	codeDrawingCut    = "drawing-cut"
	codeNoSVG         = "no-svg"
	codeWriteFailed   = output.CodeWriteFailed
)

func (v *verification) problem(p *analysis.Problem) {
	v.tally.CountProblem(p.Severity)
	v.writer.Problem(p)
}

func (v *verification) problemAt(stmt analysis.Statement, severity analysis.Severity, code, message string) {
	v.problem(&analysis.Problem{Severity: severity, Code: code, Message: message, Place: stmt.Place(), ImportedFrom: stmt.ImportedFrom()})
}
