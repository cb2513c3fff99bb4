package lsp

import (
	"fmt"
	"go/ast"
	"slices"
	"strings"

	"go.lsp.dev/protocol"

	"nkpl/internal/fakeeditor"
)

// markerChecks has what each marker of testdata/features does.
var markerChecks = map[string]func(*marker){
	"def":         (*marker).checkDefinition,
	"refs":        func(m *marker) { m.checkReferences(true) },
	"uses":        func(m *marker) { m.checkReferences(false) },
	"highlights":  (*marker).checkHighlights,
	"prepare":     (*marker).checkPrepareRename,
	"rename":      (*marker).checkRename,
	"refuse":      (*marker).checkRefusal,
	"complete":    func(m *marker) { m.compare(m.completionLabels(), m.rest(1, m.text)) },
	"starts":      (*marker).checkFirstCompletions,
	"detail":      (*marker).checkDetail,
	"accept":      (*marker).checkAcceptance,
	"token":       (*marker).checkToken,
	"symbols":     (*marker).checkSymbols,
	"search":      (*marker).checkSearch,
	"fold":        (*marker).checkFold,
	"selections":  (*marker).checkSelections,
	"fixes":       (*marker).checkFixes,
	"action":      (*marker).checkAction,
	"format":      func(m *marker) { m.checkFormat(protocol.MethodTextDocumentFormatting, protocol.Range{}, 0) },
	"formatRange": func(m *marker) { m.checkFormat(protocol.MethodTextDocumentRangeFormatting, m.rangeOf(0), 1) },
}

func (m *marker) checkDefinition() {
	var links []protocol.LocationLink
	m.Call(protocol.MethodTextDocumentDefinition, m.params(nil), &links)
	var got []string
	for _, link := range links {
		got = append(got, m.describe(fakeeditor.Location{URI: string(link.TargetURI), Range: link.TargetSelectionRange}))
		if origin, at := m.Span(m.spot(0).file, *link.OriginSelectionRange), m.spot(0).Start; at < origin.Start || origin.End < at {
			m.failf("the link starts from %v", origin)
		}
	}
	m.compare(got, m.rest(1, func(i int) string {
		if _, isFile := m.args[i].(*ast.BasicLit); isFile {
			return m.describe(fakeeditor.Location{URI: string(m.URI(m.text(i)))})
		}
		return m.place(i)
	}))
}

func (m *marker) checkReferences(withBindings bool) {
	var locations []fakeeditor.Location
	m.Call(protocol.MethodTextDocumentReferences, m.params(map[string]any{"context": protocol.ReferenceContext{IncludeDeclaration: withBindings}}), &locations)
	var got []string
	for _, at := range locations {
		got = append(got, m.describe(at))
	}
	m.compare(slices.Sorted(slices.Values(got)), slices.Sorted(slices.Values(m.rest(1, m.place))))
}

func (m *marker) checkHighlights() {
	var highlights []protocol.DocumentHighlight
	m.Call(protocol.MethodTextDocumentDocumentHighlight, m.params(nil), &highlights)
	var got []string
	for _, h := range highlights {
		got = append(got, fmt.Sprint(h.Range, h.Kind))
	}
	m.compare(got, m.rest(1, func(i int) string {
		if write, ok := m.args[i].(*ast.CallExpr); ok {
			inner := *m
			inner.args = write.Args
			return fmt.Sprint(inner.rangeOf(0), protocol.DocumentHighlightKindWrite)
		}
		return fmt.Sprint(m.rangeOf(i), protocol.DocumentHighlightKindRead)
	}))
}

func (m *marker) checkPrepareRename() {
	var prepared *protocol.PrepareRenamePlaceholder
	m.Call(protocol.MethodTextDocumentPrepareRename, m.params(nil), &prepared)
	var got []string
	if prepared != nil {
		got = slices.Compact([]string{prepared.Placeholder, m.TextAt(m.line.file, prepared.Range)})
	}
	m.compare(got, m.rest(1, m.text))
}

func (m *marker) checkRename() {
	var edit versionedEdit
	m.Call(protocol.MethodTextDocumentRename, m.params(map[string]any{"newName": m.text(1)}), &edit)
	m.compare(m.changes(edit), m.golden(2))
}

