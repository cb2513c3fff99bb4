package lsp

import (
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"go.lsp.dev/protocol"

	"nkpl/internal/fakeeditor"
)

const capabilityProgram = `hub = 1
route = @sw=hub ⋅ (
  δ)
for i ∈ 0..1 do
  check route ⋅ @pt=i ≢ ⊥
check rout ≢ ⊥
check route ≡ ⊥
-- \cup
`

// with returns the params of a request at a place, and some more.
func with(at protocol.TextDocumentPositionParams, more ...any) map[string]any {
	params := map[string]any{"textDocument": at.TextDocument, "position": at.Position}
	for pair := range slices.Chunk(more, 2) {
		params[pair[0].(string)] = pair[1]
	}
	return params
}

func rawResult(e *editor, method string, params any) string {
	e.t.Helper()
	var result protocol.LSPAny
	e.Call(method, params, &result)
	return string(result)
}

// Each row has a text that the result holds only if the editor has a capability, and
// one that it holds only if the editor has none.
func TestFeaturesRespectCapabilities(t *testing.T) {
	const literals = `"codeActionLiteralSupport": {"codeActionKind": {"valueSet": []}}`
	for _, row := range []struct{ capability, method, at, with, without string }{
		{`"textDocument": {"definition": {"linkSupport": true}}`, "definition", "=‸hub", `"targetUri"`, `"uri"`},
		{`"textDocument": {"documentSymbol": {"hierarchicalDocumentSymbolSupport": true}}`, "documentSymbol", "", `"children"`, `"containerName":"for i ∈ 0..1"`},
		{`"textDocument": {"completion": {"completionItem": {"snippetSupport": true}}}`, "completion", "", "${1:", ""},
		{`"textDocument": {"completion": {"completionItemKind": {"valueSet": [24]}}}`, "completion", `\cup‸`, `"kind":24`, ""},
		{`"workspace": {"workspaceEdit": {"documentChanges": true}}`, "rename", "hub", `"version":1`, `"changes"`},
		{`"textDocument": {"codeAction": {` + literals + `}}`, "codeAction", "rout ", `"quickfix"`, ""},
		{`"textDocument": {"codeAction": {` + literals + `, "isPreferredSupport": true}}`, "codeAction", "rout ", `"isPreferred":true`, ""},
		{`"textDocument": {"codeAction": {` + literals + `}}`, "", "", `"source.ascii"`, `"codeActionProvider":true`},
		{`"textDocument": {"foldingRange": {"rangeLimit": 1}}`, "foldingRange", "", "", `"startLine":3`},
		{`"textDocument": {"rename": {"prepareSupport": true}}`, "", "", `"prepareProvider":true`, `"renameProvider":true`},
		{`"textDocument": {"semanticTokens": {"tokenTypes": ["variable", "keyword"], "tokenModifiers": []}}`, "", "",
			`{"tokenTypes":["variable","keyword"],"tokenModifiers":[]}`, `"enumMember"`},
	} {
		t.Run(row.capability, func(t *testing.T) {
			ask := func(capability string) string {
				e := newEditor(t, fakeeditor.Options{Capabilities: "{" + capability + "}"})
				if row.method == "" {
					return string(e.Initialized)
				}
				e.OpenText("a.nkpl", capabilityProgram)
				at := e.At("a.nkpl", row.at)
				return rawResult(e, "textDocument/"+row.method, with(at, "newName", "core", "range", protocol.Range{Start: at.Position, End: at.Position}))
			}
			able, unable := ask(row.capability), ask("")
			onlyIn := func(text, a, b string) bool {
				return text == "" || strings.Contains(a, text) && !strings.Contains(b, text)
			}
			if !onlyIn(row.with, able, unable) || !onlyIn(row.without, unable, able) {
				t.Errorf("want %s only with it, and %s only without\n   with: %s\nwithout: %s", row.with, row.without, able, unable)
			}
		})
	}
}

func TestTokensStayWithinASmallLegend(t *testing.T) {
	e := newEditor(t, fakeeditor.Options{Capabilities: `{"textDocument": {"semanticTokens": {"tokenTypes": ["variable"], "tokenModifiers": []}}}`})
	e.OpenText("a.nkpl", "-- a\n𝒻 = @sw=1 ⋅ δ\nprint 𝒻\n")
	var tokens protocol.SemanticTokens
	e.Call(protocol.MethodTextDocumentSemanticTokensFull, e.At("a.nkpl", ""), &tokens)
	if want := []uint32{1, 0, 2, 0, 0, 0, 5, 3, 0, 0, 1, 6, 2, 0, 0}; !slices.Equal(tokens.Data, want) {
		t.Errorf("got %v, want %v", tokens.Data, want)
	}
}

