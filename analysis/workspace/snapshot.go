package workspace

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"sync"

	"nkpl/analysis/compile"
	"nkpl/analysis/describe"
	"nkpl/analysis/internal/lint"
	"nkpl/analysis/program"
	"nkpl/analysis/source"
)

// inputs are all that a snapshot depends on, apart from the files on disk.
type inputs struct {
	documents map[string]*Document
	folders   []Folder
	index     *lazyIndex
	settings  Settings
	compiler  *compile.Compiler
}

// A Snapshot is the workspace at one moment. It reads a file when that is first
// needed, and gives the same text from then on. It is safe for concurrent use.
type Snapshot struct {
	inputs
	workspace *Workspace
	overlays  map[string]*Document
	graph     func() *graph

	files    memo[string, file]
	analyses memo[analysisKey, *analysis]
	views    memo[*Document, *View]
	unopened memo[*source.Source, *Document]
}

func (w *Workspace) newSnapshot(in inputs) *Snapshot {
	s := &Snapshot{inputs: in, workspace: w, overlays: make(map[string]*Document, len(in.documents))}
	// Links let an editor open one file twice. Importers get the buffer edited last.
	for _, doc := range in.documents {
		if other := s.overlays[doc.Path]; other == nil || other.edited < doc.edited {
			s.overlays[doc.Path] = doc
		}
	}
	s.graph = sync.OnceValue(s.buildGraph)
	return s
}

// Document returns the open document with an ID, or nil.
func (s *Snapshot) Document(id string) *Document { return s.documents[id] }

// Overlay returns the open document that stands for a path, or nil.
func (s *Snapshot) Overlay(path string) *Document { return s.overlays[path] }

// Documents returns the open documents, the one edited last first.
func (s *Snapshot) Documents() []*Document {
	return slices.SortedFunc(maps.Values(s.documents), func(a, b *Document) int { return cmp.Compare(b.edited, a.edited) })
}

// Folders returns the roots of the workspace.
func (s *Snapshot) Folders() []Folder { return s.folders }

// ReportOptions are those with which to explain this snapshot's verdicts.
func (s *Snapshot) ReportOptions() describe.Options {
	return describe.Options{Limits: s.compiler.Options(), TimeoutSetting: s.settings.TimeoutName, MemorySetting: s.settings.MemoryName}
}

// Load returns the open document or else the file at a canonical path.
func (s *Snapshot) Load(path string) (*source.Source, error) {
	if doc := s.overlays[path]; doc != nil {
		return doc.Source(), nil
	}
	f, _ := s.files.get(context.Background(), path, func() (file, error) { return s.workspace.disk.load(path), nil })
	return f.source, f.err
}

// Program returns the program whose root is the file at a canonical path.
func (s *Snapshot) Program(ctx context.Context, path string) (*program.Program, error) {
	root, err := s.Load(path)
	if err != nil {
		return nil, err
	}
	a, err := s.analyse(ctx, root, root)
	if err != nil {
		return nil, err
	}
	return a.plan.Program, nil
}

// An analysis is a program, and all that was read to build it. Any snapshot in
// which those reads give the same results may use it.
type analysis struct {
	root  *source.Source
	plan  *compile.Plan
	files map[string]file
	links map[link]string

	warnings, unused func() []program.Problem
}

// A link is a path as an import spells it. Where it leads can change on disk.
type link struct{ dir, name string }

func (l link) resolve() string {
	path, _ := (&source.Source{Dir: l.dir}).Resolve(l.name) // An error depends on l alone.
	return path
}

func (a *analysis) resolvesAlike() bool {
	for l, path := range a.links {
		if l.resolve() != path {
			return false
		}
	}
	return true
}

type analysisKey struct{ root, preferred *source.Source }

// analyse returns the analysis of root, in which preferred stands for its path.
func (s *Snapshot) analyse(ctx context.Context, root, preferred *source.Source) (*analysis, error) {
	key := analysisKey{root: root}
	if usual, _ := s.Load(preferred.Path); usual != preferred {
		key.preferred = preferred
	}
	load := func(path string) (f file) {
		if path == preferred.Path {
			return file{source: preferred}
		}
		f.source, f.err = s.Load(path)
		return f
	}
	return s.analyses.get(ctx, key, func() (*analysis, error) {
		if last := s.workspace.analyses.get(root.Path); last != nil && last.root == root && last.holds(s, load) {
			return last, nil
		}
		a, err := s.build(ctx, root, load)
		if err != nil {
			return nil, err
		}
		return s.workspace.analyses.update(root.Path, func(*analysis) *analysis { return a }), nil
	})
}

func (a *analysis) holds(s *Snapshot, load func(string) file) bool {
	for path, f := range a.files {
		if !f.equal(load(path)) {
			return false
		}
	}
	return a.plan.Compiler == s.compiler && a.resolvesAlike()
}

func (s *Snapshot) build(ctx context.Context, root *source.Source, load func(string) file) (*analysis, error) {
	a := &analysis{root: root, files: map[string]file{}, links: map[link]string{}}
	// The links are noted before the program follows them, so that one which
	// changes in between looks changed at the next poll.
	enter := func(src *source.Source) {
		for _, name := range source.ImportNames(src.File) {
			l := link{src.Dir, name}
			if _, ok := a.links[l]; !ok {
				a.links[l] = l.resolve()
				s.prefetch(a.links[l], load)
			}
		}
	}
	enter(root)
	p, err := program.Build(ctx, root, func(path string) (*source.Source, error) {
		f, ok := a.files[path]
		if !ok {
			f = load(path)
			if a.files[path] = f; f.source != nil {
				enter(f.source)
			}
		}
		return f.source, f.err
	})
	if err != nil {
		return nil, err
	}
	a.plan = s.compiler.Plan(p)
	a.warnings = sync.OnceValue(func() []program.Problem { return lint.Warnings(p) })
	a.unused = sync.OnceValue(func() []program.Problem { return lint.Unused(p) })
	return a, nil
}

// prefetch starts on a file that has never been read, so that large imports are
// parsed side by side.
func (s *Snapshot) prefetch(path string, load func(string) file) {
	disk := s.workspace.disk
	if path == "" || s.overlays[path] != nil || disk.files.get(path) != nil {
		return
	}
	go func() {
		disk.prefetchers <- struct{}{}
		defer func() { <-disk.prefetchers }()
		load(path)
	}()
}
