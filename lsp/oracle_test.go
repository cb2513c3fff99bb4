package lsp

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"path"
	"regexp"
	"slices"
	"strconv"
	"strings"

	gocmp "github.com/google/go-cmp/cmp"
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
	// message is part of the diagnostic's message.
	message string
}

var importedPlace = regexp.MustCompile(`^([a-d]\.nkpl):(\d+): `)

func sortFindings(findings []finding) []finding {
	key := func(f finding) string { return fmt.Sprint(f.Shown, f.File, f.Range, f.Code) }
	slices.SortStableFunc(findings, func(a, b finding) int { return strings.Compare(key(a), key(b)) })
	return findings
}

func (s *session) compareFile(name string) {
	state := s.Done(name)
	want, statuses := s.checkFromScratch(name)
	s.compareStatuses(name, state, statuses)
	s.compareMarks(name, fakeeditor.Lenses, statuses)
	s.compareMarks(name, fakeeditor.Hints, statuses)
	var got []finding
	for _, d := range state.Diagnostics {
		f := finding{d.Range, d.Range, name, d.Code, string(d.Data["counterexample"]), d.Message}
		if place := importedPlace.FindStringSubmatch(d.Message); place != nil {
			line, _ := strconv.Atoi(place[2])
			f.File, f.Range = place[1], rangeAt(uint32(line-1), 0, 0, 0)
			if !s.lacks[linksPlaces] {
				f.Range = s.linkedRange(d, f.File)
			}
			s.seen[d.Code+" in an import"]++
		}
		switch {
		case d.Code == "too-many-diagnostics":
			return
		case d.Code == "check-unknown" && statuses[s.Span(name, d.Range)][analysis.Unknown]:
		case d.Code != "stale-buffer" && d.Severity != int(protocol.DiagnosticSeverityHint):
			got = append(got, f)
			if s.seen[d.Code]++; strings.Contains(f.Counterexample, `"h":"`) {
				s.seen["an address in a counter-example"]++
			}
		}
	}
	holds := strings.HasSuffix
	if s.lacks[linksPlaces] { // The related places follow as text.
		holds = strings.Contains
	}
	alike := gocmp.Comparer(func(a, b finding) bool {
		x, y := a.message, b.message
		a.message, b.message = "", ""
		return a == b && (holds(x, y) || holds(y, x)) && x != "" && y != ""
	})
	if diff := gocmp.Diff(sortFindings(want), sortFindings(got), alike); diff != "" || state.DiagnosticsVersion != state.Version {
		s.t.Fatalf("%s:\n%s\n(- command line, + server)\n%s", name, s.Text(name), diff)
	}
}

// linkedRange returns the place of a diagnostic about a file that is imported.
func (s *session) linkedRange(d fakeeditor.Diagnostic, name string) protocol.Range {
	link := d.Related[0].Location
	if pathOf(link.URI) != s.Path(name) || s.IsOpen(name) && link.URI != string(s.URI(name)) {
		s.t.Fatalf("a link to %s is spelt %s", s.URI(name), link.URI)
	}
	return link.Range
}

// outcomes are the statuses of the runs of a check, or of the checks behind an import.
type outcomes map[analysis.Status]bool

// allows reports whether the editor may show a status for the statement. The server may
// remember that a check passed in another field order, where a fresh run meets a limit.
func (o outcomes) allows(status string) bool {
	for _, worst := range []analysis.Status{analysis.Failed, analysis.Blocked} {
		if o[worst] {
			return status == string(worst)
		}
	}
	return status == "passed" || status == "unknown" && o[analysis.Unknown]
}

func (s *session) compareStatuses(name string, state *fakeeditor.State, statuses map[syntax.Span]outcomes) {
	checks := slices.DeleteFunc(syntax.Parse(s.Text(name)).Stmts, func(stmt syntax.Placed) bool { return stmt.Kind != syntax.Check })
	if !slices.EqualFunc(state.Checks, checks, func(c fakeeditor.Check, stmt syntax.Placed) bool {
		span := syntax.Span{End: stmt.Len}.Shift(stmt.Offset)
		return c.Range == s.RangeOf(name, span) && statuses[span].allows(c.Status)
	}) {
		s.t.Fatalf("%s:\n%s\nthe checks are %q, not %v", name, s.Text(name), state.Statuses(), statuses)
	}
	for _, check := range state.Checks {
		s.seen[check.Status]++
		if s.TextAt(name, check.Range)+"\n" == unpaired {
			if s.metLimit && check.Status == "passed" {
				s.seen["passed after a limit"]++
			}
			s.metLimit = check.Status == "unknown"
		}
	}
}

