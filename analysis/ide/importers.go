package ide

import (
	"context"
	"slices"

	"nkpl/analysis/internal/program"
)

// programsWith returns programs that between them run the file at path and every
// file that imports it. It tries the files with the fewest importers first, which
// are the roots unless imports form a cycle.
func (d Document) programsWith(ctx context.Context, path string) ([]*program.Program, error) {
	paths, depth := append(d.project.Importers(path), path), map[string]int{}
	for _, path := range paths {
		depth[path] = len(d.project.Importers(path))
	}
	slices.SortStableFunc(paths, func(a, b string) int { return depth[a] - depth[b] })
	var programs []*program.Program
	isRun := map[string]bool{}
	for _, path := range paths {
		if isRun[path] {
			continue
		}
		p, err := d.project.Program(ctx, path)
		if ctx.Err() != nil {
			return nil, ctx.Err()
		} else if err != nil { // A file that cannot be read any more imports nothing.
			continue
		}
		programs = append(programs, p)
		for _, frame := range p.Frames {
			isRun[frame.Source.Path] = true
		}
	}
	return programs, nil
}

// widestProgram returns an importer's program if there is one, even when the
// document uses none of its names yet. The first such name can then be completed too.
func (d Document) widestProgram(ctx context.Context) *program.Program {
	if d.program.Root.Source != d.Source {
		return d.program
	}
	for _, path := range d.project.Importers(d.Path) {
		p, err := d.project.Program(ctx, path)
		if err == nil && slices.ContainsFunc(p.Frames, func(frame *program.Frame) bool { return frame.Source == d.Source }) {
			return p
		}
	}
	return d.program
}
