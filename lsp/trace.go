package lsp

import (
	"slices"

	"go.lsp.dev/protocol"

	"nkpl/analysis/message"
	"nkpl/analysis/report"
	"nkpl/analysis/source"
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
	// ShortInputs is the same set as Inputs, written for people.
	ShortInputs string `json:"shortInputs"`
	// These are Summary and Details again, for a client that sets code apart.
	SummaryParts message.Text   `json:"summaryParts"`
	DetailParts  []message.Text `json:"detailParts"`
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
	Parts    message.Text      `json:"textParts"`
}

func (r *request) trace(params *traceParams) (*traceResult, error) {
	view, err := r.view(params.TextDocument.URI)
	if err != nil {
		return nil, err
	}
	e, err := view.Explain(r, r.client.offset(view.Source.Mapper, params.Position), params.Whole)
	if e == nil {
		return nil, err
	}
	related := e.Related
	if e.IsImported {
		related = slices.Concat([]source.Note{{Source: e.Check.Source, Span: e.Check.Span, Message: message.Prose("the check is here")}}, related)
	}
	result := &traceResult{
		Range: r.client.rangeOf(view.Source.Mapper, e.Span), Version: view.Document.Version,
		Status: e.Status, Check: e.Check.Message.String(), Summary: e.Summary.String(), SummaryParts: e.Summary, DetailParts: e.Details,
		Bindings: e.Bindings, Related: r.traceLinks(related), Inputs: e.ExpandedInputs, ShortInputs: e.Inputs,
	}
	for _, detail := range e.Details {
		result.Details = append(result.Details, detail.String())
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
		links[i] = traceLink{r.location(note.Source, note.Span), note.Message.String(), note.Message}
	}
	return links
}
