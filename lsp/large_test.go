package lsp

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"go.lsp.dev/protocol"

	"nkpl/internal/fakeeditor"
	"nkpl/internal/testenv"
	"nkpl/syntax"
	"nkpl/syntax/format"
)

// The limits of package ide that these tests reach.
const (
	maxLineBytes = 256 << 20
	maxTokens    = 200_000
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
	e := newEditor(t, fakeeditor.Options{Settings: map[string]any{"verify": "manual"}, Files: fileTexts{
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
	e := newEditor(t, fakeeditor.Options{Dir: filepath.Join(corpus, "katch"), NoFolder: true, Settings: map[string]any{"verify": "manual"}})
	e.Open("fig10/Kdl_reachability.nkpl")
	tryFeaturesOnTable(t, e, "networks/topologyzoo/Kdl_routing.nkpl", "networks/topologyzoo/Kdl_topo.nkpl")
}

// tryFeaturesOnTable makes requests in the middle of a routing table. Each answer must
// be right, and no longer than its limit.
func tryFeaturesOnTable(t *testing.T, e *editor, table, topology string) {
	e.Open(table)
	text := e.Text(table)
	middle := uint32(len(text)/2 + strings.Index(text[len(text)/2:], "@dst=N123"))
	at := func(offset uint32) protocol.TextDocumentPositionParams {
		return protocol.TextDocumentPositionParams{TextDocument: e.Document(table), Position: e.RangeOf(table, syntax.Span{Start: offset, End: offset}).Start}
	}
	field, value := at(middle), at(middle+uint32(len("@dst=")))

	for old, at := range map[string]protocol.TextDocumentPositionParams{"dst": field, "N123": value} {
		edit, uris := renamedFiles(e, at)
		edits := edit.DocumentChanges[slices.Index(uris, string(e.URI(table)))].Edits
		if len(edits) != 1 || applyEdits(e, table, edits) != strings.ReplaceAll(text, old, "core") {
			t.Errorf("renaming %s took %d edits, or gave another text", old, len(edits))
		}
	}
	var edits []protocol.TextEdit
	e.Call(protocol.MethodTextDocumentFormatting, with(field, "options", protocol.FormattingOptions{}), &edits)
	if want, _ := format.Text(syntax.Parse(text)); len(edits) > 2 || applyEdits(e, table, edits) != want {
		t.Errorf("formatting took %d edits, or gave another text", len(edits))
	}
	if actions := rawResult(e, protocol.MethodTextDocumentCodeAction, with(field, "range", protocol.Range{})); strings.Contains(actions, "source.ascii") {
		t.Errorf("got %d bytes of respellings unasked", len(actions))
	}

	for _, typed := range []string{"", "⋅⋅"} {
		e.Edit(table, syntax.Span{Start: middle + uint32(len("@dst=N123")), End: middle + uint32(len("@dst=N123"))}, typed)
		var locations []fakeeditor.Location
		e.Call(protocol.MethodTextDocumentDefinition, value, &locations)
		if want := e.Range(topology, "N123"); len(locations) != 1 || locations[0].URI != string(e.URI(topology)) || locations[0].Range != want {
			t.Errorf("after %q, the definition is %v, not %v", typed, locations, want)
		}
		// The table's line is too long to list many, but the definition still fits.
		most := maxLineBytes / len(strings.TrimSpace(e.Text(table)))
		e.Call(protocol.MethodTextDocumentReferences, with(value, "context", protocol.ReferenceContext{IncludeDeclaration: true}), &locations)
		if first := slices.IndexFunc(locations, func(at fakeeditor.Location) bool { return at.URI == string(e.URI(topology)) }); first != most {
			t.Errorf("after %q, the table has %d references, not %d", typed, first, most)
		}
		e.AwaitMessage(protocol.MethodWindowShowMessage, "more references")
		var highlights []protocol.DocumentHighlight
		if e.Call(protocol.MethodTextDocumentDocumentHighlight, field, &highlights); len(highlights) != most || highlights[most/2].Range.Start != field.Position {
			t.Errorf("after %q, there are %d highlights, or they are not around the cursor", typed, len(highlights))
		}
		for method, row := range map[string]struct {
			holds string
			limit int
		}{
			protocol.MethodTextDocumentCompletion:          {`"N123"`, 1 << 20},
			protocol.MethodTextDocumentDocumentSymbol:      {`"main"`, 1 << 10},
			protocol.MethodTextDocumentFoldingRange:        {"[]", 1 << 10},
			protocol.MethodTextDocumentSelectionRange:      {`"parent"`, 1 << 10},
			protocol.MethodTextDocumentSemanticTokensFull:  {"[0,0,4,", 12 * maxTokens},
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
