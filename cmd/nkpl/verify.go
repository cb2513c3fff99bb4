package main

import (
	"bufio"
	"context"
	"fmt"
	"os"
	"os/signal"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"nkpl/analysis"
	"nkpl/cmd/nkpl/internal/output"
)

// A verification is one run of check or run.
type verification struct {
	settings output.Settings
	writer   output.Writer
	progress *output.ProgressLine // nil unless standard error is a terminal
	start    time.Time

	tally          output.Tally
	outputsUnknown bool

	// unseenFields are those of --field-order that no program so far has.
	unseenFields []string
	// root is the file that gave the latest result, or "" before the first.
	root string
}

func verify(cmd *cobra.Command, paths []string, flags verifyFlags, outputs bool) (err error) {
	screen := screenOf(cmd.OutOrStdout())
	v := &verification{start: time.Now(), unseenFields: slices.Clone(flags.options.FieldOrder), settings: output.Settings{
		Names: new(output.Names), Version: version(), Verbose: flags.verbose,
		Terminal: screen.isTerminal, Colour: screen.hasColour(), Width: screen.width,
	}}
	if v.writer, err = output.New(flags.format, &v.settings); err != nil {
		return err
	}
	files := inputFiles(paths, cmd.InOrStdin(), v.settings.Names)
	if stderr := screenOf(cmd.ErrOrStderr()); stderr.acceptsEscapes() {
		v.progress = &output.ProgressLine{Terminal: cmd.ErrOrStderr(), Width: stderr.width, Names: v.settings.Names}
	}
	v.settings.Out = bufio.NewWriterSize(clearingWriter{cmd.OutOrStdout(), v.progress}, 64<<10)

	ctx, stop := untilInterrupted(cmd.Context())
	defer stop()
	options := flags.options
	options.Outputs, options.Explanations, options.FullReports = outputs, v.writer.Explanations(), flags.verbose
	options.TimeoutSetting, options.MemorySetting = "--timeout", "--memory"
	options.Progress = v.showProgress
	if err := v.run(ctx, files, options); err != nil && ctx.Err() == nil {
		return err
	}
	v.tally.Interrupted, v.tally.Elapsed = ctx.Err() != nil, time.Since(v.start)
	v.writer.Close(v.tally)
	if v.progress != nil {
		v.progress.Clear()
	}
	if err := v.settings.Out.Flush(); err != nil {
		return fmt.Errorf("cannot write the results: %w", err)
	}
	if len(v.unseenFields) > 0 && v.root != "" && v.tally.Errors == 0 && !v.tally.Interrupted {
		cmd.PrintErrf("nkpl: warning: --field-order names fields that no file has: %s\n", strings.Join(v.unseenFields, ", "))
	}
	return v.status()
}

// untilInterrupted returns a context that Ctrl-C ends. If the run does not
// then stop promptly, for example because nobody reads its output, the process
// exits anyway.
func untilInterrupted(parent context.Context) (context.Context, func()) {
	const gracePeriod = 300 * time.Millisecond
	ctx, stopListening := signal.NotifyContext(parent, os.Interrupt)
	stopWatching := context.AfterFunc(ctx, func() {
		if parent.Err() == nil {
			time.AfterFunc(gracePeriod, func() { os.Exit(int(exitInterrupted)) })
		}
	})
	return ctx, func() {
		stopWatching()
		stopListening()
	}
}

func (v *verification) status() error {
	switch {
	case v.tally.Interrupted:
		return exitInterrupted
	case v.tally.Errors > 0:
		return exitError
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
		if err != nil && result.Problem == nil {
			return err
		}
		v.write(ctx, result)
		if _, err := v.settings.Out.Write(nil); err != nil {
			break
		}
	}
	return nil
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
		v.tally.CountCheck(r.Check.Status)
		v.writer.Check(r.Root, r.Check)
	case out.Limit != nil:
		v.outputsUnknown = true
		v.problemAt(out.Statement, analysis.Warning, codeOutputUnknown, "this statement has no output: "+out.Limit.Error())
	case len(out.Drawings) > 0:
		v.draw(ctx, out)
	default:
		v.writer.Print(out.Statement, out.Text)
	}
}

// The codes of the problems that arise from writing a statement's output.
const (
	codeOutputUnknown = "output-unknown"
	codeDrawingCut    = "drawing-cut"
	codeNoSVG         = "no-svg"
	codeWriteFailed   = "write-failed"
)

func (v *verification) problem(p *analysis.Problem) {
	v.tally.CountProblem(p.Severity)
	v.writer.Problem(p)
}

func (v *verification) problemAt(stmt analysis.Statement, severity analysis.Severity, code, message string) {
	v.problem(&analysis.Problem{Severity: severity, Code: code, Message: message, Place: stmt.Place(), ImportedFrom: stmt.ImportedFrom()})
}
