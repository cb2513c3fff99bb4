package ide

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"nkpl/analysis/internal/program"
	"nkpl/analysis/source"
	"nkpl/syntax"
)

// FileEdits are the edits to one file, in order.
type FileEdits struct {
	Source *source.Source
	Edits  []syntax.Edit
}

// ErrNothingToRename is the error for a place that holds no name or field.
var ErrNothingToRename = errors.New("only names and fields can be renamed")

// PrepareRename returns the span of the name at offset, or that of the field
// there without its @.
func (d Document) PrepareRename(offset uint32) (syntax.Span, error) {
	w, ok := wordAt(d.File, offset)
	switch {
	case !ok || w.Kind == syntax.TokString:
		return syntax.Span{}, ErrNothingToRename
	case w.Kind == syntax.TokField:
		w.Start++
	case w.isUse():
		if _, targets := d.Definition(offset); len(targets) == 0 {
			return syntax.Span{}, fmt.Errorf("`%s` is not defined", w.In(d.text()))
		}
	}
	return w.Span, nil
}

// Rename returns the edits that rename the name or field at offset throughout
// the workspace. It fails, with the reason, unless every program is sure to
// keep its meaning.
func (d Document) Rename(ctx context.Context, offset uint32, name string) ([]FileEdits, error) {
	span, err := d.PrepareRename(offset)
	if err != nil {
		return nil, err
	}
	e, err := d.entityAt(ctx, offset, true)
	if err != nil {
		return nil, err
	}
	name = syntax.Canonical(strings.TrimSpace(name))
	if e.isField() {
		name = strings.TrimPrefix(name, "@")
	}
	switch {
	case name == syntax.Canonical(span.In(d.text())):
		return nil, nil
	case !syntax.IsFieldName(name):
		return nil, fmt.Errorf("%q is not a name: a name is a letter, and then letters, digits, `_` and primes", name)
	case !e.isField() && syntax.IsKeyword(name):
		return nil, fmt.Errorf("`%s` is a reserved word", name)
	}

	programs := e.affectedPrograms()
	if err := e.checkReadable(programs); err != nil {
		return nil, err
	}
	changes := e.edits(name)
	if e.isField() {
		err = checkFieldIsNew(programs, "@"+name)
	} else {
		err = e.checkCaptures(ctx, programs, changes, name)
	}
	if err != nil {
		return nil, err
	}
	return changes, nil
}

func (e *entity) affectedPrograms() []*program.Program {
	paths := e.paths()
	return slices.DeleteFunc(slices.Clone(e.programs), func(p *program.Program) bool {
		return !slices.ContainsFunc(p.Frames, func(f *program.Frame) bool { return slices.Contains(paths, f.Source.Path) })
	})
}

func (e *entity) edits(name string) []FileEdits {
	var changes []FileEdits
	for _, path := range e.paths() {
		file := FileEdits{Source: e.sources[path]}
		e.occurrences(path, wholeFile, func(o Occurrence) bool {
			if e.isField() {
				o.Span.Start++
			}
			file.Edits = append(file.Edits, syntax.Edit{Span: o.Span, Text: name})
			return true
		})
		changes = append(changes, file)
	}
	return changes
}

func lineOf(src *source.Source, offset uint32) string {
	return fmt.Sprintf("line %d of %s", src.Line(offset), src.Name())
}

func (e *entity) lineOf(at place) string { return lineOf(e.sources[at.path], e.stmt(at).Offset) }

// checkReadable fails if an error makes the meaning of a mention unknown, or may
// hide further mentions.
func (e *entity) checkReadable(programs []*program.Program) error {
	for _, path := range e.paths() {
		for _, index := range e.statements(path) {
			if at := (place{path: path, stmt: index}); e.stmt(at).Broken {
				return fmt.Errorf("the statement on %s mentions `%s` and has a syntax error; fix that first", e.lineOf(at), e.text)
			}
		}
	}
	for _, p := range programs {
		if where := firstUnread(p); where != "" {
			return fmt.Errorf("the error on %s hides a part of the program that may mention `%s`; fix that first", where, e.text)
		}
	}
	return nil
}

// firstUnread returns the line of an import that was not run to its end, or "".
func firstUnread(p *program.Program) string {
	for _, step := range p.Steps {
		if step.Kind == syntax.Import && (step.Imports == nil || step.Imports.Source.File.Refused != nil) || step.Broken && step.Doubts.MayBindAny {
			return lineOf(step.Source(), step.Offset)
		}
	}
	for _, problem := range p.Problems {
		if problem.Code == program.CodeLimit {
			return lineOf(problem.Frame.Source, problem.Span.Start)
		}
	}
	return ""
}

func checkFieldIsNew(programs []*program.Program, field string) (err error) {
	for _, p := range programs {
		eachFieldUse(p, field, func(site program.Site) {
			if err == nil {
				err = fmt.Errorf("the field `%s` is already used on %s, and the two would become one", field, lineOf(site.Source(), site.Offset))
			}
		})
	}
	return err
}
