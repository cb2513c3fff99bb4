package lsp

import (
	"fmt"

	"go.lsp.dev/protocol"
)

func (r *request) definition(params *protocol.DefinitionParams) (protocol.DefinitionResult, error) {
	doc, offset, err := r.cursor(params.TextDocumentPositionParams)
	if err != nil {
		return nil, err
	}
	origin, targets := doc.Definition(offset)
	locations, links := protocol.LocationSlice{}, protocol.DefinitionLinkSlice{}
	for _, target := range targets {
		name := r.location(target.Source, target.Span)
		locations = append(locations, name)
		links = append(links, protocol.DefinitionLink{
			OriginSelectionRange: new(r.client.rangeOf(doc.Mapper, origin)),
			TargetURI:            name.URI,
			TargetRange:          r.client.rangeOf(target.Source.Mapper, target.Statement),
			TargetSelectionRange: name.Range,
		})
	}
	if r.client.has("textDocument.definition.linkSupport") {
		return links, nil
	}
	return locations, nil
}

func (r *request) references(params *protocol.ReferenceParams) ([]protocol.Location, error) {
	doc, offset, err := r.cursor(params.TextDocumentPositionParams)
	if err != nil {
		return nil, err
	}
	found, truncated, err := doc.References(r, offset, params.Context.IncludeDeclaration)
	if err != nil {
		return nil, err
	}
	if truncated {
		r.server.showMessage(protocol.MessageTypeInfo, fmt.Sprintf("There are more references than the %d shown.", len(found)))
	}
	locate, locations := r.locator(), make([]protocol.Location, len(found))
	for i, at := range found {
		locations[i] = locate(at.Source, at.Span)
	}
	return locations, nil
}

func (r *request) highlights(params *protocol.DocumentHighlightParams) ([]protocol.DocumentHighlight, error) {
	doc, offset, err := r.cursor(params.TextDocumentPositionParams)
	if err != nil {
		return nil, err
	}
	highlights := []protocol.DocumentHighlight{}
	for _, found := range doc.Highlights(r, offset) {
		kind := protocol.DocumentHighlightKindRead
		if found.Writes {
			kind = protocol.DocumentHighlightKindWrite
		}
		highlights = append(highlights, protocol.DocumentHighlight{Range: r.client.rangeOf(doc.Mapper, found.Span), Kind: kind})
	}
	return highlights, nil
}
