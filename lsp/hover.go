package lsp

import (
	"go.lsp.dev/protocol"
)

func (r *request) hover(params *protocol.HoverParams) (*protocol.Hover, error) {
	view, err := r.view(params.TextDocument.URI)
	if err != nil {
		return nil, err
	}
	kind := protocol.MarkupKindPlainText
	// The editor lists the format that it prefers first.
	if formats := r.client.list("textDocument.hover.contentFormat"); len(formats) > 0 && formats[0] == "markdown" {
		kind = protocol.MarkupKindMarkdown
	}
	found, err := view.Hover(r, r.client.offset(view.Source.Mapper, params.Position), kind == protocol.MarkupKindMarkdown)
	if found == nil {
		return nil, err
	}
	contents := &protocol.MarkupContent{Kind: kind, Value: found.Text}
	return &protocol.Hover{Contents: contents, Range: new(r.client.rangeOf(view.Source.Mapper, found.Span))}, nil
}
