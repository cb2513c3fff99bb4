package workspace

import (
	"context"
	"slices"
	"sync"

	"nkpl/analysis/compile"
	"nkpl/analysis/program"
	"nkpl/analysis/source"
	"nkpl/internal/files"
	"nkpl/syntax"
)

// A View is a document as part of a program: its own, or its importer's if it
// uses names that it does not bind. It is immutable.
type View struct {
	Snapshot *Snapshot
	Document *Document
	Source   *source.Source
	Program  *program.Program
	Plan     *compile.Plan
	// Frame is the first run of the document: the root, unless an importer is.
	Frame *program.Frame

	analysis *analysis
	layout   func() *layout
}

// View returns the view of a document. It fails only if ctx ends.
func (s *Snapshot) View(ctx context.Context, doc *Document) (*View, error) {
	return s.views.get(ctx, doc, func() (*View, error) {
		src := doc.Source()
		a, err := s.inContext(ctx, src)
		if err != nil {
			return nil, err
		}
		p := a.plan.Program
		v := &View{Snapshot: s, Document: doc, Source: src, Program: p, Plan: a.plan, Frame: frameOf(p, src), analysis: a}
		v.layout = sync.OnceValue(v.layOut)
		return v, nil
	})
}

// DocumentAt returns the document at a canonical path, open or not. One that is
// not open has no ID and no tree.
func (s *Snapshot) DocumentAt(path string) (*Document, error) {
	if doc := s.overlays[path]; doc != nil {
		return doc, nil
	}
	src, err := s.Load(path)
	if err != nil {
		return nil, err
	}
	return s.unopened.get(context.Background(), src, func() (*Document, error) {
		return &Document{Path: path, Text: Text{Content: src.File.Text}, Mapper: src.Mapper, source: func() *source.Source { return src }}, nil
	})
}

// IsImported reports whether another file imports the document.
func (v *View) IsImported() bool { return len(v.Snapshot.Importers(v.Source.Path)) > 0 }

// Steps returns the runs of the document's statement with an index, in order.
// For a loop with no iteration, it returns the statement's idle step.
func (v *View) Steps(index int) []*program.Step { return v.layout().steps[index] }

// Checks returns each check statement of the document, and of what it imports.
func (v *View) Checks() []*Check { return v.layout().checks }

// A Check is a check statement with all its runs, as a document sees it.
type Check struct {
	program.Site
	// Runs has a step for each loop iteration, and each time that its file is imported.
	Runs []*program.Step
	// Anchor is the document's statement that stands for the check: the check
	// itself, or the import that leads to it.
	Anchor program.Site
	// isSkipped means that a limit ended the program before the statement.
	isSkipped bool
}

// IsImported reports whether the check is in another file than the document.
func (c *Check) IsImported() bool { return c.Anchor.Kind == syntax.Import }

type layout struct {
	steps  [][]*program.Step
	checks []*Check
	// anchors has the document's first import that leads to each other file.
	anchors map[*source.Source]program.Site
}

func (v *View) layOut() *layout {
	stmts := v.Source.File.Stmts
	l := &layout{steps: make([][]*program.Step, len(stmts)), anchors: map[*source.Source]program.Site{}}
	via := map[*program.Frame]program.Site{}
	for _, frame := range v.Program.Frames[1:] {
		anchor, ok := frame.Importer.Site, true
		if anchor.Source() != v.Source {
			anchor, ok = via[anchor.Frame]
		}
		if ok {
			via[frame] = anchor
			if _, ok := l.anchors[frame.Source]; !ok {
				l.anchors[frame.Source] = anchor
			}
		}
	}

	type importedCheck struct {
		source        *source.Source
		index, anchor int
	}
	imported := map[importedCheck]*Check{}
	for i, step := range v.Program.Steps {
		if step.Source() == v.Source {
			if l.steps[step.Index] == nil {
				l.steps[step.Index] = v.Program.Steps[i : i+1 : i+1]
			} else {
				l.steps[step.Index] = append(l.steps[step.Index], step)
			}
		} else if step.Kind != syntax.Check {
			continue
		} else if anchor, ok := via[step.Frame]; ok {
			id := importedCheck{step.Source(), step.Index, anchor.Index}
			if imported[id] == nil {
				imported[id] = &Check{Site: step.Site, Anchor: anchor}
				l.checks = append(l.checks, imported[id])
			}
			imported[id].Runs = append(imported[id].Runs, step)
		}
	}

	runs := slices.Clone(l.steps)
	for _, step := range v.Program.NeverRun {
		if step.Source() == v.Source && l.steps[step.Index] == nil {
			l.steps[step.Index] = []*program.Step{step}
		}
	}
	for index, stmt := range stmts {
		if stmt.Kind == syntax.Check {
			site := v.Frame.Site(index)
			l.checks = append(l.checks, &Check{Site: site, Runs: runs[index], Anchor: site, isSkipped: l.steps[index] == nil})
		}
	}
	if len(imported) > 0 {
		slices.SortStableFunc(l.checks, func(a, b *Check) int { return a.Anchor.Index - b.Anchor.Index })
	}
	return l
}

// ChecksAt returns the checks whose anchor is on the line of an offset.
func (v *View) ChecksAt(offset uint32) (checks []*Check) {
	line := v.Source.Mapper.Line(v.Source.Mapper.Position(offset, syntax.UTF8).Line)
	for _, check := range v.Checks() {
		if span := check.Anchor.Span(); span.Start <= line.End && line.Start <= span.End {
			checks = append(checks, check)
		}
	}
	return checks
}

func (v *View) reads(path string) bool {
	_, ok := v.analysis.files[path]
	return ok || v.analysis.root.Path == path
}

// isSaved reports whether the program is the one that is on disk.
func (v *View) isSaved() bool {
	for _, doc := range v.Snapshot.Documents() {
		if !v.reads(doc.Path) {
			continue
		}
		if doc.dir == "" {
			return false
		}
		if text, err := files.ReadFile(doc.Path); err != nil || text != doc.Text.Content {
			return false
		}
	}
	return true
}