var statusWord = regexp.MustCompile(`passed|failed|blocked|unknown|unverified|queued|running`)

// compareMarks fails the test unless each status that the editor is left with in its
// lenses or hints is true. An editor that refreshes them must show one for each check.
func (s *session) compareMarks(name, method string, statuses map[syntax.Span]outcomes) {
	if !s.options.KeepsMarks {
		return
	}
	shown := map[uint32]string{}
	for _, mark := range s.marks(name, method) {
		if status := statusWord.FindString(mark.Text); status != "" {
			shown[s.Span(name, protocol.Range{Start: mark.Position}).Start] = status
			s.seen["status in a mark"]++
		} else if mark.Text != "verify" {
			s.t.Fatalf("%s has the mark %+v", name, mark)
		} else {
			s.seen["mark without a status"]++
		}
	}
	refreshes := !s.options.RefusesRefresh && !s.lacks["workspace."+path.Base(method)+".refreshSupport"]
	for span, outcomes := range statuses {
		at := map[string]uint32{fakeeditor.Lenses: span.Start, fakeeditor.Hints: span.End}[method]
		if status, ok := shown[at]; ok && !outcomes.allows(status) || !ok && refreshes && len(outcomes) > 0 {
			s.t.Fatalf("%s:\n%s\nfor %s, %s left %q, not %v", name, s.Text(name), span.In(s.Text(name)), method, status, outcomes)
		}
		delete(shown, at)
	}
	if len(shown) > 0 {
		s.t.Fatalf("%s:\n%s\n%s left %v beside no statement", name, s.Text(name), method, shown)
	}
}

// checkFromScratch returns what the command line finds in a file, placed as the server
// should place it, and the outcomes of each of the file's statements. It shares
// nothing with the server: analysis.Verify reads the texts anew and has its own caches.
func (s *session) checkFromScratch(name string) (findings []finding, statuses map[syntax.Span]outcomes) {
	var inputs []analysis.File
	for _, other := range sessionFiles {
		if s.IsOpen(other) {
			// Reading a text drops one byte-order mark, and offsets must count one that was typed.
			file := analysis.Text(s.Path(other), "\uFEFF"+s.Text(other))
			file.ImportOnly = other != name
			inputs = append(inputs, file)
		}
	}
	add := func(place source.Place, importedFrom *source.Place, f finding) {
		f.File, f.Range = place.Source.Name(), s.RangeOf(place.Source.Name(), place.Span)
		if f.Shown = f.Range; importedFrom != nil {
			f.Shown = s.RangeOf(name, importedFrom.Span)
			if s.lacks[linksPlaces] {
				f.Range = rangeAt(f.Range.Start.Line, 0, 0, 0)
			}
		}
		// Of the runs of a check, the first that fails is shown.
		if f.Code != "check-failed" || !slices.ContainsFunc(findings, func(other finding) bool {
			return other.Shown == f.Shown && other.File == f.File && other.Range == f.Range && other.Code == f.Code
		}) {
			findings = append(findings, f)
		}
	}
	statuses = map[syntax.Span]outcomes{}
	for _, stmt := range syntax.Parse(s.Text(name)).Stmts {
		statuses[syntax.Span{End: stmt.Len}.Shift(stmt.Offset)] = outcomes{}
	}
	for result, err := range analysis.Verify(context.Background(), inputs, analysis.Options{Memory: s.memory}) {
		if p := result.Problem; p != nil {
			if p.ImportedFrom == nil || p.Severity == analysis.Error {
				add(p.Place, p.ImportedFrom, finding{Code: p.Code, message: p.Message})
			}
			continue
		} else if err != nil {
			s.t.Fatalf("%v", err)
		}
		check := result.Check
		statuses[cmp.Or(check.ImportedFrom(), new(check.Place())).Span][check.Status] = true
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
	return findings, statuses
}