func (m *marker) checkRefusal() {
	err := m.Try(protocol.MethodTextDocumentRename, m.params(map[string]any{"newName": m.text(1)}), nil)
	if err == nil || !strings.Contains(err.Error(), m.text(2)) {
		m.failf("got %v, want %q", err, m.text(2))
	}
}

// completions returns the items in the order in which an editor shows them.
func (m *marker) completions() []protocol.CompletionItem {
	var list protocol.CompletionList
	m.Call(protocol.MethodTextDocumentCompletion, m.params(nil), &list)
	slices.SortFunc(list.Items, func(a, b protocol.CompletionItem) int {
		x, _ := a.SortText.Get()
		y, _ := b.SortText.Get()
		return strings.Compare(x, y)
	})
	return list.Items
}

func (m *marker) completionLabels() (labels []string) {
	for _, item := range m.completions() {
		labels = append(labels, item.Label)
	}
	return labels
}

func (m *marker) checkFirstCompletions() {
	got, want := m.completionLabels(), m.rest(1, m.text)
	m.compare(got[:min(len(got), len(want))], want)
}

func (m *marker) checkDetail() {
	var got []string
	for _, item := range m.completions() {
		if detail, _ := item.Detail.Get(); item.Label == m.text(1) {
			got = append(got, detail)
		}
	}
	m.compare(got, m.rest(2, m.text))
}

func (m *marker) checkAcceptance() {
	var got []string
	for _, item := range m.completions() {
		if item.Label == m.text(1) {
			got = append(got, m.newLines(m.line.file, []protocol.TextEdit{*item.TextEdit.(*protocol.TextEdit)})...)
		}
	}
	m.compare(got, m.rest(2, m.text))
}

// checkToken asks for the whole file and for the token's range alone.
func (m *marker) checkToken() {
	var initialized struct {
		Capabilities struct {
			Provider struct {
				Legend protocol.SemanticTokensLegend `json:"legend"`
			} `json:"semanticTokensProvider"`
		} `json:"capabilities"`
	}
	if err := protocol.Unmarshal(m.Initialized, &initialized); err != nil {
		m.t.Fatal(err)
	}
	legend := initialized.Capabilities.Provider.Legend
	for _, method := range []string{protocol.MethodTextDocumentSemanticTokensFull, protocol.MethodTextDocumentSemanticTokensRange} {
		var tokens protocol.SemanticTokens
		m.Call(method, m.params(map[string]any{"range": m.rangeOf(0)}), &tokens)
		var got []string
		var at protocol.Position
		for token := range slices.Chunk(tokens.Data, 5) {
			if token[0] > 0 {
				at = protocol.Position{Line: at.Line + token[0]}
			}
			at.Character += token[1]
			if m.rangeOf(0) == (protocol.Range{Start: at, End: protocol.Position{Line: at.Line, Character: at.Character + token[2]}}) {
				got = append(got, strings.Join(append([]string{legend.TokenTypes[token[3]]}, legend.TokenModifiers[:token[4]]...), " "))
			} else if method == protocol.MethodTextDocumentSemanticTokensRange {
				m.failf("a token at %v is outside the range", at)
			}
		}
		m.compare(got, m.rest(1, m.text))
	}
}

var symbolKindNames = map[protocol.SymbolKind]string{
	protocol.SymbolKindFile: "file", protocol.SymbolKindFunction: "function", protocol.SymbolKindConstant: "constant",
	protocol.SymbolKindNamespace: "namespace", protocol.SymbolKindBoolean: "boolean", protocol.SymbolKindField: "field",
}

func (m *marker) checkSymbols() {
	var symbols []protocol.DocumentSymbol
	m.Call(protocol.MethodTextDocumentDocumentSymbol, map[string]any{"textDocument": m.Document(m.line.file)}, &symbols)
	var got []string
	var list func([]protocol.DocumentSymbol, string)
	list = func(symbols []protocol.DocumentSymbol, indent string) {
		for _, symbol := range symbols {
			line := fmt.Sprintf("%s%s (%s)", indent, symbol.Name, symbolKindNames[symbol.Kind])
			if symbol.Detail != nil {
				line += ": " + *symbol.Detail
			}
			got = append(got, line)
			list(symbol.Children, indent+"  ")
		}
	}
	list(symbols, "")
	m.compare(got, m.golden(0))
}

