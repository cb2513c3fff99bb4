package lsp

import (
	"errors"
	"slices"

	"go.lsp.dev/jsonrpc2"
	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"

	"nkpl/analysis/ide"
	"nkpl/analysis/source"
	"nkpl/analysis/workspace"
	"nkpl/syntax"
	"nkpl/syntax/format"
)

func (c *client) textEdits(src *source.Source, edits []syntax.Edit) []protocol.TextEdit {
	edits = ide.Join(src.File.Text, edits)
	converted := make([]protocol.TextEdit, len(edits))
	for i, edit := range edits {
		converted[i] = protocol.TextEdit{Range: c.rangeOf(src.Mapper, edit.Span), NewText: edit.Text}
	}
	return converted
}

// workspaceEdit converts edits to several files. If the editor supports it, they
// carry each buffer's version, so that it refuses edits made for an older text.
func (r *request) workspaceEdit(files ...ide.FileEdits) *protocol.WorkspaceEdit {
	if !r.client.has("workspace.workspaceEdit.documentChanges") {
		changes := map[uri.URI][]protocol.TextEdit{}
		for _, file := range files {
			changes[r.uriOf(file.Source)] = r.client.textEdits(file.Source, file.Edits)
		}
		return &protocol.WorkspaceEdit{Changes: changes}
	}
	var changes []protocol.DocumentChange
	for _, file := range files {
		change := new(protocol.TextDocumentEdit)
		change.TextDocument.URI = r.uriOf(file.Source)
		if doc := r.snapshot.Document(string(change.TextDocument.URI)); doc != nil {
			change.TextDocument.Version = new(doc.Version)
		}
		for _, edit := range r.client.textEdits(file.Source, file.Edits) {
			change.Edits = append(change.Edits, &edit)
		}
		changes = append(changes, change)
	}
	return &protocol.WorkspaceEdit{DocumentChanges: changes}
}

func (r *request) formatDocument(params *protocol.DocumentFormattingParams) ([]protocol.TextEdit, error) {
	doc, err := r.parsed(params.TextDocument.URI)
	if err != nil {
		return nil, err
	}
	return r.client.textEdits(doc.Source, format.File(doc.File)), nil
}

func (r *request) formatRange(params *protocol.DocumentRangeFormattingParams) ([]protocol.TextEdit, error) {
	doc, err := r.parsed(params.TextDocument.URI)
	if err != nil {
		return nil, err
	}
	return r.client.textEdits(doc.Source, format.Range(doc.File, r.client.span(doc.Mapper, params.Range))), nil
}

func (r *request) prepareRename(params *protocol.PrepareRenameParams) (protocol.PrepareRenameResult, error) {
	doc, offset, err := r.cursor(params.TextDocumentPositionParams)
	if err != nil {
		return nil, err
	}
	span, err := doc.PrepareRename(offset)
	if errors.Is(err, ide.ErrNothingToRename) {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	return &protocol.PrepareRenamePlaceholder{Range: r.client.rangeOf(doc.Mapper, span), Placeholder: span.In(doc.File.Text)}, nil
}

var errEditedMeanwhile = jsonrpc2.NewError(jsonrpc2.Code(protocol.LSPErrorCodesContentModified), "the text changed during the rename; try again")

func (r *request) rename(params *protocol.RenameParams) (*protocol.WorkspaceEdit, error) {
	// Edits to a closed file carry no version, so the editor cannot tell if they are
	// stale. Read the disk again to be sure that they are not.
	buffers := r.snapshot.Documents()
	r.server.workspace.Refresh()
	if r.snapshot = r.server.workspace.Snapshot(); !slices.EqualFunc(buffers, r.snapshot.Documents(), haveSameText) {
		return nil, errEditedMeanwhile
	}
	doc, offset, err := r.cursor(params.TextDocumentPositionParams)
	if err != nil {
		return nil, err
	}
	files, err := doc.Rename(r, offset, params.NewName)
	if err != nil {
		return nil, err
	}
	return r.workspaceEdit(files...), nil
}

func haveSameText(a, b *workspace.Document) bool { return a.ID == b.ID && a.Text == b.Text }
