package lsp

import (
	"errors"
	"slices"

	"go.lsp.dev/protocol"

	"nkpl/analysis/describe"
	"nkpl/analysis/report"
	"nkpl/analysis/source"
	"nkpl/analysis/verdict"
	"nkpl/analysis/workspace"
	"nkpl/syntax"
)

type traceParams struct {
	TextDocument protocol.TextDocumentIdentifier `json:"textDocument"`
	Position     protocol.Position               `json:"position"`
	Whole        bool                            `json:"whole,omitzero"`
}

type traceResult struct {
	Range    protocol.Range   `json:"range"`
	Version  int32            `json:"version"`
	Status   string           `json:"status"`
	Check    string           `json:"check"`
	Summary  string           `json:"summary"`
	Details  []string         `json:"details"`
	Bindings []report.Binding `json:"bindings"`
	Traces   []traceTable     `json:"traces"`
	Related  []traceLink      `json:"related"`
	Inputs   string           `json:"inputs"`
}

type traceTable struct {
	Title     string     `json:"title"`
	Side      string     `json:"side"`
	Truncated bool       `json:"truncated"`
	Fields    []string   `json:"fields"`
	Hops      []traceHop `json:"hops"`
	DOT       string     `json:"dot"`
}

type traceHop struct {
	Label   string      `json:"label"`
	Values  []string    `json:"values"`
	Changed []bool      `json:"changed"`
	Rules   []traceLink `json:"rules"`
}

type traceLink struct {
	Location protocol.Location `json:"location"`
	Text     string            `json:"text"`
}

// An explanation is the report of the run that best stands for a check.
type explanation struct {
	*report.Report
	check *workspace.Check
}

// text returns the check as it is written, on one line.
func (e *explanation) text() string {
	const maxCheck = 400
	return describe.Excerpt(e.check.Site, syntax.Span{End: e.check.Len}, maxCheck)
}

// explain reports on the check at an offset, or on the first failed one behind an
// import there. It waits for verdicts that it needs, and returns nil if there is no check.
func (r *request) explain(view *workspace.View, offset uint32, whole bool) (*explanation, error) {
	check, run, err := r.chooseRun(view, view.ChecksAt(offset))
	if errors.Is(err, workspace.ErrCancelled) {
		return &explanation{&report.Report{Status: workspace.Unverified.String(), Summary: "The check was cancelled."}, check}, nil
	} else if err != nil || run.Step == nil {
		return nil, err
	}
	v, err := verdict.WithWitness(r, view.Plan, run.Step, run.Verdict)
	if err != nil {
		return nil, err
	}
	options := r.snapshot.ReportOptions()
	options.Whole = whole
	return &explanation{describe.Verdict(view.Program, run.Step, v, options), check}, nil
}

// chooseRun returns the first run that fails, or else the first without an
// answer, or else the first. Behind an import, only a failure counts.
func (r *request) chooseRun(view *workspace.View, checks []*workspace.Check) (*workspace.Check, workspace.Run, error) {
	// A failure that is known need not wait for the runs before it.
	for _, check := range checks {
		if failures := view.Result(check).Failures; len(failures) > 0 {
			return check, failures[0], nil
		}
	}
	var chosen workspace.Run
	var owner *workspace.Check
	for _, check := range checks {
		for _, step := range check.Runs {
			v, err := view.Decide(r, step)
			if err != nil || v.Status == verdict.Failed {
				return check, workspace.Run{Step: step, Verdict: v}, err
			}
			if !check.IsImported() && (owner == nil || chosen.Verdict.Status == verdict.Passed && v.Status != verdict.Passed) {
				owner, chosen = check, workspace.Run{Step: step, Verdict: v}
			}
		}
	}
	return owner, chosen, nil
}

func (r *request) trace(params *traceParams) (*traceResult, error) {
	view, err := r.view(params.TextDocument.URI)
	if err != nil {
		return nil, err
	}
	e, err := r.explain(view, r.client.offset(view.Source.Mapper, params.Position), params.Whole)
	if e == nil {
		return nil, err
	}
	related := e.Related
	if e.check.IsImported() {
		related = slices.Concat([]source.Note{e.check.Note(syntax.Span{End: e.check.Len}, "the check is here")}, related)
	}
	result := &traceResult{
		Range: r.client.rangeOf(view.Source.Mapper, e.check.Anchor.Span()), Version: view.Document.Version,
		Status: e.Status, Check: e.text(), Summary: e.Summary, Details: e.Details,
		Bindings: e.Bindings, Related: r.traceLinks(related), Inputs: e.Inputs,
	}
	for _, trace := range e.Traces {
		table := traceTable{Title: trace.Title, Side: trace.Side, Truncated: trace.Truncated, Fields: trace.Fields, DOT: trace.DOT()}
		for _, hop := range trace.Hops {
			table.Hops = append(table.Hops, traceHop{hop.Label, hop.Values, hop.Changed, r.traceLinks(hop.Rules)})
		}
		result.Traces = append(result.Traces, table)
	}
	return result, nil
}

func (r *request) traceLinks(notes []source.Note) []traceLink {
	links := make([]traceLink, len(notes))
	for i, note := range notes {
		links[i] = traceLink{r.location(note.Source, note.Span), note.Message}
	}
	return links
}
