package lsp

import (
	"context"
	"errors"

	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"

	"nkpl/analysis/ide"
	"nkpl/analysis/source"
	"nkpl/analysis/workspace"
	"nkpl/syntax"
)

// A request is what a handler works with. As a context, it ends when the editor
// cancels the request.
type request struct {
	context.Context
	server *server
	client *client
	// snapshot holds every change that came before the request, and none after.
	snapshot *workspace.Snapshot
	// resumeReading lets the server read the next message. The server waits for
	// this only after an ordered command: see [command].
	resumeReading func()
}

// errNoDocument makes the request's result null.
var errNoDocument = errors.New("there is no such document")

// document returns the open document with a URI, or else the file.
func (r *request) document(u uri.URI) (*workspace.Document, error) {
	if u == "" {
		return nil, invalidParams("the document's uri is missing")
	}
	if doc := findDocument(r.snapshot, string(u)); doc != nil {
		return doc, nil
	}
	if path := pathOf(string(u)); path != "" {
		if doc, err := r.snapshot.DocumentAt(path); err == nil {
			return doc, nil
		}
	}
	return nil, errNoDocument
}

// view returns the document with a URI, as part of the program that it belongs to.
func (r *request) view(u uri.URI) (*workspace.View, error) {
	doc, err := r.document(u)
	if err != nil {
		return nil, err
	}
	return r.snapshot.View(r, doc)
}

// inProgram returns a document for the features that need to know what names mean.
func (r *request) inProgram(u uri.URI) (ide.Document, error) {
	view, err := r.view(u)
	if err != nil {
		return ide.Document{}, err
	}
	return view.IDE(), nil
}

// parsed returns a document for the features that read only its own text.
func (r *request) parsed(u uri.URI) (ide.ParsedFile, error) {
	doc, err := r.document(u)
	if err != nil {
		return ide.ParsedFile{}, err
	}
	return doc.Parsed(), nil
}

func (r *request) cursor(at protocol.TextDocumentPositionParams) (doc ide.Document, offset uint32, err error) {
	if doc, err = r.inProgram(at.TextDocument.URI); err != nil {
		return doc, 0, err
	}
	return doc, r.client.offset(doc.Mapper, at.Position), nil
}

func (r *request) location(src *source.Source, span syntax.Span) protocol.Location {
	return protocol.Location{URI: r.uriOf(src), Range: r.client.rangeOf(src.Mapper, span)}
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

// uriOf returns a file's URI as the editor spells it.
func (r *request) uriOf(src *source.Source) uri.URI {
	// Two buffers may hold one file, and src may not be the one that importers read.
	if doc := r.snapshot.Overlay(src.Path); doc != nil && doc.Mapper != src.Mapper {
		for _, doc := range r.snapshot.Documents() {
			if doc.Mapper == src.Mapper {
				return uri.URI(doc.ID)
			}
		}
	}
	return uriOfPath(r.snapshot, src.Path)
}
