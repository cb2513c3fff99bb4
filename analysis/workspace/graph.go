package workspace

import (
	"context"
	"slices"

	"nkpl/analysis/source"
)

// A graph is the index with the open documents in place of their files.
type graph struct {
	// files has the open documents, the one edited last first, and then the rest by path.
	files     []string
	importers map[string][]string
}

func (s *Snapshot) buildGraph() *graph {
	g, onDisk := &graph{importers: map[string][]string{}}, s.index.get()
	for _, doc := range s.Documents() {
		if s.overlays[doc.Path] == doc {
			g.files = append(g.files, doc.Path)
		}
	}
	for _, path := range onDisk.files {
		if s.overlays[path] == nil {
			g.files = append(g.files, path)
		}
	}
	seen := map[string]bool{}
	for queue := slices.Clone(g.files); len(queue) > 0; queue = queue[1:] {
		if path := queue[0]; !seen[path] {
			seen[path] = true
			for _, target := range s.importsOf(path, onDisk) {
				g.importers[target], queue = append(g.importers[target], path), append(queue, target)
			}
		}
	}
	return g
}

func (s *Snapshot) importsOf(path string, onDisk index) []string {
	doc := s.overlays[path]
	if imports, ok := onDisk.imports[path]; ok && doc == nil {
		return imports
	}
	if doc != nil && !doc.mayImport() {
		return nil
	}
	src, err := s.load(path)
	if err != nil {
		return nil
	}
	return src.Imports()
}

// Sources returns the open documents, the one edited last first, and then the other
// readable NKPL files in the folders, by path. It fails only if ctx ends.
func (s *Snapshot) Sources(ctx context.Context) (sources []*source.Source, err error) {
	for _, path := range s.graph().files {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if src, err := s.load(path); err == nil {
			sources = append(sources, src)
		}
	}
	return sources, nil
}

// importers returns the open documents and the files in the folders that import
// path, directly or not. They are in the order of [Snapshot.Sources].
func (s *Snapshot) importers(path string) []string {
	g := s.graph()
	reached := map[string]bool{}
	for queue := slices.Clone(g.importers[path]); len(queue) > 0; queue = queue[1:] {
		if next := queue[0]; !reached[next] && next != path {
			reached[next] = true
			queue = append(queue, g.importers[next]...)
		}
	}
	if len(reached) == 0 {
		return nil
	}
	return slices.DeleteFunc(slices.Clone(g.files), func(file string) bool { return !reached[file] })
}
