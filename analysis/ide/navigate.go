package ide

import (
	"context"
	"math"
	"slices"
	"sort"

	"nkpl/analysis/internal/program"
	"nkpl/analysis/source"
	"nkpl/syntax"
)

var wholeFile = syntax.Span{End: math.MaxUint32}

// A Target is a definition. Its Location is that of the name, within Statement.
type Target struct {
	Location
	Statement syntax.Span
}

// Definition returns the name, field or import path at offset, and where it leads. A
// name has several targets if it means different bindings in different
// iterations of a loop, or each time that its file is imported. So has a name in
// several enumerations, unless it meets the field of one.
func (d Document) Definition(offset uint32) (origin syntax.Span, targets []Target) {
	w, ok := wordAt(d.File, offset)
	if !ok {
		return origin, nil
	}
	switch at := d.mentionAt(w); {
	case at.binds:
		targets = []Target{{Location{d.Source, w.Span}, d.File.Stmts[at.stmt].Span()}}
	case w.Kind == syntax.TokField:
		if declared := d.program.Declaration(fieldName(d.text(), w.Span)); declared != nil && !declared.IsInferred {
			targets = []Target{targetAt(declared.Site, declared.Span)}
		}
	case w.isUse():
		seen := map[place]bool{nowhere: true}
		eachUse(d.program, w.name(d.text()), func(use place, binding *program.Binding) {
			if use == at.place && !seen[boundAt(binding)] {
				seen[boundAt(binding)] = true
				targets = append(targets, targetAt(binding.Site, binding.NameSpan))
			}
		})
	case w.Kind == syntax.TokString:
		if step := d.firstSteps()[at.stmt]; step != nil && step.Imports != nil {
			targets = []Target{{Location: Location{Source: step.Imports.Source}}}
		}
	}
	return w.Span, targets
}

func sourcesOf(p *program.Program) map[string]*source.Source {
	sources := map[string]*source.Source{}
	for _, frame := range p.Frames {
		sources[frame.Source.Path] = frame.Source
	}
	return sources
}

// targetAt takes a span that counts from the statement's start.
func targetAt(site program.Site, name syntax.Span) Target {
	return Target{Location{site.Source(), name.Shift(site.Offset)}, site.Span()}
}

// References returns the mentions of the name or field at offset, those in the
// document first. It also reports whether a limit left any out.
func (d Document) References(ctx context.Context, offset uint32, withBindings bool) (found []Location, truncated bool, err error) {
	e, err := d.entityAt(ctx, offset, true)
	if e == nil {
		return nil, false, err
	}
	others := slices.DeleteFunc(e.paths(), func(path string) bool { return path == d.Path })
	room := maxLineBytes
	for _, path := range append([]string{d.Path}, others...) {
		// Even if a long line cuts one file's list short, the next file's may fit.
		truncated = !e.occurrences(path, wholeFile, func(o Occurrence) bool {
			if o.Writes && !withBindings && !e.isField() {
				return true
			}
			length := lineLength(o.Source, o.Span.Start)
			if len(found) == maxReferences || length > room {
				return false
			}
			found, room = append(found, o.Location), room-length
			return true
		}) || truncated
		if err := ctx.Err(); err != nil {
			return nil, false, err
		}
	}
	return found, truncated, nil
}

// Highlights returns the document's mentions of the name or field at offset. It
// leaves out those too far from offset to be on the screen.
func (d Document) Highlights(ctx context.Context, offset uint32) []Occurrence {
	const radius = 64 << 10
	var found []Occurrence
	add := func(o Occurrence) bool {
		found = append(found, o)
		return true
	}
	// Within one file, all mentions of a field are the same field.
	if field, _ := wordAt(d.File, offset); field.Kind == syntax.TokField {
		name := field.name(d.text())
		scanWords(d.File, d.around(offset, radius), func(w word) bool {
			return w.name(d.text()) != name || add(d.occurrence(w))
		})
	} else if e, _ := d.entityAt(ctx, offset, false); e != nil {
		e.occurrences(d.Path, d.around(offset, radius), add)
	}
	if most := max(1, maxLineBytes/max(1, lineLength(d.Source, offset))); len(found) > most {
		cursor := sort.Search(len(found), func(i int) bool { return found[i].Span.End >= offset })
		first := min(max(0, cursor-most/2), len(found)-most)
		return found[first : first+most]
	}
	return found
}
