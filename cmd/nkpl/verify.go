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

	"nkpl/analysis/batch"
	"nkpl/analysis/describe"
	"nkpl/analysis/program"
	"nkpl/analysis/verdict"
	"nkpl/cmd/nkpl/internal/output"
	"nkpl/syntax"
)

// A verification is one run of check or run.
type verification struct {
	settings output.Settings
	writer   output.Writer
	progress *output.ProgressLine // nil unless someone is watching
	start    time.Time

	tally          output.Tally
	outputsUnknown bool

	// unseenFields are those of --field-order that no program so far has.
	unseenFields []string
	program      *program.Program
}

func verify(cmd *cobra.Command, paths []string, flags verifyFlags, outputs bool) (err error) {
	screen := screenOf(cmd.OutOrStdout())
	v := &verification{start: time.Now(), unseenFields: slices.Clone(flags.limits.FieldOrder), settings: output.Settings{
		Report:  describe.Options{Limits: flags.limits, TimeoutSetting: "--timeout", MemorySetting: "--memory", Whole: flags.verbose},
		Version: version(), Verbose: flags.verbose,
		Terminal: screen.isTerminal, Colour: screen.hasColour(), Width: screen.width,
	}}
	if v.writer, err = output.New(flags.format, &v.settings); err != nil {
		return err
	}
	in := findInputs(paths, cmd.InOrStdin())
	if stderr := screenOf(cmd.ErrOrStderr()); stderr.canRewrite() {
		v.progress = &output.ProgressLine{Terminal: cmd.ErrOrStderr(), Width: stderr.width, Names: &in.names}
	}
	v.settings.Names = &in.names
	v.settings.Out = bufio.NewWriterSize(afterClearing{cmd.OutOrStdout(), v.progress}, 64<<10)

	ctx, stop := untilInterrupted(cmd.Context())
	defer stop()
	options := batch.Options{Limits: flags.limits, Outputs: outputs, Explanations: v.writer.Explanations(), Waiting: v.wait}
	_ = batch.Run(ctx, in.roots, in.load, options, func(r batch.Result) error { return v.take(ctx, r) })
	// Run fails only if it is interrupted or cannot write, and both show below.
	v.tally.Interrupted, v.tally.Elapsed = ctx.Err() != nil, time.Since(v.start)
	v.writer.Close(v.tally)
	if v.progress != nil {
		v.progress.Clear()
	}
	if err := v.settings.Out.Flush(); err != nil {
		return fmt.Errorf("cannot write the results: %w", err)
	}
	if len(v.unseenFields) > 0 && v.program != nil && v.tally.Errors == 0 && !v.tally.Interrupted {
		cmd.PrintErrf("nkpl: warning: --field-order names fields that no file has: %s\n", strings.Join(v.unseenFields, ", "))
	}
	return v.status()
}

// untilInterrupted returns a context that Ctrl-C ends. Should the run not wind
// up at once, as when nobody reads its output, the process exits without it.
func untilInterrupted(parent context.Context) (context.Context, func()) {
	const patience = 300 * time.Millisecond
	ctx, stopListening := signal.NotifyContext(parent, os.Interrupt)
	stopWatching := context.AfterFunc(ctx, func() {
		if parent.Err() == nil {
			time.AfterFunc(patience, func() { os.Exit(int(exitInterrupted)) })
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

// wait shows what is known so far. A run that never waits writes only once.
func (v *verification) wait(progress batch.Progress) {
	_ = v.settings.Out.Flush() // the writer keeps its error
	if v.progress != nil {
		v.settings.Names.Enter(progress.Root)
		v.progress.Show(progress, time.Since(v.start))
	}
}

func (v *verification) take(ctx context.Context, r batch.Result) error {
	v.settings.Names.Enter(r.Root)
	if r.Program != v.program && r.Program != nil {
		v.program = r.Program
		v.unseenFields = slices.DeleteFunc(v.unseenFields, func(field string) bool {
			return slices.ContainsFunc(r.Program.Steps, func(step *program.Step) bool { return slices.Contains(step.Fields, field) })
		})
	}
	switch {
	case r.Problem != nil:
		v.problem(r.Problem)
	case r.Verdict != nil:
		v.tally.CountCheck(r.Verdict.Status)
		v.writer.Check(output.Check{
			Program: r.Program, Step: r.Step, Verdict: r.Verdict,
			Explained: func() *verdict.Verdict { return r.Explained(ctx) },
		})
	case r.Limit != nil:
		v.outputsUnknown = true
		v.problemAt(r.Step, syntax.Warning, codeOutputUnknown, "this statement has no output: "+describe.Limit(r.Limit, v.settings.Report))
	case r.Step.Kind == syntax.Graphviz:
		v.draw(ctx, r.Step, r.Drawings)
	default:
		v.writer.Print(r.Step, r.Text)
	}
	_, err := v.settings.Out.Write(nil)
	return err
}

// The codes of the problems in carrying out a statement.
const (
	codeOutputUnknown = "output-unknown"
	codeDrawingCut    = "drawing-cut"
	codeNoSVG         = "no-svg"
	codeWriteFailed   = "write-failed"
)

func (v *verification) problem(p *program.Problem) {
	v.tally.CountProblem(p.Severity)
	v.writer.Problem(p)
}

func (v *verification) problemAt(step *program.Step, severity syntax.Severity, code, message string) {
	problem := step.Problem(syntax.Diagnostic{Severity: severity, Code: code, Span: syntax.Span{End: step.Len}, Message: message})
	v.problem(&problem)
}
