package lsp

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"go.lsp.dev/uri"
	"pgregory.net/rapid"

	"nkpl/analysis/source"
	"nkpl/internal/fakeeditor"
	"nkpl/internal/files"
	"nkpl/internal/rpc"
	"nkpl/internal/syntaxtest"
	"nkpl/syntax"
)

// The central property: whatever has happened, an open file that no other
// imports shows what a fresh `nkpl check` finds in the same texts, in its
// diagnostics, statuses, lenses and hints. It also says if one of those texts is stale.
func TestServerAgreesWithTheCommandLine(t *testing.T) {
	root, seen := tempDir(t), map[string]int{}
	rapid.Check(t, func(t *rapid.T) { runSession(t, root, seen) })
	for _, kind := range []string{
		"passed", "failed", "blocked", "unknown", "check-failed in an import", "undefined-name", "import-failed",
		"passed after a limit", "stale buffer", "unsaved buffer", "status in a mark", "mark without a status",
		"rename in style 0", "rename in style 1", "rename in style 2",
		"type-conflict", "type-conflict in an import", "out-of-range", "bad-address", "an address in a counter-example",
		"a declaration added", "a declaration changed", "a declaration removed",
	} {
		if seen[kind] < 5 {
			t.Errorf("the sessions came to %q only %d times", kind, seen[kind])
		}
	}
}

var sessionFiles = []string{"a.nkpl", "b.nkpl", "c.nkpl", "d.nkpl"}

func drawPolicy(t *rapid.T, depth int) string {
	if depth == 0 || rapid.Bool().Draw(t, "leaf") {
		return rapid.SampledFrom([]string{
			"p", "q", "@f=v", "@g←v", "@f=1", "@f←2", "@g≠1", "δ", "⊥", "⊤",
			"@f ∈ 0..2", "@g←{v, 2}", "@h ∈ net", "@h ∉ 0.0.0.0/1", "@h←10.0.0.1", "rewrite(@h, net)",
		}).Draw(t, "atom")
	}
	form := rapid.SampledFrom([]string{"%s ⋅ %s", "(%s ∪ %s)", "(%s ⋅ %s)⋆", "(%s ∖ %s)"}).Draw(t, "form")
	return fmt.Sprintf(form, drawPolicy(t, depth-1), drawPolicy(t, depth-1))
}

// drawDeclaration draws a type that suits the policies above, one that does not, or a broken one.
func drawDeclaration(t *rapid.T) string {
	return "field " + rapid.SampledFrom([]string{
		"@f : 0..2", "@h : ip", "@f, @g : 0..2", "@g : 1..2", "@f : -1..40", "@h : ipv4", "@f : {zero, v, two}", "@g : 0..1", "@h : mac", "@f : 0..", "@h : ipv5",
	}).Draw(t, "declaration") + "\n"
}

func drawLine(t *rapid.T, file int) string {
	relation := func() string { return rapid.SampledFrom([]string{" ≡ ", " ≢ ", " ⊑ "}).Draw(t, "relation") }
	switch rapid.IntRange(0, 12).Draw(t, "kind") {
	case 0, 1, 2:
		return "check " + drawPolicy(t, 2) + relation() + drawPolicy(t, 2) + "\n"
	case 3, 4:
		return rapid.SampledFrom([]string{"p = ", "q = "}).Draw(t, "name") + drawPolicy(t, 2) + "\n"
	case 5:
		return fmt.Sprintf("v = %d\r\n", rapid.IntRange(0, 2).Draw(t, "value"))
	case 6:
		return "for v ∈ 0..2 do check " + drawPolicy(t, 1) + relation() + drawPolicy(t, 1) + "\n"
	case 9:
		return drawDeclaration(t)
	case 10:
		return "net = " + rapid.SampledFrom([]string{"10.0.0.0/8", "0.0.0.0/0", "{10.0.0.1, 128.0.0.0/1}", "::/1", "10.0.0.256", "7"}).Draw(t, "set") + "\n"
	case 11: // Whether these hold depends on a type alone.
		return "check " + rapid.SampledFrom([]string{"@f ∈ 0..2", "@h ∈ 0.0.0.0/0", "@g=1 ∪ @g=2", "@h ∈ {net, 0.0.0.0/1, 128.0.0.0/1}"}).Draw(t, "set") + " ≡ ⊤\n"
	case 7, 8, 12:
		// A file imports only later ones. The last has none, and may close a cycle instead.
		if later := sessionFiles[file+1:]; len(later) > 0 {
			return fmt.Sprintf("import %q\n", rapid.SampledFrom(later).Draw(t, "import"))
		} else if rapid.IntRange(0, 3).Draw(t, "cycle") == 3 {
			return "import \"b.nkpl\"\n"
		}
	}
	return "-- 𝒻 😀\n"
}

func drawText(t *rapid.T, file int) string {
	text := rapid.SampledFrom([]string{"v = 1\np = @f=v\nq = δ\nnet = 10.0.0.0/8\n", "v = 2\np = ⊤\nq = @g←1\nnet = 0.0.0.0/0\n", ""}).Draw(t, "names")
	if rapid.IntRange(0, 2).Draw(t, "declares") == 2 {
		text = drawDeclaration(t) + text
	}
	for range rapid.IntRange(1, 5).Draw(t, "lines") {
		text += drawLine(t, file)
	}
	return text
}

