package lsp

import (
	"context"
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	"github.com/google/go-cmp/cmp"
	"go.lsp.dev/protocol"

	"nkpl/analysis"
	"nkpl/analysis/source"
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
	want, statuses := s.checkFromScratch(name)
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
	if !slices.EqualFunc(state.Checks, statuses, func(c fakeeditor.Check, status analysis.Status) bool { return c.Status == string(status) }) {
		s.t.Fatalf("%s:\n%s\nthe checks are %q, not %q", name, s.Text(name), state.Statuses(), statuses)
	}
	for _, status := range statuses {
		s.seen[string(status)]++
	}
}

// checkFromScratch returns what the command line finds in a file, placed as the server
// should place it, and the status of each of the file's check statements. It shares
// nothing with the server: analysis.Verify reads the texts anew and has its own caches.
func (s *session) checkFromScratch(name string) (findings []finding, statuses []analysis.Status) {
	var inputs []analysis.File
	for _, other := range sessionFiles {
		if s.IsOpen(other) {
			file := analysis.Text(s.Path(other), s.Text(other))
			file.ImportOnly = other != name
			inputs = append(inputs, file)
		}
	}
	add := func(place source.Place, importedFrom *source.Place, f finding) {
		f.File, f.Range = string(s.URI(place.Source.Name())), s.RangeOf(place.Source.Name(), place.Span)
		if f.Shown = f.Range; importedFrom != nil {
			f.Shown = s.RangeOf(name, importedFrom.Span)
		}
		// Of the runs of a check, the first that fails is shown.
		if f.Code != "check-failed" || !slices.ContainsFunc(findings, func(other finding) bool {
			return other.Shown == f.Shown && other.File == f.File && other.Range == f.Range && other.Code == f.Code
		}) {
			findings = append(findings, f)
		}
	}
	byOffset := map[uint32][]analysis.Status{}
	for result, err := range analysis.Verify(context.Background(), inputs, analysis.Options{}) {
		if p := result.Problem; p != nil {
			if p.ImportedFrom == nil || p.Severity == analysis.Error {
				add(p.Place, p.ImportedFrom, finding{Code: p.Code, message: p.Message})
			}
			continue
		} else if err != nil {
			s.t.Fatalf("%v", err)
		}
		check := result.Check
		if offset := check.Place().Span.Start; check.ImportedFrom() == nil {
			byOffset[offset] = append(byOffset[offset], check.Status)
		}
		if check.Status == analysis.Failed {
			f := finding{Code: "check-failed", message: check.Report().Message()}
			if example := check.Counterexample(); example != nil {
				// The command line's encoder is not the server's, and they must agree.
				text, _ := json.Marshal(example)
				f.Counterexample = string(text)
			}
			add(check.Place(), check.ImportedFrom(), f)
		}
	}
	for _, stmt := range syntax.Parse(s.Text(name)).Stmts {
		if stmt.Kind == syntax.Check {
			status := analysis.Passed
			for _, worse := range []analysis.Status{analysis.Unknown, analysis.Blocked, analysis.Failed} {
				if slices.Contains(byOffset[stmt.Offset], worse) {
					status = worse
				}
			}
			statuses = append(statuses, status)
		}
	}
	return findings, statuses
}
