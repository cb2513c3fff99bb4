package lsp

import (
	"fmt"
	"go/ast"
	"go/parser"
	"maps"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"go.lsp.dev/protocol"
	"golang.org/x/tools/txtar"

	"nkpl/internal/fakeeditor"
	"nkpl/syntax"
	"nkpl/syntax/treesitter"
)

// TestAnnotatedFiles runs the archives in testdata/features, whose README
// explains the markers. A file too large for tree-sitter must give the same
// answers, as must each position encoding and line end.
func TestAnnotatedFiles(t *testing.T) {
	paths, _ := filepath.Glob("../testdata/features/*.txtar")
	if len(paths) == 0 {
		t.Fatal("there are no archives")
	}
	tooLarge := "--" + strings.Repeat("x", treesitter.MaxSize) + "\n"
	for _, path := range paths {
		archive, err := txtar.ParseFile(path)
		if err != nil {
			t.Fatal(err)
		}
		for name, mode := range map[string]annotatedMode{
			"utf-16":  {"utf-16", "\n", ""},
			"crlf":    {"utf-32", "\r\n", ""},
			"no tree": {"utf-8", "\n", tooLarge},
		} {
			t.Run(strings.TrimSuffix(filepath.Base(path), ".txtar")+"/"+name, func(t *testing.T) {
				readAnnotated(t, archive, mode).run(t)
			})
		}
	}
}

type annotatedMode struct{ encoding, lineEnd, padding string }

// An annotated is one archive, after its markers have been removed from its files.
type annotated struct {
	*editor
	annotatedMode
	files   fileTexts
	goldens map[string][]string
	markers []*marker
	labels  map[string]spot
}

// A spot is a piece of a file.
type spot struct {
	file string
	syntax.Span
}

// A marker is one call in a `--@` comment.
type marker struct {
	*annotated
	t     *testing.T
	name  string
	args  []ast.Expr
	line  spot
	index uint32 // of the line
}

func readAnnotated(t *testing.T, archive *txtar.Archive, mode annotatedMode) *annotated {
	a := &annotated{annotatedMode: mode, files: fileTexts{}, goldens: map[string][]string{}, labels: map[string]spot{}}
	for _, file := range archive.Files {
		lines := strings.FieldsFunc(string(file.Data), func(r rune) bool { return r == '\n' || r == '\r' })
		if name, ok := strings.CutPrefix(file.Name, "@"); ok {
			a.goldens[name] = lines
			continue
		}
		var text strings.Builder
		for index, line := range slices.Collect(strings.Lines(string(file.Data))) {
			code, calls, _ := strings.Cut(strings.TrimRight(line, "\r\n"), "--@")
			code = strings.TrimSuffix(code, " ")
			list, err := parser.ParseExpr("markers(" + calls + ")")
			if err != nil {
				t.Fatalf("%s:%d: %v", file.Name, index+1, err)
			}
			at := spot{file.Name, syntax.Span{End: uint32(len(code))}.Shift(uint32(text.Len()))}
			for _, arg := range list.(*ast.CallExpr).Args {
				call := arg.(*ast.CallExpr)
				a.markers = append(a.markers, &marker{a, t, call.Fun.(*ast.Ident).Name, call.Args, at, uint32(index)})
			}
			text.WriteString(code + mode.lineEnd)
		}
		if a.files[file.Name] = text.String(); text.Len() > 0 && mode.padding != "" {
			a.files[file.Name] += "\n" + mode.padding
		}
	}
	return a
}

func (a *annotated) run(t *testing.T) {
	a.editor = newEditor(t, fakeeditor.Options{Files: a.files, Encoding: a.encoding, Capabilities: editingCapabilities})
	want, got := map[string][]string{}, map[string][]string{}
	for _, m := range a.markers {
		if !a.IsOpen(m.line.file) && !strings.HasPrefix(m.line.file, "closed/") {
			a.Open(m.line.file)
		}
		switch m.name {
		case "loc":
			a.labels[m.word(0)] = m.spot(1)
		case "diag":
			want[m.line.file] = append(want[m.line.file], fmt.Sprint("line ", m.index+1, ": ", m.text(0)))
		}
	}
	a.settle()
	for name := range a.files {
		for _, d := range a.Shown(name).Diagnostics {
			// Most definitions in these programs exist only for markers to refer to.
			if d.Code != "unused-definition" {
				got[name] = append(got[name], fmt.Sprint("line ", d.Range.Start.Line+1, ": ", d.Code))
			}
		}
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("diagnostics (-want +got):\n%s", diff)
	}
	for _, m := range a.markers {
		if check := markerChecks[m.name]; check != nil {
			check(m)
		} else if m.name != "loc" && m.name != "diag" {
			m.failf("there is no such marker")
		}
	}
}

