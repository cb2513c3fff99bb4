package lsp

import (
	"slices"
	"strings"

	"go.lsp.dev/protocol"

	"nkpl/analysis/ide"
	"nkpl/analysis/workspace"
	"nkpl/syntax"
	"nkpl/syntax/format"
)

const (
	// maxQuickFixes bounds the diagnostics whose fixes one request lists.
	maxQuickFixes = 100
	// maxRespeltUnasked is the size past which a file is respelt only for a
	// request that names the kind, since the action carries the whole new text.
	maxRespeltUnasked = 1 << 20
)

const codeActionLiterals = "textDocument.codeAction.codeActionLiteralSupport"

var respellings = []struct {
	title string
	kind  protocol.CodeActionKind
	style format.Style
}{
	{"Use Unicode symbols", "source.unicode", format.Unicode},
	{"Use ASCII symbols", "source.ascii", format.ASCII},
}

func init() {
	onCapabilities(func(c *client, caps *protocol.ServerCapabilities) {
		caps.CodeActionProvider = protocol.Boolean(true)
		if c.has(codeActionLiterals) {
			// VS Code has a menu of source actions only if their kinds are declared.
			kinds := []protocol.CodeActionKind{protocol.CodeActionKindQuickFix, kindInspect}
			for _, respelling := range respellings {
				kinds = append(kinds, respelling.kind)
			}
			caps.CodeActionProvider = &protocol.CodeActionOptions{CodeActionKinds: kinds}
		}
	})
	onRequest(protocol.MethodTextDocumentCodeAction, (*request).codeActions)
}

func (r *request) codeActions(params *protocol.CodeActionParams) ([]protocol.CommandOrCodeAction, error) {
	view, err := r.view(params.TextDocument.URI)
	if err != nil {
		return nil, err
	}
	span := r.client.span(view.Source.Mapper, params.Range)
	actions := r.quickFixes(view, span, params.Context.Diagnostics)
	for _, provide := range codeActionProviders {
		provided, err := provide(r, view, span)
		if err != nil {
			return nil, err
		}
		actions = append(actions, provided...)
	}
	actions = append(actions, r.respellings(view, params.Context)...)

	result := []protocol.CommandOrCodeAction{}
	for _, action := range actions {
		switch {
		case !admitsKind(params.Context.Only, action.Kind):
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

// admitsKind reports whether a kind is one of those asked for, or lies below one.
func admitsKind(only []protocol.CodeActionKind, kind *protocol.CodeActionKind) bool {
	return len(only) == 0 || kind != nil && slices.ContainsFunc(only, func(wanted protocol.CodeActionKind) bool {
		return wanted == "" || strings.HasPrefix(string(*kind)+".", string(wanted)+".")
	})
}

// quickFixes returns the fixes of the problems that touch a span, or that the
// editor names: Neovim names all on the cursor's line. The edits come from the
// present text, and never from what the editor sends back.
func (r *request) quickFixes(view *workspace.View, span syntax.Span, named []protocol.Diagnostic) (actions []protocol.CodeAction) {
	isNamed := map[syntax.Span]bool{}
	for _, d := range named {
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
				Diagnostics: []protocol.Diagnostic{r.problemDiagnostic(problem)},
				IsPreferred: new(len(problem.Fixes) == 1),
				Edit:        r.workspaceEdit(ide.FileEdits{Source: view.Source, Edits: fix.Edits}),
			})
		}
	}
	return actions
}

func (r *request) respellings(view *workspace.View, asked protocol.CodeActionContext) (actions []protocol.CodeAction) {
	// Editors ask at every move of the cursor, for a light bulb that these do not light.
	isCasual := asked.TriggerKind == protocol.CodeActionTriggerKindAutomatic || len(view.Source.File.Text) > maxRespeltUnasked
	if isCasual && len(asked.Only) == 0 || !r.client.has(codeActionLiterals) {
		return nil
	}
	for _, respelling := range respellings {
		if !admitsKind(asked.Only, &respelling.kind) {
			continue
		}
		if edits := format.Respell(view.Source.File, respelling.style); len(edits) > 0 {
			actions = append(actions, protocol.CodeAction{
				Title: respelling.title, Kind: &respelling.kind, Edit: r.workspaceEdit(ide.FileEdits{Source: view.Source, Edits: edits}),
			})
		}
	}
	return actions
}
