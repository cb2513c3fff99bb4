package ide

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"nkpl/analysis/internal/core"
	"nkpl/analysis/internal/program"
	"nkpl/analysis/source"
	"nkpl/syntax"
)

// An entity is the set of mentions that a rename must change together.
//
// For a name, that is a binding and its uses. If one of those uses refers to another
// binding in some iteration of a loop, or under another importer, then that binding
// and its uses belong to the entity too. So does a member of an enumeration in each
// declaration that lists the same names.
//
// For a field, it is every mention in a program. Two programs that share a file which
// mentions the field have one entity for it.
type entity struct {
	text     string // with the @, for a field
	mentions map[mention]bool
	programs []*program.Program
	sources  map[string]*source.Source // of the programs, by path
	links    map[mention]map[mention]bool
}

// A mention stands for all uses of the name in one place, or for its binding there.
type mention struct {
	place
	binds bool
}

func (e *entity) isField() bool { return strings.HasPrefix(e.text, "@") }

// entityAt returns the entity of the name or field at offset, or nil. Unless
// searchImporters is set, it looks only in the document's program, and cannot fail.
func (d Document) entityAt(ctx context.Context, offset uint32, searchImporters bool) (*entity, error) {
	w, ok := wordAt(d.File, offset)
	if !ok || w.Kind == syntax.TokString {
		return nil, nil
	}
	start := d.mentionAt(w)
	e := &entity{
		text:     w.name(d.text()),
		mentions: map[mention]bool{start: true},
		sources:  map[string]*source.Source{d.Path: d.Source},
		links:    map[mention]map[mention]bool{},
	}
	e.include(d.program)
	if w.isUse() && len(e.links[start]) == 0 { // All of a file's uses of an undefined name belong together.
		eachUse(d.program, e.text, func(use place, binding *program.Binding) {
			if use.path == d.Path && binding == nil {
				e.link(start, mention{place: use})
			}
		})
	}
	asked := map[string]bool{}
	for {
		e.addLinked()
		paths := slices.DeleteFunc(e.paths(), func(path string) bool { return asked[path] })
		if !searchImporters || len(paths) == 0 {
			return e, nil
		}
		for _, path := range paths {
			asked[path] = true
			programs, err := d.programsWith(ctx, path)
			if err != nil {
				return nil, err
			}
			for _, p := range programs {
				if err := cmp.Or(ctx.Err(), e.checkSameTexts(p)); err != nil {
					return nil, err
				}
				e.include(p)
			}
		}
	}
}

func (d ParsedFile) mentionAt(w word) mention {
	index, _ := d.File.StmtAt(w.Start)
	at := place{path: d.Path, stmt: index}
	if w.Kind == syntax.TokName {
		at.part, at.field = partAt(d.File.Stmts[index], w.Start), fieldName(d.text(), w.field)
	}
	return mention{at, w.binds()}
}

// checkSameTexts fails if p has a different text for some file than the programs
// included so far. That happens when an editor holds a file in two buffers, one of
// them opened through a link.
func (e *entity) checkSameTexts(p *program.Program) error {
	for path, src := range sourcesOf(p) {
		if known := e.sources[path]; known != nil && known.File.Text != src.File.Text {
			return fmt.Errorf("%s is open in two buffers that differ; close one first", src.Name())
		}
	}
	return nil
}

