package workspace

import (
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"sync/atomic"

	"nkpl/analysis/source"
	"nkpl/internal/files"
)

// MaxFolderEntries bounds the files and folders looked at in one workspace
// folder. It is searched level by level, so it is the deepest that are left out.
const MaxFolderEntries = 100_000

// A Folder is a root of the workspace.
type Folder struct {
	// ID is the editor's name for the folder, and Path is canonical.
	ID, Path string
}

type index struct {
	// files are the NKPL files in the folders, in order.
	files []string
	// imports has what they import, and what those files do, wherever they are.
	imports map[string][]string
}

func (x index) equal(other index) bool {
	return slices.Equal(x.files, other.files) && maps.EqualFunc(x.imports, other.imports, slices.Equal)
}

type lazyIndex struct {
	get    func() index
	isUsed atomic.Bool
}

// A scanner makes indexes, and reads only the files that have changed.
type scanner struct {
	mu    sync.Mutex
	files map[string]scanned
}

type scanned struct {
	stamp   stamp
	trusted bool
	imports []string // as written
}

func (s *scanner) lazily(folders []Folder) *lazyIndex {
	lazy := new(lazyIndex)
	lazy.get = sync.OnceValue(func() index {
		defer lazy.isUsed.Store(true)
		return s.scan(folders)
	})
	return lazy
}

func (s *scanner) scan(folders []Folder) index {
	s.mu.Lock()
	defer s.mu.Unlock()
	files, result := map[string]scanned{}, index{imports: map[string][]string{}}
	for _, folder := range folders {
		result.files = append(result.files, findFiles(folder.Path)...)
	}
	result.files = slices.Compact(slices.Sorted(slices.Values(result.files)))
	for queue := slices.Clone(result.files); len(queue) > 0; queue = queue[1:] {
		path := queue[0]
		if _, ok := files[path]; ok {
			continue
		}
		f := s.files[path]
		if stamp, trusted := stampOf(path); !f.trusted || stamp != f.stamp {
			f = scanned{stamp, trusted, readImports(path)}
		}
		files[path], result.imports[path] = f, (&source.Source{Dir: filepath.Dir(path)}).ResolveAll(f.imports)
		queue = append(queue, result.imports[path]...)
	}
	s.files = files
	return result
}

// findFiles returns canonical paths. It follows no link to a folder.
func findFiles(root string) (paths []string) {
	seen := 0
	for queue := []string{root}; len(queue) > 0 && seen < MaxFolderEntries; queue = queue[1:] {
		entries, _ := os.ReadDir(queue[0]) // What cannot be read imports nothing.
		seen += len(entries)
		for _, entry := range entries {
			switch name := entry.Name(); {
			case entry.IsDir() && name[0] != '.' && name != "node_modules":
				queue = append(queue, filepath.Join(queue[0], name))
			case entry.IsDir() || !files.IsProgramName(name):
			case entry.Type()&fs.ModeSymlink != 0:
				paths = append(paths, files.Canonical(filepath.Join(queue[0], name)))
			default:
				paths = append(paths, filepath.Join(queue[0], name))
			}
		}
	}
	return paths
}

func readImports(path string) []string {
	text, err := files.ReadFile(path)
	if err != nil || !mayImport(text) {
		return nil
	}
	return source.ImportNames(new(reparser).parse(Text{Content: text}))
}

// mayImport spares most text a parse: routing tables are large, and import nothing.
func mayImport(text string) bool { return strings.Contains(text, "import") }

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
	src, err := s.Load(path)
	if err != nil {
		return nil
	}
	return src.Imports()
}

// Files returns the paths of the open documents, the one edited last first, and
// then those of the other NKPL files in the folders, in order.
func (s *Snapshot) Files() []string { return slices.Clone(s.graph().files) }

// Importers returns those of the Files that import path, directly or not.
func (s *Snapshot) Importers(path string) []string {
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
	return slices.DeleteFunc(s.Files(), func(file string) bool { return !reached[file] })
}
