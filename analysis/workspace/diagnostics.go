package workspace

import (
	"fmt"
	"slices"
	"strings"

	"nkpl/analysis/describe"
	"nkpl/analysis/program"
	"nkpl/analysis/source"
	"nkpl/analysis/verdict"
	"nkpl/syntax"
)

// The codes of the diagnostics that this package makes.
const (
	CodeCheckFailed  = "check-failed"
	CodeCheckUnknown = "check-unknown"
	CodeInternal     = "internal-error"
	CodeOutOfSync    = "out-of-sync"
	CodeTooMany      = "too-many-diagnostics"
)

const (
	// MaxDiagnostics bounds a document's diagnostics. The gravest are kept.
	MaxDiagnostics = 5000
	// MaxImportDiagnostics bounds those that one import line shows.
	MaxImportDiagnostics = 20
)

// A Diagnostic is something to show at a span of a document. It is immutable,
// and later states of the same text share it for as long as it holds.
type Diagnostic struct {
	Severity syntax.Severity
	Code     string
	Span     syntax.Span
	Message  string
	// Notes start with the true place, if that is in an import.
	Notes []source.Note
	// Run is the first run that failed or is unknown, if the diagnostic is about one.
	Run *Run
}

// Problems returns the errors, warnings and hints in the document's own text,
// apart from those that need a verdict.
func (v *View) Problems() []program.Problem {
	problems := slices.Concat(v.Program.Problems, v.analysis.warnings(), v.hints())
	return slices.DeleteFunc(problems, func(p program.Problem) bool { return p.Frame.Source != v.Source })
}

func (v *View) hints() []program.Problem {
	if v.Frame != v.Program.Root || len(v.analysis.unused()) == 0 || v.IsImported() {
		return nil
	}
	return v.analysis.unused()
}

// A diagnoser makes the diagnostics of one view, again and again as verdicts come.
type diagnoser struct {
	view     *View
	hasHints bool
	static   []*Diagnostic
	reports  map[reportKey]*Diagnostic
	warnings map[Run][]*Diagnostic
}

type reportKey struct {
	first     Run
	count     int
	isPartial bool
}

func newDiagnoser(v *View) *diagnoser {
	d := &diagnoser{view: v, hasHints: len(v.hints()) > 0, warnings: map[Run][]*Diagnostic{}}
	for _, problem := range v.Problems() {
		d.static = append(d.static, FromProblem(problem))
	}
	for _, problem := range v.Program.Problems {
		anchor, ok := v.layout().anchors[problem.Frame.Source]
		if ok && problem.Severity == syntax.Error && problem.Frame.Source != v.Source {
			d.static = append(d.static, FromProblem(problem).moveTo(anchor, problem.Frame.Source))
		}
	}
	return d
}

// isOutdatedBy reports whether another view of the same program needs other diagnostics.
func (d *diagnoser) isOutdatedBy(v *View) bool { return d.hasHints != (len(v.hints()) > 0) }

// FromProblem returns the diagnostic of a problem, in the problem's own file.
func FromProblem(p program.Problem) *Diagnostic {
	return &Diagnostic{Severity: p.Severity, Code: p.Code, Span: p.Span, Message: p.Message, Notes: p.Notes}
}

// moveTo puts a diagnostic of another file on the import that leads there.
func (d *Diagnostic) moveTo(anchor program.Site, from *source.Source) *Diagnostic {
	summary, _, _ := strings.Cut(d.Message, "\n")
	d.Notes = slices.Concat([]source.Note{{Source: from, Span: d.Span, Message: summary}}, d.Notes)
	d.Message = fmt.Sprintf("%s:%d: %s", from.Name(), from.Line(d.Span.Start), d.Message)
	d.Span = anchor.Span()
	return d
}

