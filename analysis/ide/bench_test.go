package ide

import (
	"path/filepath"
	"strings"
	"testing"

	"nkpl/analysis/internal/program"
	"nkpl/analysis/source"
	"nkpl/internal/files"
	"nkpl/internal/testenv"
	"nkpl/syntax"
)

// BenchmarkRoutingTable asks each question in the middle of Kdl's one-line
// routing table, as it is and with a rule half typed.
func BenchmarkRoutingTable(b *testing.B) {
	var disk program.Disk
	load := func(name string) *source.Source {
		src, err := disk.Load(files.Canonical(filepath.Join(testenv.Corpus(b), "katch", name)))
		if err != nil {
			b.Fatal(err)
		}
		return src
	}
	root, table := load("fig10/Kdl_reachability.nkpl"), load("networks/topologyzoo/Kdl_routing.nkpl")
	text := table.File.Text
	at := len(text)/2 + strings.Index(text[len(text)/2:], "@dst=N")
	for _, state := range []struct{ name, typed string }{{"valid", ""}, {"broken", "@dst=N1⋅⋅"}} {
		src := source.New(table.Path, table.Dir, syntax.Parse(text[:at]+state.typed+text[at:]))
		built, _ := program.Build(b.Context(), root, func(path string) (*source.Source, error) {
			if path == src.Path {
				return src, nil
			}
			return disk.Load(path)
		})
		doc, field, name := NewDocument(ParsedFile{Source: src}, built, project{}), uint32(at+1), uint32(at+len("@dst="))
		run := func(question string, ask func()) {
			b.Run(state.name+"/"+question, func(b *testing.B) {
				for b.Loop() {
					ask()
				}
			})
		}
		run("definition", func() { doc.Definition(name) })
		run("highlights", func() { doc.Highlights(b.Context(), name) })
		run("references", func() { _, _, _ = doc.References(b.Context(), name, true) })
		run("rename", func() { _, _ = doc.Rename(b.Context(), name, "fresh") })
		run("rename-field", func() { _, _ = doc.Rename(b.Context(), field, "fresh") })
		run("complete", func() { doc.Complete(b.Context(), name) })
		run("tokens", func() { doc.Tokens(wholeFile) })
		run("symbols", func() { doc.Symbols() })
		run("folds", func() { doc.Folds() })
		run("selections", func() { doc.Selections(name) })
	}
}