// editingCapabilities are those of an editor that can do all that the markers ask for.
var editingCapabilities = strings.Replace(fakeeditor.FullCapabilities, `"linkSupport": false`, `"linkSupport": true`, 1)

func (m *marker) failf(format string, args ...any) {
	m.t.Errorf("%s:%d: %s: %s", m.line.file, m.index+1, m.name, fmt.Sprintf(format, args...))
}

func (m *marker) compare(got, want []string) {
	if !slices.Equal(got, want) {
		m.failf("\n got %q\nwant %q", got, want)
	}
}

func (m *marker) word(i int) string { return m.args[i].(*ast.Ident).Name }

func (m *marker) text(i int) string {
	text, _ := strconv.Unquote(m.args[i].(*ast.BasicLit).Value)
	return text
}

// rest describes each argument from the one with an index on.
func (m *marker) rest(from int, describe func(i int) string) (texts []string) {
	for i := from; i < len(m.args); i++ {
		texts = append(texts, describe(i))
	}
	return texts
}

// golden returns the lines of the section that an argument names, if there is that argument.
func (m *marker) golden(i int) []string {
	if i >= len(m.args) {
		return nil
	}
	if m.goldens[m.word(i)] == nil {
		m.failf("there is no section @%s", m.word(i))
	}
	return m.goldens[m.word(i)]
}

// spot returns the place that an argument stands for: a label, or a pattern on the marker's line.
func (m *marker) spot(i int) spot {
	if label, ok := m.args[i].(*ast.Ident); ok {
		if _, ok := m.labels[label.Name]; !ok {
			m.t.Fatalf("there is no label %s", label.Name)
		}
		return m.labels[label.Name]
	}
	pattern := m.text(i)
	if !strings.Contains(pattern, "[") {
		pattern = "[" + pattern + "]"
	}
	before, rest, _ := strings.Cut(pattern, "[")
	meant, after, _ := strings.Cut(rest, "]")
	found := strings.Index(m.line.In(m.files[m.line.file]), before+meant+after)
	if found < 0 {
		m.t.Fatalf("%s:%d does not hold %q", m.line.file, m.index+1, pattern)
	}
	return spot{m.line.file, syntax.Span{End: uint32(len(meant))}.Shift(m.line.Start + uint32(found+len(before)))}
}

func (m *marker) rangeOf(i int) protocol.Range {
	at := m.spot(i)
	return m.RangeOf(at.file, at.Span)
}

// params returns the fields of a request at the start of the first argument, and some more.
func (m *marker) params(more map[string]any) map[string]any {
	params := map[string]any{"textDocument": m.Document(m.spot(0).file), "position": m.rangeOf(0).Start}
	maps.Copy(params, more)
	return params
}

// place describes an argument as [annotated.describe] does a location.
func (m *marker) place(i int) string {
	return m.describe(fakeeditor.Location{URI: string(m.URI(m.spot(i).file)), Range: m.rangeOf(i)})
}

func (a *annotated) describe(at fakeeditor.Location) string {
	return fmt.Sprint(a.nameOf(at.URI), at.Range)
}

func (a *annotated) nameOf(u string) string {
	for name := range a.files {
		if string(a.URI(name)) == u {
			return name
		}
	}
	return u
}

// newLines returns the lines that edits would bring into a file.
func (a *annotated) newLines(name string, edits []protocol.TextEdit) []string {
	old := slices.Collect(strings.Lines(a.Text(name)))
	var lines []string
	for line := range strings.Lines(applyEdits(a.editor, name, edits)) {
		if !slices.Contains(old, line) {
			lines = append(lines, strings.TrimSuffix(line, a.lineEnd))
		}
	}
	return lines
}

// changes returns the new lines of each file, after its name.
func (m *marker) changes(edit versionedEdit) (lines []string) {
	for _, change := range edit.DocumentChanges {
		name := m.nameOf(change.TextDocument.URI)
		if version := change.TextDocument.Version; m.IsOpen(name) != (version != nil) {
			m.failf("the edit to %s has the version %v", name, version)
		}
		for _, line := range m.newLines(name, change.Edits) {
			lines = append(lines, name+": "+line)
		}
	}
	return lines
}

// A versionedEdit is the protocol's WorkspaceEdit, without its unions.
type versionedEdit struct {
	DocumentChanges []struct {
		TextDocument struct {
			URI     string `json:"uri"`
			Version *int32 `json:"version"`
		} `json:"textDocument"`
		Edits []protocol.TextEdit `json:"edits"`
	} `json:"documentChanges"`
}

func applyEdits(e *editor, name string, edits []protocol.TextEdit) string {
	converted := make([]syntax.Edit, len(edits))
	for i, edit := range edits {
		converted[i] = syntax.Edit{Span: e.Span(name, edit.Range), Text: edit.NewText}
	}
	return syntax.Apply(e.Text(name), converted)
}
