package lsp

import (
	"errors"

	"go.lsp.dev/protocol"

	"nkpl/analysis/hover"
	"nkpl/analysis/program"
	"nkpl/analysis/verdict"
	"nkpl/analysis/workspace"
)

func hoverDocument(view *workspace.View) hover.Document {
	return hover.Document{
		Plan: view.Plan, Source: view.Source, Report: view.Snapshot.ReportOptions(),
		Verdict: func(check *program.Step) (*verdict.Verdict, string) {
			v, status := view.Verdict(check)
			return v, status.String()
		},
	}
}

func (r *request) hover(params *protocol.HoverParams) (*protocol.Hover, error) {
	view, err := r.view(params.TextDocument.URI)
	if err != nil {
		return nil, err
	}
	found, err := hoverDocument(view).At(r, r.client.offset(view.Source.Mapper, params.Position))
	if found == nil {
		return nil, err
	}
	kind, write := protocol.MarkupKindPlainText, found.Plain
	// The format that the client prefers comes first.
	if formats := r.client.list("textDocument.hover.contentFormat"); len(formats) > 0 && formats[0] == "markdown" {
		kind, write = protocol.MarkupKindMarkdown, found.Markdown
	}
	contents := &protocol.MarkupContent{Kind: kind, Value: write()}
	return &protocol.Hover{Contents: contents, Range: new(r.client.rangeOf(view.Source.Mapper, found.Span))}, nil
}

type dotParams struct {
	TextDocument protocol.TextDocumentIdentifier `json:"textDocument"`
	Position     protocol.Position               `json:"position"`
	Kind         hover.Kind                      `json:"kind,omitzero"`
}

type dotResult struct {
	Range      protocol.Range `json:"range"`
	Kind       hover.Kind     `json:"kind"`
	Expression string         `json:"expression"`
	DOT        string         `json:"dot"`
	Truncated  bool           `json:"truncated"`
}

func (r *request) draw(params *dotParams) (*dotResult, error) {
	view, err := r.view(params.TextDocument.URI)
	if err != nil {
		return nil, err
	}
	drawing, err := hoverDocument(view).Draw(r, r.client.offset(view.Source.Mapper, params.Position), params.Kind)
	if errors.Is(err, hover.ErrKind) {
		return nil, invalidParams("%v", err)
	} else if drawing == nil {
		return nil, err
	}
	return &dotResult{r.client.rangeOf(view.Source.Mapper, drawing.Span), drawing.Kind, drawing.Expression, drawing.DOT, drawing.Truncated}, nil
}
