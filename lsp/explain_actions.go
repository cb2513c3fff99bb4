package lsp

import (
	"errors"
	"fmt"
	"os"
	"strings"

	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"

	"nkpl/analysis/describe"
	"nkpl/analysis/hover"
	"nkpl/analysis/ide"
	"nkpl/analysis/workspace"
	"nkpl/syntax"
)

const (
	commandShowTrace = "nkpl.showTrace"
	commandShowSets  = "nkpl.showSets"

	// Editors light no bulb for actions of the source kind, which suits those
	// that are on offer almost everywhere.
	kindInspect protocol.CodeActionKind = "source.inspect"
)

func init() {
	onCodeAction(explainActions)
	onCommand(commandShowTrace, showTrace)
	onCommand(commandShowSets, showSets)
}

func explainActions(r *request, view *workspace.View, span syntax.Span) ([]protocol.CodeAction, error) {
	var actions []protocol.CodeAction
	id := uri.URI(view.Document.ID)
	if id == "" {
		id = r.uriOf(view.Source)
	}
	open := func(title string, kind protocol.CodeActionKind, command string) {
		position := r.client.position(view.Source.Mapper, span.Start)
		actions = append(actions, protocol.CodeAction{Title: title, Kind: &kind, Command: newCommand(title, command, id, position)})
	}
	for _, check := range view.ChecksAt(span.Start) {
		result := view.Result(check)
		if len(result.Failures) > 0 {
			open("Open the full trace", protocol.CodeActionKindQuickFix, commandShowTrace)
			if edit, ok := describe.AddRegression(view.Program, result.Failures[0].Step, result.Failures[0].Verdict); ok && !check.IsImported() {
				actions = append(actions, protocol.CodeAction{
					Title: "Add the counter-example as a regression check", Kind: new(protocol.CodeActionKindQuickFix),
					Edit: r.workspaceEdit(ide.FileEdits{Source: view.Source, Edits: []syntax.Edit{edit}}),
				})
			}
			break
		}
		if result.Status == workspace.Passed && check.Relation == syntax.Inequivalent && len(check.Runs) > 0 && !check.IsImported() {
			open("Open the witness trace", kindInspect, commandShowTrace)
		}
	}
	if hoverDocument(view).HasExpression(span.Start) {
		open(hover.SetsAction, kindInspect, commandShowSets)
	}
	return actions, nil
}

func showTrace(r *request, target *commandTarget) (any, error) {
	view, err := r.view(target.uri)
	if err != nil {
		return nil, err
	}
	var offset uint32
	if target.position != nil {
		offset = r.client.offset(view.Source.Mapper, *target.position)
	} else {
		offset = firstFailure(view)
	}
	e, err := r.explain(view, offset, true)
	if err != nil {
		return nil, err
	} else if e == nil {
		r.server.showMessage(protocol.MessageTypeInfo, "There is no check to explain here.")
		return nil, nil
	}
	file := e.check.Source()
	return nil, r.showFile("trace", fmt.Sprintf("%s:%d: %s\n\n%s", file.Path, file.Line(e.check.Offset), e.text(), e.Document()), e.Summary)
}

// firstFailure returns the offset of the first failed check, or else of the first.
func firstFailure(view *workspace.View) (offset uint32) {
	for i, result := range view.Results() {
		if result.Status == workspace.Failed {
			return result.Anchor.Offset
		} else if i == 0 {
			offset = result.Anchor.Offset
		}
	}
	return offset
}

func showSets(r *request, target *commandTarget) (any, error) {
	if target.position == nil {
		return nil, invalidParams("%s needs a position", commandShowSets)
	}
	view, err := r.view(target.uri)
	if err != nil {
		return nil, err
	}
	text, err := hoverDocument(view).Sets(r, r.client.offset(view.Source.Mapper, *target.position))
	if err != nil {
		return nil, err
	} else if text == "" {
		r.server.showMessage(protocol.MessageTypeInfo, "There is no policy without errors here.")
		return nil, nil
	}
	return nil, r.showFile("sets", text, "")
}

// showFile writes a text to a file that lasts as long as the server, and asks
// the editor to open it. If it will not, a message says where the file is.
func (r *request) showFile(kind, text, summary string) error {
	file, err := os.CreateTemp("", "nkpl-"+kind+"-*.txt")
	if err == nil {
		r.server.atExit(func() { os.Remove(file.Name()) })
		_, err = file.WriteString(text)
		err = errors.Join(err, file.Close())
	}
	if err != nil {
		return fmt.Errorf("cannot write the %s to a temporary file: %w", kind, err)
	}
	var shown protocol.ShowDocumentResult
	if r.client.has("window.showDocument.support") {
		params := &protocol.ShowDocumentParams{URI: uri.File(file.Name()), TakeFocus: new(true)}
		if err := r.server.conn.Call(r, protocol.MethodWindowShowDocument, params, &shown); err != nil && r.Err() != nil {
			return err
		}
	}
	if !shown.Success {
		r.server.showMessage(protocol.MessageTypeInfo, strings.TrimSpace(fmt.Sprintf("%s The full text is in %s", summary, file.Name())))
	}
	return nil
}
