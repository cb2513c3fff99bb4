// These are properties. The examples are annotated files in testdata/features.

package ide

import (
	"context"
	"fmt"
	"io/fs"
	"maps"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"nkpl/analysis/internal/program"
	"nkpl/analysis/source"
	"nkpl/internal/files"
	"nkpl/internal/testenv"
	"nkpl/syntax"
)

func TestMain(m *testing.M) { testenv.Main(m) }

// A project is a folder in memory, whose roots are the files named main*.
type project struct {
	sources  map[string]*source.Source // by name
	programs []*program.Program
}

func newProject(texts map[string]string) project {
	dir := files.Canonical("nowhere")
	p := project{sources: map[string]*source.Source{}}
	for name, text := range texts {
		p.sources[name] = source.New(filepath.Join(dir, name), dir, syntax.Parse(text))
	}
	load := func(path string) (*source.Source, error) {
		if src := p.sources[filepath.Base(path)]; src != nil {
			return src, nil
		}
		return nil, files.ErrMissing
	}
	for _, name := range slices.Sorted(maps.Keys(texts)) {
		if strings.HasPrefix(name, "main") {
			built, _ := program.Build(context.Background(), p.sources[name], load)
			p.programs = append(p.programs, built)
		}
	}
	return p
}

func (p project) Importers(path string) (paths []string) {
	for _, q := range p.programs {
		if root := q.Root.Source.Path; root != path && sourcesOf(q)[path] != nil {
			paths = append(paths, root)
		}
	}
	return paths
}

func (p project) Program(_ context.Context, path string) (*program.Program, error) {
	for _, q := range p.programs {
		if q.Root.Source.Path == path {
			return q, nil
		}
	}
	return nil, files.ErrMissing
}

func (project) ReadDir(string) []fs.DirEntry { return nil }

// document returns a file as part of the first program that runs it.
func (p project) document(name string) Document {
	src := p.sources[name]
	first := slices.IndexFunc(p.programs, func(q *program.Program) bool { return sourcesOf(q)[src.Path] != nil })
	return NewDocument(ParsedFile{Source: src}, p.programs[first], p)
}

// statements draws a few lines that bind, shadow and use a handful of names.
func statements(t *rapid.T, serial *int) string {
	forms := []string{
		"P = @f=N", "P = P ⋅ @g←N", "P = P ∪ P ⋅ @f=V ⋅ @h←N", "V = N", "V = 1", "check P ≡ P ⋅ @g=V", "print @f ∈ 0..V",
		"for V ∈ 0..2 do P = P ∪ @f=V ⋅ @h←N", "for V in 1..0 do check P ≡ @g=V",
		"for V ∈ 0..1 do for V ∈ V..1 do check @f=V ≡ @g=V", "for V = 0..1 do V = V",
		"field @e : {x, y, w}", "field @d : {y, z, x}", "field @b : {x, y, w}", "V = M", "V = (V + M)", "s = {M, V..N}", "s = {M, M}",
		"check @e=M ⋅ @d←M ≡ @b ∉ {M, s}", "P = exists @e, @g (@d ∈ s ∪ @f=(M * V))", "for V ∈ M..(V + 1) do check @e=V ≡ @d=M",
		"P = rewrite(@h, {V, N})", "M = N",
	}
	var text strings.Builder
	for _, form := range rapid.SliceOfN(rapid.SampledFrom(forms), 2, 6).Draw(t, "forms") {
		for _, r := range form + "\n" {
			switch r {
			case 'P':
				text.WriteString(rapid.SampledFrom([]string{"p", "q", "in", "field"}).Draw(t, "policy"))
			case 'V':
				text.WriteString(rapid.SampledFrom([]string{"u", "v", "do"}).Draw(t, "value"))
			case 'M':
				text.WriteString(rapid.SampledFrom([]string{"x", "y", "w", "z"}).Draw(t, "member"))
			case 'N':
				*serial++
				fmt.Fprint(&text, *serial)
			default:
				text.WriteRune(r)
			}
		}
	}
	return text.String()
}

func drawProject(t *rapid.T) map[string]string {
	serial := 2
	texts := map[string]string{"lib.nkpl": statements(t, &serial)}
	for _, name := range []string{"main1.nkpl", "main2.nkpl"} {
		texts[name] = "field @e, @b : {x, y, w}\nfield @d : {y, z, x}\ns = {0}\np = δ\nq = δ⋅δ\nin = δ⋆\nfield = ⊥\nu = 0\nv = 1\ndo = 2\n" +
			statements(t, &serial) + "import \"lib.nkpl\"\n" + statements(t, &serial)
	}
	return texts
}

func drawWord(t *rapid.T, doc Document, wanted func(word) bool) word {
	var words []word
	doc.words(wholeFile, func(w word) bool {
		if wanted(w) {
			words = append(words, w)
		}
		return true
	})
	if len(words) == 0 {
		t.Skip("no such word")
	}
	return rapid.SampledFrom(words).Draw(t, "word")
}

func isName(w word) bool { return w.role != noName }
