package lsp

import (
	"bytes"
	"encoding/json"
	"slices"
	"strings"
	"testing"

	old "github.com/tliron/glsp/protocol_3_16"
	"go.lsp.dev/protocol"

	"nkpl/internal/fakeeditor"
)

// An oldClient writes and reads its messages with another library's types for
// LSP 3.16, and rejects any field that those types lack.
type oldClient struct {
	*editor
	t *testing.T
}

func (c oldClient) encode(params any) protocol.LSPAny {
	data, err := json.Marshal(params)
	if err != nil {
		c.t.Fatal(err)
	}
	return data
}

func decodeOld[R any](c oldClient, data []byte) (result R) {
	c.t.Helper()
	decoder := json.NewDecoder(bytes.NewReader(data))
	decoder.DisallowUnknownFields()
	if err := decoder.Decode(&result); err != nil {
		c.t.Fatalf("%s is no %T: %v", data, result, err)
	}
	return result
}

func callOld[R any](c oldClient, method string, params any) R {
	c.t.Helper()
	return decodeOld[R](c, []byte(rawResult(c.editor, method, c.encode(params))))
}

func (c oldClient) expect(holds bool, got any) {
	c.t.Helper()
	if !holds {
		c.t.Errorf("got %s", c.encode(got))
	}
}

// diagnostics decodes all that the server has sent of its own accord, and returns the last diagnostics.
func (c oldClient) diagnostics() (last old.PublishDiagnosticsParams) {
	c.settle()
	for _, m := range c.Log() {
		switch m.Method {
		case old.ServerTextDocumentPublishDiagnostics:
			last = decodeOld[old.PublishDiagnosticsParams](c, m.Params)
		case "nkpl/status":
		default:
			c.t.Errorf("the server sent %s %s, which the editor did not declare", m.Method, m.Params)
		}
	}
	return last
}

func TestExchangeWithAnLSP316Client(t *testing.T) {
	for name, capabilities := range map[string]string{
		"no capabilities": `{}`,
		"many": `{"workspace": {"workspaceEdit": {"documentChanges": true}}, "textDocument": {
			"publishDiagnostics": {"relatedInformation": true}, "hover": {"contentFormat": ["markdown"]},
			"completion": {"completionItem": {"snippetSupport": true}}, "definition": {"linkSupport": true},
			"documentSymbol": {"hierarchicalDocumentSymbolSupport": true}, "rename": {"prepareSupport": true},
			"codeAction": {"isPreferredSupport": true, "codeActionLiteralSupport": {"codeActionKind": {"valueSet": ["quickfix"]}}}}}`,
	} {
		t.Run(name, func(t *testing.T) {
			options := fakeeditor.Options{Dir: tempDir(t), Files: fileTexts{"lib.nkpl": "hub = 1\n"}}
			c := oldClient{startEditor(t, options, fakeeditor.Attach, maxMessageSize), t}
			t.Cleanup(c.quit)
			c.exchange(decodeOld[old.ClientCapabilities](c, []byte(capabilities)))
		})
	}
}

