package lsp

import (
	"slices"
	"strings"

	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"

	"nkpl/analysis/ide"
	"nkpl/analysis/workspace"
	"nkpl/syntax"
	"nkpl/syntax/format"
)

const (
	// maxQuickFixes bounds the diagnostics whose fixes one request lists.
	maxQuickFixes = 100
	// maxRestyledByDefault is the size of the largest file for which symbolStyles are
	// offered without being asked for by kind. Such an action carries the whole new text.
	maxRestyledByDefault = 1 << 20
)

const codeActionLiterals = "textDocument.codeAction.codeActionLiteralSupport"

// The kinds of action that nkpl adds. Editors show no light bulb for a kind under
// "source", which suits actions that are available almost everywhere.
const (
	kindInspect protocol.CodeActionKind = "source.inspect"
	kindUnicode protocol.CodeActionKind = "source.unicode"
	kindASCII   protocol.CodeActionKind = "source.ascii"
)

var symbolStyles = []struct {
	title string
	kind  protocol.CodeActionKind
	style format.Style
}{
	{"Use Unicode symbols", kindUnicode, format.Unicode},
	{"Use ASCII symbols", kindASCII, format.ASCII},
}

// An actionQuery is what the editor wants code actions for.
type actionQuery struct {
	view *workspace.View
	span syntax.Span
	protocol.CodeActionContext
}

func (r *request) codeActions(params *protocol.CodeActionParams) ([]protocol.CommandOrCodeAction, error) {
	view, err := r.view(params.TextDocument.URI)
	if err != nil {
		return nil, err
	}
	query := actionQuery{view, r.client.span(view.Source.Mapper, params.Range), params.Context}
	var actions []protocol.CodeAction
	for _, provide := range codeActionProviders {
		actions = append(actions, provide(r, query)...)
	}

	result := []protocol.CommandOrCodeAction{}
	for _, action := range actions {
		switch {
		case !isKindWanted(params.Context.Only, action.Kind):
		case r.client.has(codeActionLiterals):
			if !r.client.has("textDocument.codeAction.isPreferredSupport") {
				action.IsPreferred = nil
			}
			result = append(result, &action)
		case action.Edit == nil: // Such an editor takes only commands.
			action.Command.Title = action.Title
			result = append(result, &action.Command)
		}
	}
	return result, nil
}

// isKindWanted reports whether a kind is one of those asked for, or lies below one.
func isKindWanted(only []protocol.CodeActionKind, kind *protocol.CodeActionKind) bool {
	return len(only) == 0 || kind != nil && slices.ContainsFunc(only, func(wanted protocol.CodeActionKind) bool {
		return wanted == "" || strings.HasPrefix(string(*kind)+".", string(wanted)+".")
	})
}

// quickFixes returns the fixes of the problems that touch the span, and of those
// that the editor lists: Neovim lists all on the cursor's line. The edits are made
// from the present text, never from what the editor sends back.
func (r *request) quickFixes(q actionQuery) (actions []protocol.CodeAction) {
	view, span := q.view, q.span
	isNamed := map[syntax.Span]bool{}
	for _, d := range q.Diagnostics {
		isNamed[r.client.span(view.Source.Mapper, d.Range)] = true
	}
	fixed := 0
	for _, problem := range view.Problems() {
		touches := problem.Span.Start <= span.End && span.Start <= problem.Span.End
		if len(problem.Fixes) == 0 || !touches && !isNamed[problem.Span] {
			continue
		}
		if fixed++; fixed > maxQuickFixes {
			break
		}
		for _, fix := range problem.Fixes {
			actions = append(actions, protocol.CodeAction{
				Title:       fix.Title,
				Kind:        new(protocol.CodeActionKindQuickFix),
				Diagnostics: []protocol.Diagnostic{r.diagnostic(view.Source.Mapper, &problem)},
				IsPreferred: new(len(problem.Fixes) == 1),
				Edit:        r.workspaceEdit(ide.FileEdits{Source: view.Source, Edits: fix.Edits}),
			})
		}
	}
	return actions
}

// traceActions offers the trace of a failed check and a regression check for it, or
// the witness of a ≢ that has passed.
func (r *request) traceActions(q actionQuery) (actions []protocol.CodeAction) {
	for result := range q.view.ResultsAt(q.span.Start) {
		if result.Status == workspace.Failed {
			actions = append(actions, r.commandAction(q, "Open the full trace", protocol.CodeActionKindQuickFix, commandShowTrace))
			if edit, ok := q.view.AddRegression(result); ok {
				actions = append(actions, protocol.CodeAction{
					Title: "Add the counter-example as a regression check", Kind: new(protocol.CodeActionKindQuickFix),
					Edit: r.workspaceEdit(ide.FileEdits{Source: q.view.Source, Edits: []syntax.Edit{edit}}),
				})
			}
			break
		}
		if result.HasWitness() {
			actions = append(actions, r.commandAction(q, "Open the witness trace", kindInspect, commandShowTrace))
		}
	}
	return actions
}

// setsActions offers the full packet sets of the policy at the cursor.
func (r *request) setsActions(q actionQuery) []protocol.CodeAction {
	if !q.view.HasPolicy(q.span.Start) {
		return nil
	}
	return []protocol.CodeAction{r.commandAction(q, workspace.SetsTitle, kindInspect, commandShowSets)}
}

// commandAction returns an action that runs a command at the start of the query's span.
func (r *request) commandAction(q actionQuery, title string, kind protocol.CodeActionKind, command string) protocol.CodeAction {
	id := uri.URI(q.view.Document.ID)
	if id == "" {
		id = r.uriOf(q.view.Source)
	}
	position := r.client.position(q.view.Source.Mapper, q.span.Start)
	return protocol.CodeAction{Title: title, Kind: &kind, Command: newCommand(title, command, id, position)}
}

// symbolStyleActions offers to rewrite all of the file's symbols in one style.
func (r *request) symbolStyleActions(q actionQuery) (actions []protocol.CodeAction) {
	// Editors ask at every move of the cursor, to decide whether to show a light
	// bulb. These actions never show one, so they are not worth computing then.
	needsKind := q.TriggerKind == protocol.CodeActionTriggerKindAutomatic || len(q.view.Source.File.Text) > maxRestyledByDefault
	if needsKind && len(q.Only) == 0 || !r.client.has(codeActionLiterals) {
		return nil
	}
	for _, s := range symbolStyles {
		if !isKindWanted(q.Only, &s.kind) {
			continue
		}
		if edits := format.Respell(q.view.Source.File, s.style); len(edits) > 0 {
			actions = append(actions, protocol.CodeAction{
				Title: s.title, Kind: &s.kind, Edit: r.workspaceEdit(ide.FileEdits{Source: q.view.Source, Edits: edits}),
			})
		}
	}
	return actions
}