func (d *diagnoser) diagnose(results []Result) []*Diagnostic {
	c := collector{onImport: map[syntax.Span]int{}}
	for _, stmt := range d.view.Source.File.Stmts {
		if stmt.Kind == syntax.Import {
			c.onImport[syntax.Span{End: stmt.Len}.Shift(stmt.Offset)] = 0
		}
	}
	earlier := d.reports
	d.reports = make(map[reportKey]*Diagnostic, len(earlier))
	addRuns := func(r *Result, runs []Run, count int) {
		if count == 0 || !c.admits(r.Anchor.Span()) {
			return
		}
		key := reportKey{runs[0], count, r.isPartial()}
		if d.reports[key] = earlier[key]; earlier[key] == nil {
			d.reports[key] = d.explain(r, runs, count)
		}
		c.kept = append(c.kept, d.reports[key])
	}

	c.add(d.static, syntax.Error)
	for i, r := range results {
		addRuns(&results[i], r.Failures, r.Counts[Failed])
	}
	for i, r := range results {
		addRuns(&results[i], r.Unknowns, r.Counts[Unknown])
	}
	c.add(d.static, syntax.Warning)
	for _, r := range results {
		if r.suspect.Step != nil && !r.IsImported() {
			c.add(d.warn(r.suspect), syntax.Warning)
		}
	}
	c.add(d.static, syntax.Hint)
	return c.finish()
}

func (d *diagnoser) warn(run Run) []*Diagnostic {
	if d.warnings[run] == nil {
		for _, problem := range describe.Warnings(run.Step, run.Verdict) {
			d.warnings[run] = append(d.warnings[run], FromProblem(problem))
		}
	}
	return d.warnings[run]
}

// explain reports on the first of the runs of a check that share a status.
func (d *diagnoser) explain(r *Result, runs []Run, count int) *Diagnostic {
	first := runs[0]
	explained := describe.Verdict(d.view.Program, first.Step, first.Verdict, d.view.Snapshot.ReportOptions())
	diagnostic := &Diagnostic{Code: CodeCheckFailed, Span: r.Span(), Message: explained.Message(), Notes: explained.Notes(), Run: &first}
	outcome := "failed"
	if first.Verdict.Status != verdict.Failed {
		diagnostic.Severity, diagnostic.Code, outcome = syntax.Warning, CodeCheckUnknown, "met a limit"
	}
	if iteration := describe.Iteration(first.Step); iteration != "" {
		list := make([]string, len(runs))
		for i, run := range runs {
			list[i] = describe.Iteration(run.Step)
		}
		if count > len(runs) {
			list = append(list, fmt.Sprintf("and %d more", count-len(runs)))
		}
		if r.isPartial() {
			outcome += " so far"
		}
		unit := "iterations"
		if len(r.Runs) == 1 {
			unit = "iteration"
		}
		diagnostic.Message = fmt.Sprintf("%d of %d %s %s: %s.\nFor %s: %s",
			count, len(r.Runs), unit, outcome, strings.Join(list, "; "), iteration, diagnostic.Message)
	}
	if r.IsImported() {
		diagnostic.moveTo(r.Anchor, r.Source())
	}
	return diagnostic
}

// A collector keeps diagnostics up to the limits, and counts the rest.
type collector struct {
	kept     []*Diagnostic
	onImport map[syntax.Span]int
	leftOut  int
}

func (c *collector) admits(span syntax.Span) bool {
	if n, ok := c.onImport[span]; ok {
		if c.onImport[span]++; n >= MaxImportDiagnostics {
			return false
		}
	}
	if len(c.kept) >= MaxDiagnostics {
		c.leftOut++
		return false
	}
	return true
}

func (c *collector) add(diagnostics []*Diagnostic, severity syntax.Severity) {
	for _, d := range diagnostics {
		if d.Severity == severity && c.admits(d.Span) {
			c.kept = append(c.kept, d)
		}
	}
}

func (c *collector) finish() []*Diagnostic {
	notice := func(span syntax.Span, format string, args ...any) {
		c.kept = append(c.kept, &Diagnostic{Severity: syntax.Warning, Code: CodeTooMany, Span: span, Message: fmt.Sprintf(format, args...)})
	}
	for span, n := range c.onImport {
		if n > MaxImportDiagnostics {
			notice(span, "this import has %d more problems; `nkpl check` lists them all", n-MaxImportDiagnostics)
		}
	}
	if c.leftOut > 0 {
		notice(syntax.Span{}, "%d more problems are left out, past the limit of %d; `nkpl check` lists them all", c.leftOut, MaxDiagnostics)
	}
	slices.SortStableFunc(c.kept, func(a, b *Diagnostic) int { return int(a.Span.Start) - int(b.Span.Start) })
	return c.kept
}