func (c oldClient) exchange(capabilities old.ClientCapabilities) {
	isAble := capabilities.TextDocument != nil
	initialized := callOld[old.InitializeResult](c, old.MethodInitialize, old.InitializeParams{RootURI: new(string(c.URI(""))), Capabilities: capabilities})
	declared := initialized.Capabilities
	c.expect(declared.CompletionProvider != nil && declared.CodeLensProvider != nil && !slices.Contains([]any{
		declared.TextDocumentSync, declared.HoverProvider, declared.DefinitionProvider, declared.ReferencesProvider,
		declared.DocumentHighlightProvider, declared.DocumentSymbolProvider, declared.WorkspaceSymbolProvider, declared.RenameProvider,
		declared.CodeActionProvider, declared.DocumentFormattingProvider, declared.DocumentRangeFormattingProvider,
		declared.FoldingRangeProvider, declared.SelectionRangeProvider, declared.SemanticTokensProvider,
	}, nil), declared)
	c.Conn.Notify(old.MethodInitialized, c.encode(old.InitializedParams{}))

	doc := old.TextDocumentIdentifier{URI: string(c.URI("a.nkpl"))}
	at := func(line, column uint32) old.TextDocumentPositionParams {
		return old.TextDocumentPositionParams{TextDocument: doc, Position: old.Position{Line: line, Character: column}}
	}
	within := func(line, from, to uint32) old.Range {
		return old.Range{Start: at(line, from).Position, End: at(line, to).Position}
	}
	c.Conn.Notify(old.MethodTextDocumentDidOpen, c.encode(old.DidOpenTextDocumentParams{TextDocument: old.TextDocumentItem{
		URI: doc.URI, LanguageID: "nkpl", Version: 1,
		Text: "import \"lib.nkpl\"\nroute = @sw=hub ⋅ (\n  @pt←2)\ncheck route  ≡ ⊥\nprint rout\n",
	}}))
	published := c.diagnostics()
	c.expect(len(published.Diagnostics) == 2 && *published.Version == 1 && strings.Contains(published.Diagnostics[0].Message, "hub") &&
		published.Diagnostics[0].Range == within(3, 0, 16) && isAble == (published.Diagnostics[0].RelatedInformation != nil), published)

	hover := callOld[old.Hover](c, old.MethodTextDocumentHover, old.HoverParams{TextDocumentPositionParams: at(3, 7)})
	content, _ := hover.Contents.(old.MarkupContent)
	c.expect(strings.Contains(strings.ToLower(content.Value), "forward") && isAble == (content.Kind == old.MarkupKindMarkdown) &&
		isAble == strings.Contains(content.Value, "```"), hover)
	lenses := callOld[[]old.CodeLens](c, old.MethodTextDocumentCodeLens, old.CodeLensParams{TextDocument: doc})
	c.expect(len(lenses) == 1 && slices.Contains(declared.ExecuteCommandProvider.Commands, lenses[0].Command.Command), lenses)

	references := callOld[[]old.Location](c, old.MethodTextDocumentReferences,
		old.ReferenceParams{TextDocumentPositionParams: at(1, 12), Context: old.ReferenceContext{IncludeDeclaration: true}})
	c.expect(slices.Equal(references, []old.Location{{URI: doc.URI, Range: within(1, 12, 15)}, {URI: string(c.URI("lib.nkpl")), Range: within(0, 0, 3)}}), references)
	highlights := callOld[[]old.DocumentHighlight](c, old.MethodTextDocumentDocumentHighlight, old.DocumentHighlightParams{TextDocumentPositionParams: at(3, 7)})
	c.expect(len(highlights) == 2 && *highlights[0].Kind == old.DocumentHighlightKindWrite, highlights)
	found := callOld[[]old.SymbolInformation](c, old.MethodWorkspaceSymbol, old.WorkspaceSymbolParams{Query: "hub"})
	c.expect(len(found) == 1 && found[0].Location == references[1], found)
	completions := callOld[old.CompletionList](c, old.MethodTextDocumentCompletion, old.CompletionParams{TextDocumentPositionParams: at(1, 12)})
	c.expect(len(completions.Items) == 1 && completions.Items[0].TextEdit == old.TextEdit{Range: within(1, 12, 12), NewText: "hub"}, completions)
	tokens := callOld[old.SemanticTokens](c, old.MethodTextDocumentSemanticTokensFull, old.SemanticTokensParams{TextDocument: doc})
	c.expect(len(tokens.Data) == 5*17, tokens)
	tokens = callOld[old.SemanticTokens](c, old.MethodTextDocumentSemanticTokensRange, old.SemanticTokensRangeParams{TextDocument: doc, Range: within(4, 0, 10)})
	c.expect(len(tokens.Data) == 5*2, tokens)
	folds := callOld[[]old.FoldingRange](c, old.MethodTextDocumentFoldingRange, old.FoldingRangeParams{TextDocument: doc})
	c.expect(slices.Equal(folds, []old.FoldingRange{{StartLine: 1, EndLine: 2}}), folds)
	selections := callOld[[]old.SelectionRange](c, old.MethodTextDocumentSelectionRange, old.SelectionRangeParams{TextDocument: doc, Positions: []old.Position{at(1, 12).Position}})
	c.expect(len(selections) == 1 && selections[0].Parent.Range == within(1, 8, 15), selections)
	edits := callOld[[]old.TextEdit](c, old.MethodTextDocumentRangeFormatting, old.DocumentRangeFormattingParams{TextDocument: doc, Range: within(3, 0, 5), Options: old.FormattingOptions{}})
	c.expect(slices.Equal(edits, []old.TextEdit{{Range: within(3, 11, 13), NewText: " "}}), edits)
	whole := callOld[[]old.TextEdit](c, old.MethodTextDocumentFormatting, old.DocumentFormattingParams{TextDocument: doc, Options: old.FormattingOptions{}})
	c.expect(slices.Contains(whole, edits[0]), whole)

	definition, outline := old.DefinitionParams{TextDocumentPositionParams: at(1, 12)}, old.DocumentSymbolParams{TextDocument: doc}
	renamed := callOld[old.WorkspaceEdit](c, old.MethodTextDocumentRename, old.RenameParams{TextDocumentPositionParams: at(1, 12), NewName: "core"})
	actions := old.CodeActionParams{
		TextDocument: doc, Range: old.Range{Start: at(3, 0).Position, End: at(4, 10).Position}, Context: old.CodeActionContext{Diagnostics: []old.Diagnostic{}},
	}
	if isAble {
		links := callOld[[]old.LocationLink](c, old.MethodTextDocumentDefinition, definition)
		c.expect(len(links) == 1 && links[0].TargetRange == within(0, 0, 7), links)
		symbols := callOld[[]old.DocumentSymbol](c, old.MethodTextDocumentDocumentSymbol, outline)
		c.expect(len(symbols) == 3 && symbols[1].SelectionRange == within(1, 0, 5), symbols)
		prepared := callOld[old.RangeWithPlaceholder](c, old.MethodTextDocumentPrepareRename, old.PrepareRenameParams{TextDocumentPositionParams: at(1, 12)})
		c.expect(prepared.Placeholder == "hub", prepared)
		c.expect(len(renamed.DocumentChanges) == 2, renamed)
		literals := callOld[[]old.CodeAction](c, old.MethodTextDocumentCodeAction, actions)
		c.expect(len(literals) > 1 && *literals[0].Kind == old.CodeActionKindQuickFix && len(literals[0].Edit.DocumentChanges) == 1, literals)
	} else {
		locations := callOld[[]old.Location](c, old.MethodTextDocumentDefinition, definition)
		c.expect(slices.Equal(locations, references[1:]), locations)
		symbols := callOld[[]old.SymbolInformation](c, old.MethodTextDocumentDocumentSymbol, outline)
		c.expect(len(symbols) == 3 && symbols[1].Name == "route", symbols)
		c.expect(len(renamed.Changes) == 2, renamed)
		commands := callOld[[]old.Command](c, old.MethodTextDocumentCodeAction, actions)
		c.expect(len(commands) > 0 && slices.Contains(declared.ExecuteCommandProvider.Commands, commands[0].Command), commands)
	}

	c.Conn.Notify(old.MethodTextDocumentDidChange, c.encode(old.DidChangeTextDocumentParams{
		TextDocument: old.VersionedTextDocumentIdentifier{TextDocumentIdentifier: doc, Version: 2},
		ContentChanges: []any{
			old.TextDocumentContentChangeEvent{Range: new(within(3, 13, 14)), Text: "≢"},
			old.TextDocumentContentChangeEvent{Range: new(within(4, 10, 10)), Text: "e"},
		},
	}))
	published = c.diagnostics()
	c.expect(len(published.Diagnostics) == 0 && *published.Version == 2, published)
	c.Conn.Notify(old.MethodTextDocumentDidClose, c.encode(old.DidCloseTextDocumentParams{TextDocument: doc}))
	c.Call(old.MethodShutdown, nil, nil)
	c.Conn.Notify(old.MethodExit, nil)
	if err := <-c.ended; err != nil {
		c.t.Errorf("the server ended with: %v", err)
	}
}
