package workspace

import (
	"context"
	"io/fs"
	"os"

	"nkpl/analysis/ide"
	"nkpl/analysis/internal/program"
)

// IDE returns the document for navigation, completion and the like.
func (v *View) IDE() ide.Document {
	return ide.NewDocument(v.Document.Parsed(), v.program, project{v.snapshot})
}

// A project is a snapshot as an [ide.Project].
type project struct{ snapshot *Snapshot }

func (p project) Importers(path string) []string { return p.snapshot.importers(path) }

func (p project) Program(ctx context.Context, path string) (*program.Program, error) {
	root, err := p.snapshot.load(path)
	if err != nil {
		return nil, err
	}
	a, err := p.snapshot.analyse(ctx, root, root)
	if err != nil {
		return nil, err
	}
	return a.plan.Program, nil
}

func (project) ReadDir(dir string) []fs.DirEntry {
	entries, _ := os.ReadDir(dir) // A path that is half typed often leads nowhere.
	return entries
}