// include adds a program, and links the mentions that belong together in it.
func (e *entity) include(p *program.Program) {
	root := p.Root.Source.Path
	if slices.ContainsFunc(e.programs, func(q *program.Program) bool { return q.Root.Source.Path == root }) {
		return
	}
	e.programs = append(e.programs, p)
	for path, src := range sourcesOf(p) {
		e.sources[path] = cmp.Or(e.sources[path], src)
	}
	if e.isField() {
		var first mention
		eachFieldUse(p, e.text, func(site program.Site) {
			use := mention{place: placeOf(site, 0)}
			if first.place == nowhere {
				first = use
			}
			e.link(first, use)
		})
		return
	}
	for _, declared := range enumerationsWith(p, e.text) {
		for _, again := range declared[1:] {
			e.link(mention{boundAt(declared[0]), true}, mention{boundAt(again), true})
		}
	}
	var last [2]place // The iterations of a loop mostly repeat the same pair.
	eachUse(p, e.text, func(use place, binding *program.Binding) {
		bound := boundAt(binding)
		if last == [2]place{use, bound} {
			return
		}
		last = [2]place{use, bound}
		if bound != nowhere {
			e.link(mention{use, false}, mention{bound, true})
		}
		// In `for … do all = all ∪ x`, both mentions of `all` are one variable, even
		// if the loop runs once or never.
		stmt := e.stmt(use)
		if use.part > 0 && use.part == len(stmt.Loops) && stmt.Kind == syntax.Bind && stmt.Name == e.text {
			e.link(mention{use, false}, mention{place{path: use.path, stmt: use.stmt, part: use.part}, true})
		}
	})
}

// eachFieldUse reports the statements that mention a field, given with its @.
func eachFieldUse(p *program.Program, field string, visit func(program.Site)) {
	var last *core.Stmt
	eachStep(p, func(step *program.Step) {
		if step.Stmt == last {
			return
		}
		last = step.Stmt
		found := slices.Contains(step.Fields, field[1:])
		if file := step.Source().File; step.Broken && mayHold(step.Span().In(file.Text), field) {
			scanWords(file, step.Span(), func(w word) bool {
				found = w.name(file.Text) == field
				return !found
			})
		}
		if found {
			visit(step.Site)
		}
	})
}

func (e *entity) link(a, b mention) {
	for _, pair := range [...][2]mention{{a, b}, {b, a}} {
		if e.links[pair[0]] == nil {
			e.links[pair[0]] = map[mention]bool{}
		}
		e.links[pair[0]][pair[1]] = true
	}
}

// addLinked adds everything that is linked to one of the mentions, directly or not.
func (e *entity) addLinked() {
	for queue := slices.Collect(maps.Keys(e.mentions)); len(queue) > 0; queue = queue[1:] {
		for next := range e.links[queue[0]] {
			if !e.mentions[next] {
				e.mentions[next] = true
				queue = append(queue, next)
			}
		}
	}
}

func (e *entity) stmt(at place) syntax.Placed { return e.sources[at.path].File.Stmts[at.stmt] }

// paths returns the files that hold mentions, sorted.
func (e *entity) paths() []string {
	paths := map[string]bool{}
	for m := range e.mentions {
		paths[m.path] = true
	}
	return slices.Sorted(maps.Keys(paths))
}

// statements returns the indexes of a file's statements that hold mentions, sorted.
func (e *entity) statements(path string) []int {
	var indexes []int
	for m := range e.mentions {
		if m.path == path {
			indexes = append(indexes, m.stmt)
		}
	}
	slices.Sort(indexes)
	return slices.Compact(indexes)
}

// An Occurrence is one mention of a name or field.
type Occurrence struct {
	Location
	// Writes is set where a name is bound, or a field is assigned.
	Writes bool
}

func (d ParsedFile) occurrence(w word) Occurrence {
	assigned := w.Kind == syntax.TokField && syntax.NextToken(d.text(), w.End).Kind == syntax.TokAssign
	return Occurrence{Location{d.Source, w.Span}, w.binds() || assigned}
}

// occurrences yields the entity's mentions within a span of one file, in order. It
// returns false if yield stopped it.
func (e *entity) occurrences(path string, within syntax.Span, yield func(Occurrence) bool) bool {
	doc, more := ParsedFile{Source: e.sources[path]}, true
	for _, index := range e.statements(path) {
		span := doc.File.Stmts[index].Span()
		span = syntax.Span{Start: max(span.Start, within.Start), End: min(span.End, within.End)}
		if span.Start > span.End {
			continue
		}
		scanWords(doc.File, span, func(w word) bool {
			if w.name(doc.text()) != e.text || w.isContextualKeyword() {
				return true
			}
			if e.mentions[doc.mentionAt(w)] {
				more = yield(doc.occurrence(w))
			}
			return more
		})
		if !more {
			return false
		}
	}
	return true
}
