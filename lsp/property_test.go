package lsp

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"nkpl/analysis/source"
	"nkpl/internal/fakeeditor"
	"nkpl/internal/files"
	"nkpl/internal/syntaxtest"
	"nkpl/syntax"
)

// The central property: whatever has happened, an open file that no other
// imports shows what a fresh `nkpl check` finds in the same texts.
func TestServerAgreesWithTheCommandLine(t *testing.T) {
	root, seen := tempDir(t), map[string]int{}
	rapid.Check(t, func(t *rapid.T) { runSession(t, root, seen) })
	for _, kind := range []string{"passed", "failed", "blocked", "check-failed in an import", "undefined-name", "import-failed"} {
		if seen[kind] < 10 {
			t.Errorf("the sessions came to %q only %d times", kind, seen[kind])
		}
	}
}

var sessionFiles = []string{"a.nkpl", "b.nkpl", "c.nkpl", "d.nkpl"}

func drawPolicy(t *rapid.T, depth int) string {
	if depth == 0 || rapid.Bool().Draw(t, "leaf") {
		return rapid.SampledFrom([]string{"p", "q", "@f=v", "@g←v", "@f=1", "@f←2", "@g≠1", "δ", "⊥", "⊤"}).Draw(t, "atom")
	}
	form := rapid.SampledFrom([]string{"%s ⋅ %s", "(%s ∪ %s)", "(%s ⋅ %s)⋆", "(%s ∖ %s)"}).Draw(t, "form")
	return fmt.Sprintf(form, drawPolicy(t, depth-1), drawPolicy(t, depth-1))
}

func drawLine(t *rapid.T, file int) string {
	relation := func() string { return rapid.SampledFrom([]string{" ≡ ", " ≢ ", " ⊑ "}).Draw(t, "relation") }
	switch rapid.IntRange(0, 9).Draw(t, "kind") {
	case 0, 1, 2:
		return "check " + drawPolicy(t, 2) + relation() + drawPolicy(t, 2) + "\n"
	case 3, 4:
		return rapid.SampledFrom([]string{"p = ", "q = "}).Draw(t, "name") + drawPolicy(t, 2) + "\n"
	case 5:
		return fmt.Sprintf("v = %d\r\n", rapid.IntRange(0, 2).Draw(t, "value"))
	case 6:
		return "for v ∈ 0..2 do check " + drawPolicy(t, 1) + relation() + drawPolicy(t, 1) + "\n"
	case 7, 8:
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
	text := rapid.SampledFrom([]string{"v = 1\np = @f=v\nq = δ\n", "v = 2\np = ⊤\nq = @g←1\n", ""}).Draw(t, "names")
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

func runSession(t *rapid.T, root string, seen map[string]int) {
	dir, err := os.MkdirTemp(root, "")
	if err != nil {
		t.Fatal(err)
	}
	defer os.RemoveAll(dir)
	options := fakeeditor.Options{Dir: dir, Files: fileTexts{}, Settings: noTimeout, Encoding: rapid.SampledFrom(encodings).Draw(t, "encoding")}
	for i, name := range sessionFiles {
		options.Files[name] = drawText(t, i)
	}
	s := &session{editor: startEditor(t, options, fakeeditor.Connect, maxMessageSize), t: t, seen: seen}
	defer s.quit()
	s.Open(sessionFiles[0])
	for range rapid.IntRange(1, 12).Draw(t, "bursts") {
		// Nothing waits for the server within a burst.
		for range rapid.IntRange(1, 6).Draw(t, "actions") {
			s.act(t)
		}
		s.compare()
	}
}

type session struct {
	*editor
	t    fakeeditor.TB
	seen map[string]int
	// mustAsk is set once checks may have been left unverified.
	mustAsk bool
}

func (s *session) act(t *rapid.T) {
	file := rapid.IntRange(0, len(sessionFiles)-1).Draw(t, "file")
	name := sessionFiles[file]
	_, notOnDisk := os.Stat(s.Path(name))
	switch action := rapid.IntRange(0, 19).Draw(t, "action"); {
	case action == 19 && notOnDisk == nil:
		s.Remove(name)
	case action >= 16:
		s.Write(name, drawText(t, file))
	case action == 15:
		mode := rapid.SampledFrom([]string{"onChange", "onSave", "manual"}).Draw(t, "mode")
		s.Configure(map[string]any{"verify": mode, "fieldOrder": rapid.Permutation([]string{"f", "g"}).Draw(t, "order")})
		s.mustAsk = s.mustAsk || mode != "onChange"
	case !s.IsOpen(name) && notOnDisk == nil:
		s.Open(name)
	case !s.IsOpen(name):
		s.OpenText(name, drawText(t, file))
	case action == 14:
		s.Command(commandCancel, s.URI(name))
		s.mustAsk = true
	case action >= 12:
		s.Close(name)
	case action >= 10:
		s.Save(name)
	case action == 9:
		s.SetText(name, drawText(t, file))
	case action >= 7:
		s.Edit(name, drawSpan(t, s.Text(name), false), strings.ToValidUTF8(syntaxtest.Fragment().Draw(t, "typed"), "?"))
	default:
		s.Edit(name, drawSpan(t, s.Text(name), true), drawLine(t, file))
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
	for _, name := range sessionFiles {
		if !s.IsOpen(name) {
			if left := s.Shown(name).Diagnostics; len(left) > 0 {
				s.t.Fatalf("%s is closed, but shows %+v", name, left)
			}
			continue
		}
		if s.mustAsk {
			s.Command(commandVerify, s.URI(name))
			s.settle()
		}
		fresh, _ := s.load(s.Path(name))
		held := s.server.workspace.Snapshot().Overlay(fresh.Path).Source().File
		if held.Text != fresh.File.Text || syntaxtest.Describe(held) != syntaxtest.Describe(fresh.File) {
			s.t.Fatalf("the server has %q for %q, or has parsed it otherwise", held.Text, fresh.File.Text)
		}
		if !imported[fresh.Path] {
			s.compareFile(name)
		}
	}
}