// drawSpan returns a short span that splits neither a character nor a CRLF.
func drawSpan(t *rapid.T, text string, wholeLines bool) syntax.Span {
	var places []uint32
	for i := range text + " " {
		splitsLineEnd := i > 0 && strings.HasPrefix(text[i-1:], "\r\n")
		if !splitsLineEnd && (!wholeLines || i == 0 || text[i-1] == '\n') {
			places = append(places, uint32(i))
		}
	}
	start := rapid.IntRange(0, len(places)-1).Draw(t, "start")
	return syntax.Span{Start: places[start], End: places[min(start+rapid.IntRange(0, 1).Draw(t, "length"), len(places)-1)]}
}

// capabilityPaths are those that a session's editor may have or lack.
var capabilityPaths = []string{
	"workspace.codeLens.refreshSupport", "workspace.inlayHint.refreshSupport", "workspace.semanticTokens.refreshSupport",
	"workspace.configuration", watchesFiles, "window.workDoneProgress", saysSaved, linksPlaces,
	"textDocument.publishDiagnostics.versionSupport",
}

const (
	watchesFiles = "workspace.didChangeWatchedFiles.dynamicRegistration"
	saysSaved    = "textDocument.synchronization.didSave"
	linksPlaces  = "textDocument.publishDiagnostics.relatedInformation"
)

// drawCapabilities returns the JSON of some capabilities, and the paths of the rest.
func drawCapabilities(t *rapid.T) (capabilities string, lacks map[string]bool) {
	root, lacks := map[string]any{}, map[string]bool{}
	for _, path := range capabilityPaths {
		if lacks[path] = rapid.Bool().Draw(t, "lacks "+path); lacks[path] {
			continue
		}
		object, names := root, strings.Split(path, ".")
		for _, name := range names[:len(names)-1] {
			if object[name] == nil {
				object[name] = map[string]any{}
			}
			object = object[name].(map[string]any)
		}
		object[names[len(names)-1]] = true
	}
	return string(rpc.Encode(root)), lacks
}

func runSession(t *rapid.T, root string, seen map[string]int) {
	dir, err := os.MkdirTemp(root, "")
	if err != nil {
		t.Fatal(err)
	}
	defer os.RemoveAll(dir)
	s := &session{t: t, seen: seen, buffers: map[string]bufferPast{}, used: map[uri.URI]bool{}}
	s.options = fakeeditor.Options{
		Dir: dir, Files: fileTexts{}, Settings: map[string]any{"timeoutSeconds": 0}, Encoding: rapid.SampledFrom(encodings).Draw(t, "encoding"),
		KeepsMarks: true, RefusesRefresh: rapid.IntRange(0, 3).Draw(t, "refuses") == 3, RestartsVersions: rapid.Bool().Draw(t, "restarts versions"),
	}
	s.options.Capabilities, s.lacks = drawCapabilities(t)
	for i, name := range sessionFiles {
		s.options.Files[name] = drawText(t, i)
	}
	if rapid.IntRange(0, 2).Draw(t, "limited") == 2 {
		s.memory, s.options.Settings["memoryMB"] = smallMemoryMB<<20, smallMemoryMB
		s.options.Files[sessionFiles[0]] = unpaired + s.options.Files[sessionFiles[0]]
	}
	s.editor = startEditor(t, s.options, fakeeditor.Connect, maxMessageSize)
	defer s.quit()
	s.Open(sessionFiles[0])
	s.opened(sessionFiles[0])
	for range rapid.IntRange(1, 12).Draw(t, "bursts") {
		// Nothing waits for the server within a burst.
		for range rapid.IntRange(1, 6).Draw(t, "actions") {
			s.act(t)
		}
		s.compare()
	}
}

// load parses a file as the editor has it, without the server.
func (s *session) load(path string) (*source.Source, error) {
	text, err := files.ReadFile(path)
	if name, _ := filepath.Rel(s.Dir, path); s.IsOpen(name) {
		text, err = s.Text(name), nil
	}
	if err != nil {
		return nil, err
	}
	return source.New(path, filepath.Dir(path), syntax.Parse(text)), nil
}

func (s *session) compare() {
	s.settle()
	imported := map[string]bool{}
	for _, name := range sessionFiles {
		if src, err := s.load(s.Path(name)); err == nil {
			for _, stmt := range src.File.Stmts {
				if path, _ := src.Resolve(stmt.Name); stmt.Kind == syntax.Import && path != src.Path {
					imported[path] = true
				}
			}
		}
	}
	for id := range s.used {
		isOpen := slices.ContainsFunc(sessionFiles, func(name string) bool { return s.IsOpen(name) && s.URI(name) == id })
		if left := s.Shown(string(id)).Diagnostics; !isOpen && len(left) > 0 {
			s.t.Fatalf("%s is closed, but shows %+v", id, left)
		}
	}
	for _, name := range sessionFiles {
		if !s.IsOpen(name) {
			continue
		}
		if s.mustAsk {
			s.Command(commandVerify, s.URI(name))
			s.settle()
		}
		fresh, _ := s.load(s.Path(name))
		doc := s.server.workspace.Snapshot().Overlay(fresh.Path)
		if doc == nil {
			s.t.Fatalf("the server has no buffer for %s", s.URI(name))
		}
		held := doc.Source().File
		if held.Text != fresh.File.Text || syntaxtest.Describe(held) != syntaxtest.Describe(fresh.File) {
			s.t.Fatalf("the server has %q for %q, or has parsed it otherwise", held.Text, fresh.File.Text)
		}
		if !imported[fresh.Path] {
			s.compareFile(name)
			s.compareStaleness(name)
		}
	}
	s.forgetAgreedTexts()
}
