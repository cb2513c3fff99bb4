package lsp

import (
	"fmt"
	"slices"

	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"

	"nkpl/analysis/ide"
	"nkpl/analysis/program"
	"nkpl/analysis/source"
	"nkpl/syntax"
)

// inProgram returns a document for the features that need to know what names mean.
func (r *request) inProgram(u uri.URI) (ide.Document, error) {
	view, err := r.view(u)
	if err != nil {
		return ide.Document{}, err
	}
	return ide.Document{Source: view.Source, Program: view.Program, Tree: view.Document.Tree}, nil
}

// alone returns a document for the features that read only its own text.
func (r *request) alone(u uri.URI) (ide.Document, error) {
	doc, err := r.document(u)
	if err != nil {
		return ide.Document{}, err
	}
	return ide.Document{Source: doc.Source(), Tree: doc.Tree}, nil
}

func (r *request) cursor(at protocol.TextDocumentPositionParams) (doc ide.Document, offset uint32, err error) {
	if doc, err = r.inProgram(at.TextDocument.URI); err != nil {
		return doc, 0, err
	}
	return doc, r.client.offset(doc.Mapper, at.Position), nil
}

// locator returns a [request.location] that remembers each file's URI. Long lists
// need that, because spelling a URI may read the disk.
func (r *request) locator() func(*source.Source, syntax.Span) protocol.Location {
	uris := map[*source.Source]uri.URI{}
	return func(src *source.Source, span syntax.Span) protocol.Location {
		if uris[src] == "" {
			uris[src] = r.uriOf(src)
		}
		return protocol.Location{URI: uris[src], Range: r.client.rangeOf(src.Mapper, span)}
	}
}

// importers is an [ide.Importers]. It starts from the files with the fewest
// importers, which are the roots unless imports form a cycle.
func (r *request) importers(path string) ([]*program.Program, error) {
	paths, depth := append(r.snapshot.Importers(path), path), map[string]int{}
	for _, path := range paths {
		depth[path] = len(r.snapshot.Importers(path))
	}
	slices.SortStableFunc(paths, func(a, b string) int { return depth[a] - depth[b] })
	var programs []*program.Program
	isRun := map[string]bool{}
	for _, path := range paths {
		if isRun[path] {
			continue
		}
		p, err := r.snapshot.Program(r, path)
		if r.Err() != nil {
			return nil, r.Err()
		} else if err != nil { // A file that cannot be read any more imports nothing.
			continue
		}
		programs = append(programs, p)
		for _, frame := range p.Frames {
			isRun[frame.Source.Path] = true
		}
	}
	return programs, nil
}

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
	found, cut, err := doc.References(r, offset, params.Context.IncludeDeclaration, r.importers)
	if err != nil {
		return nil, err
	}
	if cut {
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