func (m *marker) checkSearch() {
	var symbols []protocol.SymbolInformation
	m.Call(protocol.MethodWorkspaceSymbol, map[string]any{"query": m.text(0)}, &symbols)
	var got []string
	for _, symbol := range symbols {
		name := m.nameOf(string(symbol.Location.URI))
		if text := m.TextAt(name, symbol.Location.Range); text != symbol.Name {
			m.failf("%s is at %q", symbol.Name, text)
		}
		got = append(got, fmt.Sprintf("%s: %s (%s)", name, symbol.Name, symbolKindNames[symbol.Kind]))
	}
	m.compare(got, m.golden(1))
}

// checkFold compares a file's folds with all of its fold markers, so an extra fold fails.
func (m *marker) checkFold() {
	var folds []protocol.FoldingRange
	m.Call(protocol.MethodTextDocumentFoldingRange, map[string]any{"textDocument": m.Document(m.line.file)}, &folds)
	var got, want []string
	for _, fold := range folds {
		got = append(got, fmt.Sprintf("%d-%d %s", fold.StartLine+1, fold.EndLine+1, fold.Kind))
	}
	for _, other := range m.markers {
		if other.name == m.name && other.line.file == m.line.file {
			want = append(want, fmt.Sprintf("%d-%d %s", other.index+1, other.rangeOf(1).Start.Line+1, other.text(0)))
		}
	}
	m.compare(got, want)
}

func (m *marker) checkSelections() {
	var ranges []protocol.SelectionRange
	m.Call(protocol.MethodTextDocumentSelectionRange, m.params(map[string]any{"positions": []any{m.rangeOf(0).Start}}), &ranges)
	var got []string
	at := &ranges[0]
	for ; at.Parent != nil; at = at.Parent {
		if at.Range.Start.Line == at.Range.End.Line {
			got = append(got, m.TextAt(m.line.file, at.Range))
		}
	}
	if m.TextAt(m.line.file, at.Range) != m.Text(m.line.file) {
		m.failf("the last selection is %v, and not the whole text", at.Range)
	}
	m.compare(got, m.rest(1, m.text))
}

// An editAction is a code action that edits.
type editAction struct {
	Title       string                  `json:"title"`
	Kind        string                  `json:"kind"`
	IsPreferred bool                    `json:"isPreferred"`
	Diagnostics []fakeeditor.Diagnostic `json:"diagnostics"`
	Edit        versionedEdit           `json:"edit"`
}

func (m *marker) actions(within protocol.Range, kind string) (actions []editAction) {
	m.Call(protocol.MethodTextDocumentCodeAction, map[string]any{
		"textDocument": m.Document(m.line.file), "range": within, "context": map[string]any{"diagnostics": []any{}, "only": []string{kind}},
	}, &actions)
	return actions
}

func (m *marker) checkFixes() {
	var got []string
	actions := m.actions(m.rangeOf(0), "quickfix")
	for _, action := range actions {
		got = append(got, m.newLines(m.line.file, action.Edit.DocumentChanges[0].Edits)...)
		isFixed := func(d fakeeditor.Diagnostic) bool {
			return d.Range == action.Diagnostics[0].Range && d.Message == action.Diagnostics[0].Message
		}
		if !slices.ContainsFunc(m.Shown(m.line.file).Diagnostics, isFixed) || action.IsPreferred != (len(actions) == 1) {
			m.failf("got %+v", action)
		}
	}
	m.compare(got, m.rest(1, m.text))
}

func (m *marker) checkAction() {
	var got []string
	for _, action := range m.actions(protocol.Range{}, m.text(0)) {
		got = append(got, action.Title)
		got = append(got, m.changes(action.Edit)...)
	}
	m.compare(got, m.golden(1))
}

func (m *marker) checkFormat(method string, within protocol.Range, golden int) {
	var edits []protocol.TextEdit
	m.Call(method, map[string]any{"textDocument": m.Document(m.line.file), "range": within, "options": protocol.FormattingOptions{TabSize: 4}}, &edits)
	m.compare(m.newLines(m.line.file, edits), m.golden(golden))
}
