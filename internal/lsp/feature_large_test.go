package lsp

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"go.lsp.dev/protocol"

	"nkpl/internal/analysis/ide"
	"nkpl/internal/lsp/fake"
	"nkpl/internal/syntax"
	"nkpl/internal/syntax/format"
	"nkpl/internal/testenv"
)

func TestFeaturesOnALongLine(t *testing.T) {
	var topology, table strings.Builder
	const switches = 250
	table.WriteString("main = ∅")
	for from := range switches {
		fmt.Fprintf(&topology, "N%d = %d\n", from, from)
		for to := range switches {
			fmt.Fprintf(&table, "∪@sw=N%d⋅@dst=N%d⋅@pt←1", from, to)
		}
	}
	e := newEditor(t, fake.Options{Settings: map[string]any{"verify": "manual"}, Files: files{
		"topology.nkpl": topology.String(), "table.nkpl": table.String(),
		"main.nkpl": "import \"topology.nkpl\"\nimport \"table.nkpl\"\ncheck main ≢ ∅\n",
	}})
	tryFeaturesOnTable(t, e, "table.nkpl", "topology.nkpl")
}

func TestFeaturesOnKdl(t *testing.T) {
	corpus, err := filepath.EvalSymlinks(testenv.Corpus(t))
	if err != nil {
		t.Fatal(err)
	}
	e := newEditor(t, fake.Options{Dir: filepath.Join(corpus, "katch"), NoFolder: true, Settings: map[string]any{"verify": "manual"}})
	e.Open("fig10/Kdl_reachability.nkpl")
	tryFeaturesOnTable(t, e, "networks/topologyzoo/Kdl_routing.nkpl", "networks/topologyzoo/Kdl_topo.nkpl")
}

// tryFeaturesOnTable asks in the middle of a routing table, where an answer must
// be right and no longer than its limit.
func tryFeaturesOnTable(t *testing.T, e *editor, table, topology string) {
	e.Open(table)
	text := e.Text(table)
	middle := uint32(len(text)/2 + strings.Index(text[len(text)/2:], "@dst=N123"))
	at := func(offset uint32) protocol.TextDocumentPositionParams {
		return protocol.TextDocumentPositionParams{TextDocument: e.Document(table), Position: e.RangeOf(table, syntax.Span{Start: offset, End: offset}).Start}
	}
	field, value := at(middle), at(middle+uint32(len("@dst=")))

	var edit versionedEdit
	e.Call(protocol.MethodTextDocumentRename, with(field, "newName", "to"), &edit)
	for _, change := range edit.DocumentChanges {
		if change.TextDocument.URI == string(e.URI(table)) {
			edit.DocumentChanges[0] = change
		}
	}
	if edits := edit.DocumentChanges[0].Edits; len(edits) != 1 || applyEdits(e, table, edits) != strings.ReplaceAll(text, "@dst", "@to") {
		t.Errorf("renaming the field took %d edits, or gave another text", len(edits))
	}
	var edits []protocol.TextEdit
	e.Call(protocol.MethodTextDocumentFormatting, with(field, "options", protocol.FormattingOptions{}), &edits)
	if want, _ := format.Text(syntax.Parse(text)); len(edits) > 2 || applyEdits(e, table, edits) != want {
		t.Errorf("formatting took %d edits, or gave another text", len(edits))
	}
	var actions []editAction
	if e.Call(protocol.MethodTextDocumentCodeAction, with(field, "range", protocol.Range{}), &actions); len(actions) > 0 {
		t.Errorf("got %q unasked", actions[0].Title)
	}

	for _, typed := range []string{"", "⋅⋅"} {
		e.Edit(table, syntax.Span{Start: middle + uint32(len("@dst=N123")), End: middle + uint32(len("@dst=N123"))}, typed)
		var locations []fake.Location
		e.Call(protocol.MethodTextDocumentDefinition, value, &locations)
		if want := e.Range(topology, "N123"); len(locations) != 1 || locations[0].URI != string(e.URI(topology)) || locations[0].Range != want {
			t.Errorf("after %q, the definition is %v, not %v", typed, locations, want)
		}
		if e.Call(protocol.MethodTextDocumentReferences, field, &locations); len(locations) != ide.MaxReferences {
			t.Errorf("after %q, there are %d references", typed, len(locations))
		}
		e.AwaitMessage(protocol.MethodWindowShowMessage, "more references")
		for method, row := range map[string]struct {
			holds string
			limit int
		}{
			protocol.MethodTextDocumentDocumentHighlight:   {`"kind":2`, 1 << 20},
			protocol.MethodTextDocumentCompletion:          {`"N123"`, 1 << 20},
			protocol.MethodTextDocumentDocumentSymbol:      {`"main"`, 1 << 10},
			protocol.MethodTextDocumentFoldingRange:        {"[]", 1 << 10},
			protocol.MethodTextDocumentSelectionRange:      {`"parent"`, 1 << 10},
			protocol.MethodTextDocumentSemanticTokensFull:  {"[0,0,4,", 12 * ide.MaxTokens},
			protocol.MethodTextDocumentSemanticTokensRange: {fmt.Sprint("[0,", field.Position.Character, ",4,"), 1 << 10},
			protocol.MethodWorkspaceSymbol:                 {`"main"`, 1 << 10},
		} {
			params := with(value, "query", "main", "positions", []any{value.Position}, "range", protocol.Range{Start: field.Position, End: value.Position})
			if got := rawResult(e, method, params); len(got) > row.limit || !strings.Contains(got, row.holds) {
				t.Errorf("after %q, %s gave %d bytes: %.200s", typed, method, len(got), got)
			}
		}
	}
}
