package lsp

import (
	"context"
	"errors"

	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"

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

// offset returns the byte offset of a position, or the nearest one inside the text.
func (c *client) offset(m *syntax.Mapper, p protocol.Position) uint32 {
	return m.Offset(syntax.Position{Line: p.Line, Column: p.Character}, c.encoding)
}

func (c *client) span(m *syntax.Mapper, r protocol.Range) syntax.Span {
	start, end := c.offset(m, r.Start), c.offset(m, r.End)
	return syntax.Span{Start: min(start, end), End: max(start, end)}
}

func (c *client) position(m *syntax.Mapper, offset uint32) protocol.Position {
	p := m.Position(offset, c.encoding)
	return protocol.Position{Line: p.Line, Character: p.Column}
}

func (c *client) rangeOf(m *syntax.Mapper, span syntax.Span) protocol.Range {
	return protocol.Range{Start: c.position(m, span.Start), End: c.position(m, span.End)}
}

func (r *request) location(src *source.Source, span syntax.Span) protocol.Location {
	return protocol.Location{URI: r.uriOf(src), Range: r.client.rangeOf(src.Mapper, span)}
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
