// Package output writes the results of nkpl check and nkpl run: as text for
// people, as JSON lines, as SARIF, or as GitHub's annotations.
package output

import (
	"bufio"
	"fmt"
	"strings"
	"time"

	"nkpl/analysis/describe"
	"nkpl/analysis/program"
	"nkpl/analysis/report"
	"nkpl/analysis/verdict"
	"nkpl/syntax"
)

// The codes of the checks that did not pass, for formats that give each result one.
const (
	codeFailed  = "check-failed"
	codeUnknown = "check-unknown"
)

// A Writer is one format. It is given results in program order.
type Writer interface {
	// Explanations is what the format needs as [batch.Options.Explanations].
	Explanations() int
	Problem(*program.Problem)
	Check(Check)
	Print(step *program.Step, text string)
	// Drawn reports the files that a graphviz statement wrote.
	Drawn(step *program.Step, paths []string)
	Close(Tally)
}

// A Check is one run of a check, and its verdict.
type Check struct {
	Program *program.Program
	Step    *program.Step
	// Verdict may lack the evidence for a failure. Explained returns one that has
	// it, and is good only until [Writer.Check] returns.
	Verdict   *verdict.Verdict
	Explained func() *verdict.Verdict
}

// Settings are what all formats need.
type Settings struct {
	// Out keeps the first error in writing, for the caller to ask for.
	Out    *bufio.Writer
	Names  *Names
	Report describe.Options
	// Version is that of the program.
	Version string

	// Terminal means that a person is watching, Width is then the number of
	// columns, and Colour allows escape sequences.
	Terminal, Colour bool
	Width            int
	// Verbose asks for every check, and for reports that are not cut.
	Verbose bool
}

func (s *Settings) explain(c Check) *report.Report {
	return describe.Verdict(c.Program, c.Step, c.Explained(), s.Report)
}

// Formats are the names that [New] takes. The first is the default.
var Formats = []string{"text", "json", "sarif", "github"}

// New returns the writer for one of [Formats].
func New(format string, settings *Settings) (Writer, error) {
	switch format {
	case "text":
		return &textWriter{Settings: settings}, nil
	case "json":
		return &jsonWriter{Settings: settings}, nil
	case "sarif":
		return newSARIFWriter(settings), nil
	case "github":
		return newGitHubWriter(settings), nil
	}
	return nil, fmt.Errorf("there is no format %q; the formats are %s", format, strings.Join(Formats, ", "))
}

// A Tally counts results.
type Tally struct {
	Passed, Failed, Unknown, Blocked int
	Errors, Warnings                 int
	// Interrupted means that the run was stopped before its end.
	Interrupted bool
	Elapsed     time.Duration
}

// CountCheck counts one run of a check.
func (t *Tally) CountCheck(status verdict.Status) {
	switch status {
	case verdict.Passed:
		t.Passed++
	case verdict.Failed:
		t.Failed++
	case verdict.Unknown:
		t.Unknown++
	case verdict.Blocked:
		t.Blocked++
	}
}

// CountProblem counts an error or a warning.
func (t *Tally) CountProblem(severity syntax.Severity) {
	if severity == syntax.Error {
		t.Errors++
	} else {
		t.Warnings++
	}
}

func (t Tally) checks() int { return t.Passed + t.Failed + t.Unknown + t.Blocked }

// summary is the last line of a run: "5 checks: 4 passed, 1 failed; 1 warning".
func (t Tally) summary(paint func(style, string) string) string {
	var outcomes []string
	for _, outcome := range []struct {
		count  int
		status verdict.Status
	}{{t.Passed, verdict.Passed}, {t.Failed, verdict.Failed}, {t.Unknown, verdict.Unknown}, {t.Blocked, verdict.Blocked}} {
		if outcome.count > 0 {
			outcomes = append(outcomes, paint(statusStyles[outcome.status], fmt.Sprintf("%d %s", outcome.count, outcome.status)))
		}
	}
	text := "no checks"
	if t.checks() > 0 {
		text = report.Count(t.checks(), "check") + ": " + strings.Join(outcomes, ", ")
	}
	if t.Errors > 0 {
		text += "; " + paint(red, report.Count(t.Errors, "error"))
	}
	if t.Warnings > 0 {
		text += "; " + paint(yellow, report.Count(t.Warnings, "warning"))
	}
	if t.Interrupted {
		text = paint(red, "interrupted") + "; so far, " + text
	}
	return text
}

func severityName(severity syntax.Severity) string {
	if severity == syntax.Error {
		return "error"
	}
	return "warning"
}
