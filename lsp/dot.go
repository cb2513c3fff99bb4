package lsp

import (
	"errors"

	"go.lsp.dev/protocol"

	"nkpl/analysis/workspace"
)

type dotParams struct {
	TextDocument protocol.TextDocumentIdentifier `json:"textDocument"`
	Position     protocol.Position               `json:"position"`
	Kind         string                          `json:"kind,omitzero"`
}

type dotResult struct {
	Range      protocol.Range `json:"range"`
	Kind       string         `json:"kind"`
	Expression string         `json:"expression"`
	DOT        string         `json:"dot"`
	Truncated  bool           `json:"truncated"`
}

func (r *request) draw(params *dotParams) (*dotResult, error) {
	view, err := r.view(params.TextDocument.URI)
	if err != nil {
		return nil, err
	}
	drawing, err := view.Draw(r, r.client.offset(view.Source.Mapper, params.Position), params.Kind)
	if errors.Is(err, workspace.ErrDrawingKind) {
		return nil, invalidParams("%v", err)
	} else if drawing == nil {
		return nil, err
	}
	return &dotResult{r.client.rangeOf(view.Source.Mapper, drawing.Span), drawing.Kind, drawing.Expression, drawing.DOT, drawing.Truncated}, nil
}
