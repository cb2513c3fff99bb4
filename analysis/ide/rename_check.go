package ide

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"

	"nkpl/analysis/internal/program"
	"nkpl/analysis/source"
	"nkpl/internal/files"
	"nkpl/syntax"
)

// checkCaptures builds the programs again with the edits made. It fails unless each
// use of the old name and of the new one refers to the same bindings as before, and no
// error is new.
func (e *entity) checkCaptures(ctx context.Context, programs []*program.Program, changes []FileEdits, name string) error {
	edited := maps.Clone(e.sources)
	for _, file := range changes {
		old := file.Source
		edited[old.Path] = source.New(old.Path, old.Dir, syntax.Reparse(old.File, syntax.Apply(old.File.Text, file.Edits)))
		if !readsAlike(old.File, edited[old.Path].File) {
			return fmt.Errorf("with `%s`, %s would be read differently", name, old.Name())
		}
	}
	load := func(path string) (*source.Source, error) {
		if src := edited[path]; src != nil {
			return src, nil
		}
		return nil, files.ErrMissing
	}
	for _, before := range programs {
		after, err := program.Build(ctx, edited[before.Root.Source.Path], load)
		if err != nil {
			return err
		}
		if err := cmp.Or(e.compareUses(before, after, name), checkNoNewErrors(before, after, name)); err != nil {
			return err
		}
	}
	return nil
}

// readsAlike reports whether two files have the same trees, whatever their names.
func readsAlike(a, b *syntax.File) bool {
	sameOp := func(x, y syntax.Node) bool { return x.Op() == y.Op() && x.Arity() == y.Arity() }
	sameValueOp := func(x, y syntax.ValueNode) bool { return x.Op == y.Op }
	return slices.EqualFunc(a.Stmts, b.Stmts, func(x, y syntax.Placed) bool {
		return x.Kind == y.Kind && x.Broken == y.Broken && len(x.Loops) == len(y.Loops) &&
			slices.EqualFunc(x.Nodes, y.Nodes, sameOp) && slices.EqualFunc(x.ValueNodes, y.ValueNodes, sameValueOp)
	})
}

// compareUses fails unless each use of the old name and of the new one has the same
// bindings in both programs.
func (e *entity) compareUses(before, after *program.Program, name string) error {
	_, kept := bindingsOfUses(after, e.text)
	_, named := bindingsOfUses(after, name)
	for _, text := range []string{e.text, name} {
		places, bindings := bindingsOfUses(before, text)
		for _, use := range places {
			was, is, newText := bindings[use], named[use], name
			if text == e.text && !e.mentions[mention{use, false}] {
				is, newText = kept[use], text
			}
			if slices.Equal(was, is) {
				continue
			}
			if i := slices.IndexFunc(is, func(at place) bool { return at != nowhere && !slices.Contains(was, at) }); i >= 0 {
				return fmt.Errorf("`%s` on %s would then mean the `%s` bound on %s", text, e.lineOf(use), newText, e.lineOf(is[i]))
			}
			return fmt.Errorf("with `%s`, the statement on %s would change its meaning", name, e.lineOf(use))
		}
	}
	return nil
}

// bindingsOfUses returns the places that use a name, in order, and where the name is
// bound in each of their runs.
func bindingsOfUses(p *program.Program, name string) (places []place, bound map[place][]place) {
	bound = map[place][]place{}
	eachUse(p, name, func(use place, binding *program.Binding) {
		if bound[use] == nil {
			places = append(places, use)
		}
		bound[use] = append(bound[use], boundAt(binding))
	})
	return places, bound
}

// checkNoNewErrors fails if a step can run before the edits, and not after them.
func checkNoNewErrors(before, after *program.Program, name string) error {
	for i, step := range before.Steps {
		if !step.Blocked && (i >= len(after.Steps) || after.Steps[i].Blocked) {
			return fmt.Errorf("with `%s`, the statement on %s would have an error", name, lineOf(step.Source(), step.Offset))
		}
	}
	return nil
}
