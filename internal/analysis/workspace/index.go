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

	"nkpl/internal/analysis/source"
	"nkpl/internal/syntax"
)

// MaxFolderEntries bounds the files and folders looked at in one workspace
// folder. It is searched level by level, so it is the deepest that are left out.
const MaxFolderEntries = 100_000

// A Folder is a root of the workspace.
type Folder struct {
	// ID is the editor's name for the folder, and Path is canonical.
	ID, Path string
}

// An index has each NKPL file in the folders, with the paths that it imports.
type index map[string][]string

func (x index) equal(other index) bool { return maps.EqualFunc(x, other, slices.Equal) }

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
	files, result := map[string]scanned{}, index{}
	for _, folder := range folders {
		for _, path := range findFiles(folder.Path) {
			f := s.files[path]
			if stamp, trusted := stampOf(path); !f.trusted || stamp != f.stamp {
				f = scanned{stamp, trusted, readImports(path)}
			}
			files[path] = f
			result[path] = resolveAll(&source.Source{Dir: filepath.Dir(path)}, f.imports)
		}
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
			case entry.IsDir() || filepath.Ext(name) != ".nkpl":
			case entry.Type()&fs.ModeSymlink != 0:
				paths = append(paths, source.Canonical(filepath.Join(queue[0], name)))
			default:
				paths = append(paths, filepath.Join(queue[0], name))
			}
		}
	}
	return paths
}

func readImports(path string) []string {
	text, err := source.ReadFile(path)
	// Routing tables are large and import nothing, so most text is never parsed.
	if err != nil || !strings.Contains(text, "import") {
		return nil
	}
	return importsIn(syntax.Parse(text))
}

func importsIn(file *syntax.File) (names []string) {
	for _, stmt := range file.Stmts {
		if stmt.Kind == syntax.Import && !stmt.Broken {
			names = append(names, stmt.Name)
		}
	}
	return names
}

func resolveAll(from *source.Source, names []string) (paths []string) {
	for _, name := range names {
		if path, err := from.Resolve(name); err == nil {
			paths = append(paths, path)
		}
	}
	return paths
}

// A graph is the index with the open documents in place of their files.
type graph struct {
	// files has the open documents, the one edited last first, and then the rest by path.
	files     []string
	importers map[string][]string
}

func (s *Snapshot) buildGraph() *graph {
	g := &graph{importers: map[string][]string{}}
	imports := index{}
	add := func(path string, imported []string) {
		if _, ok := imports[path]; !ok {
			imports[path] = imported
			g.files = append(g.files, path)
			for _, target := range imported {
				g.importers[target] = append(g.importers[target], path)
			}
		}
	}
	for _, doc := range s.Documents() {
		var imported []string
		if strings.Contains(doc.Text.Content, "import") {
			imported = resolveAll(doc.Source(), importsIn(doc.Source().File))
		}
		add(doc.Path, imported)
	}
	onDisk := s.index.get()
	for _, path := range slices.Sorted(maps.Keys(onDisk)) {
		add(path, onDisk[path])
	}
	// A chain of imports may pass through files outside the folders.
	known := len(g.files)
	for i := 0; i < len(g.files); i++ {
		for _, path := range imports[g.files[i]] {
			if _, ok := imports[path]; !ok {
				add(path, s.importsOutside(path))
			}
		}
	}
	g.files = g.files[:known]
	return g
}

func (s *Snapshot) importsOutside(path string) []string {
	src, err := s.Load(path)
	if err != nil {
		return nil
	}
	return resolveAll(src, importsIn(src.File))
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