func TestTriggersShowOnlyNarrowLists(t *testing.T) {
	e := newEditor(t, fakeeditor.Options{})
	e.OpenText("a.nkpl", "hub = 1\np = δ\nq =\ncheck p ==\nr = @sw:=\n")
	for at, want := range map[string]int{"q =‸": 0, "==‸": 0, ":=‸": 1} {
		var list protocol.CompletionList
		e.Call(protocol.MethodTextDocumentCompletion, with(e.At("a.nkpl", at), "context", map[string]any{"triggerKind": 2, "triggerCharacter": "="}), &list)
		if len(list.Items) != want {
			t.Errorf("at %s: got %+v, want %d items", at, list.Items, want)
		}
	}
}

func TestCodeActionsFollowTheContext(t *testing.T) {
	e := newEditor(t, fakeeditor.Options{})
	e.OpenText("a.nkpl", "route = δ ⋅ dup\nprint route ∪ rout\n")
	e.settle()
	named := e.Shown("a.nkpl").Errors()
	for _, row := range []struct {
		context map[string]any
		want    string
	}{
		{map[string]any{}, "[source.unicode source.ascii]"},
		{map[string]any{"triggerKind": 2}, "[]"},
		{map[string]any{"triggerKind": 2, "diagnostics": named}, "[quickfix]"},
		{map[string]any{"only": []string{"source"}, "diagnostics": named}, "[source.unicode source.ascii]"},
		{map[string]any{"only": []string{"source.asc", "source.organizeImports"}}, "[]"},
	} {
		var actions []editAction
		e.Call(protocol.MethodTextDocumentCodeAction, with(e.At("a.nkpl", ""), "range", e.Range("a.nkpl", "pr"), "context", row.context), &actions)
		var kinds []string
		for _, action := range actions {
			kinds = append(kinds, action.Kind)
		}
		if got := fmt.Sprint(kinds); got != row.want {
			t.Errorf("for %v: got %s, want %s", row.context, got, row.want)
		}
	}
}

func renamedFiles(e *editor, at protocol.TextDocumentPositionParams) (edit versionedEdit, uris []string) {
	e.t.Helper()
	e.Call(protocol.MethodTextDocumentRename, with(at, "newName", "core"), &edit)
	for _, change := range edit.DocumentChanges {
		uris = append(uris, change.TextDocument.URI)
	}
	return edit, uris
}

func TestRenameSeesTheDiskAsItIsNow(t *testing.T) {
	e := newEditor(t, fakeeditor.Options{Files: fileTexts{"lib.nkpl": "hub = 1\n", "old.nkpl": "import \"lib.nkpl\"\nprint hub\n"}})
	e.Open("lib.nkpl")
	renamedFiles(e, e.At("lib.nkpl", "hub"))
	e.Write("old.nkpl", "import \"lib.nkpl\"\n\n\nprint hub\n")
	e.Write("new.nkpl", "import \"lib.nkpl\"\nprint hub\n")
	edit, uris := renamedFiles(e, e.At("lib.nkpl", "hub"))
	if len(uris) != 3 || edit.DocumentChanges[2].Edits[0].Range != e.Range("old.nkpl", "hub") {
		t.Errorf("got %+v", edit)
	}
}

func TestRenameInAnUntitledBuffer(t *testing.T) {
	e := newEditor(t, fakeeditor.Options{NoFolder: true})
	const name = "untitled:Untitled-1"
	e.OpenText(name, "hub = 1\nprint hub\n")
	edit, uris := renamedFiles(e, e.At(name, "hub"))
	if !slices.Equal(uris, []string{name}) || applyEdits(e, name, edit.DocumentChanges[0].Edits) != "core = 1\nprint core\n" {
		t.Errorf("got %+v", edit)
	}
}

func TestRenameRefusesAFileInTwoBuffersThatDiffer(t *testing.T) {
	e := newEditor(t, fakeeditor.Options{Files: fileTexts{"a.nkpl": "hub = 1\n", "main.nkpl": "import \"a.nkpl\"\nprint hub\n"}})
	if err := os.Symlink("a.nkpl", e.Path("link.nkpl")); err != nil {
		t.Skipf("cannot make a link: %v", err)
	}
	e.Open("a.nkpl")
	e.OpenText("link.nkpl", "other = 2\nhub = 1\n")
	err := e.Try(protocol.MethodTextDocumentRename, with(e.At("a.nkpl", "hub"), "newName", "core"), nil)
	if err == nil || !strings.Contains(err.Error(), "two buffers") {
		t.Errorf("got %v", err)
	}
}

func TestEditsUseTheEditorsSpellingOfAURI(t *testing.T) {
	e := newEditor(t, fakeeditor.Options{Capabilities: "{}"})
	spelt := strings.Replace(string(e.URI("a.nkpl")), "a.nkpl", "%61.nkpl", 1)
	e.OpenText(spelt, "hub = 1\nprint hub\n")
	for _, method := range []string{"rename", "references", "definition", "documentSymbol"} {
		if got := rawResult(e, "textDocument/"+method, with(e.At(spelt, "t ‸hub"), "newName", "core")); !strings.Contains(got, spelt) {
			t.Errorf("%s gave %s, without %s", method, got, spelt)
		}
	}
}
