package lsp

import (
	"context"
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/google/go-cmp/cmp"
	"go.lsp.dev/protocol"

	"nkpl/analysis/batch"
	"nkpl/analysis/describe"
	"nkpl/analysis/program"
	"nkpl/analysis/report"
	"nkpl/analysis/source"
	"nkpl/analysis/verdict"
	"nkpl/internal/fakeeditor"
	"nkpl/syntax"
)

// A finding is what a diagnostic and a result of the command line have in common.
type finding struct {
	// Shown is the place in the open file, and File and Range the true place.
	Shown, Range   protocol.Range
	File, Code     string
	Counterexample string
	// message is how the diagnostic's message ends.
	message string
}

func sortFindings(findings []finding) []finding {
	key := func(f finding) string { return fmt.Sprint(f.Shown, f.File, f.Range, f.Code) }
	slices.SortFunc(findings, func(a, b finding) int { return strings.Compare(key(a), key(b)) })
	return findings
}

func (s *session) compareFile(name string) {
	state := s.Done(name)
	want, statuses := s.checkAfresh(name)
	var got []finding
	for _, d := range state.Diagnostics {
		f := finding{d.Range, d.Range, string(s.URI(name)), d.Code, string(d.Data["counterexample"]), d.Message}
		if file, _, _ := strings.Cut(d.Message, ":"); slices.Contains(sessionFiles, file) {
			f.File, f.Range = d.Related[0].Location.URI, d.Related[0].Location.Range
			s.seen[d.Code+" in an import"]++
		}
		if d.Code == "too-many-diagnostics" {
			return
		} else if d.Severity != int(protocol.DiagnosticSeverityHint) {
			got = append(got, f)
			s.seen[d.Code]++
		}
	}
	alike := cmp.Comparer(func(a, b finding) bool {
		x, y := a.message, b.message
		a.message, b.message = "", ""
		return a == b && (strings.HasSuffix(x, y) || strings.HasSuffix(y, x)) && x != "" && y != ""
	})
	if diff := cmp.Diff(sortFindings(want), sortFindings(got), alike); diff != "" || state.DiagnosticsVersion != state.Version {
		s.t.Fatalf("%s:\n%s\n(- command line, + server)\n%s", name, s.Text(name), diff)
	}
	if !slices.EqualFunc(state.Checks, statuses, func(c fakeeditor.Check, status verdict.Status) bool { return c.Status == string(status) }) {
		s.t.Fatalf("%s:\n%s\nthe checks are %q, not %q", name, s.Text(name), state.Statuses(), statuses)
	}
	for _, status := range statuses {
		s.seen[string(status)]++
	}
}

// checkAfresh returns what the command line finds, placed as the server should place it.
func (s *session) checkAfresh(name string) (findings []finding, statuses []verdict.Status) {
	var sources sync.Map
	load := func(path string) (*source.Source, error) {
		src, err := s.load(path)
		first, _ := sources.LoadOrStore(path, src)
		return first.(*source.Source), err
	}
	root, _ := load(s.Path(name))
	add := func(frame *program.Frame, span syntax.Span, f finding) {
		f.File, f.Range = string(s.URI(frame.Source.Name())), s.RangeOf(frame.Source.Name(), span)
		for ; frame.Importer != nil; frame = frame.Importer.Frame {
			span = frame.Importer.Span()
		}
		f.Shown = s.RangeOf(name, span)
		// Of the runs of a check, the first that fails is shown.
		if f.Code != "check-failed" || !slices.ContainsFunc(findings, func(other finding) bool {
			return other.Shown == f.Shown && other.File == f.File && other.Range == f.Range && other.Code == f.Code
		}) {
			findings = append(findings, f)
		}
	}
	byStatement := map[int][]verdict.Status{}
	err := batch.Run(context.Background(), []string{root.Path}, load, batch.Options{}, func(r batch.Result) error {
		if p := r.Problem; p != nil {
			if p.Frame.Importer == nil || p.Severity == syntax.Error {
				add(p.Frame, p.Span, finding{Code: p.Code, message: p.Message})
			}
			return nil
		}
		if r.Step.Frame.Importer == nil {
			byStatement[r.Step.Index] = append(byStatement[r.Step.Index], r.Verdict.Status)
		}
		if r.Verdict.Status == verdict.Failed {
			f := finding{Code: "check-failed", message: describe.Verdict(r.Program, r.Step, r.Verdict, describe.Options{}).Message()}
			if example := describe.JSON(r.Verdict, report.MaxHops); example != nil {
				// The command line's encoder is not the server's, and they must agree.
				text, _ := json.Marshal(example)
				f.Counterexample = string(text)
			}
			add(r.Step.Frame, r.Step.Span(), f)
		}
		return nil
	})
	if err != nil {
		s.t.Fatalf("%v", err)
	}
	for index, stmt := range root.File.Stmts {
		if stmt.Kind == syntax.Check {
			status := verdict.Passed
			for _, graver := range []verdict.Status{verdict.Unknown, verdict.Blocked, verdict.Failed} {
				if slices.Contains(byStatement[index], graver) {
					status = graver
				}
			}
			statuses = append(statuses, status)
		}
	}
	return findings, statuses
}
