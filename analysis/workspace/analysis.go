package workspace

import (
	"context"
	"sync"

	"nkpl/analysis/internal/compile"
	"nkpl/analysis/internal/lint"
	"nkpl/analysis/internal/program"
	"nkpl/analysis/source"
)

// An analysis is a program, with a record of all that was read to build it. A later
// snapshot reuses it if the same reads give the same results.
type analysis struct {
	root  *source.Source
	plan  *compile.Plan
	files map[string]file
	links map[link]string

	warnings, unused func() []program.Problem
}

// A link is a path as an import spells it. The file that it leads to can change
// without any text changing, when a symbolic link is pointed elsewhere.
type link struct{ dir, name string }

func (l link) resolve() string {
	path, _ := (&source.Source{Dir: l.dir}).Resolve(l.name) // An error depends only on l, so it cannot change.
	return path
}

func (a *analysis) linksAreUnchanged() bool {
	for l, path := range a.links {
		if l.resolve() != path {
			return false
		}
	}
	return true
}

type analysisKey struct{ root, preferred *source.Source }

// analyse returns the analysis of root. An import of preferred's path gets preferred,
// even if the snapshot has another buffer for that file.
func (s *Snapshot) analyse(ctx context.Context, root, preferred *source.Source) (*analysis, error) {
	key := analysisKey{root: root}
	if usual, _ := s.load(preferred.Path); usual != preferred {
		key.preferred = preferred
	}
	load := func(path string) (f file) {
		if path == preferred.Path {
			return file{source: preferred}
		}
		f.source, f.err = s.load(path)
		return f
	}
	return s.analyses.get(ctx, key, func() (*analysis, error) {
		if last := s.workspace.analyses.get(root.Path); last != nil && last.root == root && last.isValidIn(s, load) {
			return last, nil
		}
		a, err := s.build(ctx, root, load)
		if err != nil {
			return nil, err
		}
		return s.workspace.analyses.update(root.Path, func(*analysis) *analysis { return a }), nil
	})
}

func (a *analysis) isValidIn(s *Snapshot, load func(string) file) bool {
	for path, f := range a.files {
		if !f.equal(load(path)) {
			return false
		}
	}
	return a.plan.Compiler == s.compiler && a.linksAreUnchanged()
}

func (s *Snapshot) build(ctx context.Context, root *source.Source, load func(string) file) (*analysis, error) {
	a := &analysis{root: root, files: map[string]file{}, links: map[link]string{}}
	// Record each link before the program follows it. If the link changes between
	// the two, the next poll then sees a difference.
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

// prefetch starts to load a file that has never been read, so that large imports
// are parsed in parallel.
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
