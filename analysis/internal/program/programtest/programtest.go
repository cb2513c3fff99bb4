// Package programtest builds programs from texts in memory.
package programtest

import (
	"context"
	"path/filepath"

	"golang.org/x/tools/txtar"

	"nkpl/analysis/internal/program"
	"nkpl/analysis/source"
	"nkpl/internal/files"
	"nkpl/syntax"
)

// Build runs text as main.nkpl. Files to import follow it, as in a txtar archive.
func Build(text string) *program.Program {
	dir := files.Canonical(filepath.FromSlash("/in memory"))
	parse := func(name string, data []byte) *source.Source {
		path := filepath.Join(dir, name)
		return source.New(path, filepath.Dir(path), syntax.Parse(string(data)))
	}
	archive := txtar.Parse([]byte(text))
	root := parse("main.nkpl", archive.Comment)
	loaded := map[string]*source.Source{root.Path: root}
	for _, file := range archive.Files {
		src := parse(file.Name, file.Data)
		loaded[src.Path] = src
	}
	p, _ := program.Build(context.Background(), root, func(path string) (*source.Source, error) {
		if src, ok := loaded[path]; ok {
			return src, nil
		}
		return nil, files.ErrMissing
	})
	return p
}

// Checks returns the steps that are checks.
func Checks(p *program.Program) []*program.Step {
	var checks []*program.Step
	for _, step := range p.Steps {
		if step.Kind == syntax.Check {
			checks = append(checks, step)
		}
	}
	return checks
}
