package ide

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"nkpl/analysis/internal/core"
	"nkpl/analysis/internal/program"
	"nkpl/syntax"
)

// meaning lists what each step of each program means, whatever its names are.
func (p project) meaning() []string {
	var steps []string
	for _, built := range p.programs {
		for _, step := range built.Steps {
			meaning := fmt.Sprint(step.Source().Name(), step.Index, step.Blocked)
			for _, node := range step.Nodes {
				switch op := node.Op(); {
				case step.Blocked:
				case op.HasValues():
					meaning += fmt.Sprint(" ", step.Set(node))
				case op == core.Name && step.Refs[node.Value()].Kind == program.Policy:
					meaning += fmt.Sprint(" step ", step.Refs[node.Value()].Step.Order)
				case op == core.Name:
					meaning += fmt.Sprint(" ", step.Refs[node.Value()].Set())
				}
			}
			steps = append(steps, meaning)
		}
	}
	return steps
}

func eachOf[T any](p project, describe func(*program.Step) T) []T {
	var all []T
	for _, built := range p.programs {
		for _, step := range built.Steps {
			all = append(all, describe(step))
		}
	}
	return all
}

func key(step *program.Step) program.Key { return step.Key }

// numbering tells which of a statement's names are spelt alike.
func numbering(step *program.Step) string {
	numbers := fmt.Sprint(len(step.Names))
	for _, node := range step.Nodes {
		numbers += fmt.Sprint(" ", node.Shape())
	}
	return numbers
}

func applyTo(texts map[string]string, files []FileEdits) map[string]string {
	edited := maps.Clone(texts)
	for _, file := range files {
		edited[file.Source.Name()] = syntax.Apply(file.Source.File.Text, file.Edits)
	}
	return edited
}

func TestRenameKeepsMeaning(t *testing.T) {
	accepted, keyed, refused := 0, 0, 0
	rapid.Check(t, func(t *rapid.T) {
		texts := drawProject(t)
		before := newProject(texts)
		doc := before.document(rapid.SampledFrom([]string{"lib.nkpl", "main1.nkpl"}).Draw(t, "file"))
		at := drawWord(t, doc, isName).Start
		for _, name := range []string{"fresh", "p", "q", "in", "u", "v", "do", "x", "w", "z", "rewrite"} {
			files, err := doc.Rename(context.Background(), at, name)
			if err != nil && name == "fresh" {
				t.Fatalf("an unused name was refused: %v", err)
			} else if err != nil {
				refused++
				continue
			}
			accepted++
			edited := applyTo(texts, files)
			if got := edited[doc.Name()]; !strings.Contains(got, name) {
				t.Fatalf("renaming to %s left:\n%s", name, got)
			}
			after := newProject(edited)
			if !slices.Equal(before.meaning(), after.meaning()) {
				t.Fatalf("renaming to %s changed the meaning:\n%s", name, cmp.Diff(texts, edited))
			}
			// A key depends on which of a statement's names are spelt alike. So it
			// changes if a loop's header and body used one name, and now use two.
			if slices.Equal(eachOf(before, numbering), eachOf(after, numbering)) {
				keyed++
				if !slices.Equal(eachOf(before, key), eachOf(after, key)) {
					t.Fatalf("renaming to %s changed a verdict's key:\n%s", name, cmp.Diff(texts, edited))
				}
			}
		}
	})
	if keyed <= accepted/2 || refused == 0 {
		t.Errorf("%d renames were refused and %d accepted, %d with their keys compared", refused, accepted, keyed)
	}
}

// fieldPattern lists a program's mentions of fields, numbered as they first appear.
func fieldPattern(p *program.Program) (pattern []int) {
	var fields []string
	eachStep(p, func(step *program.Step) {
		for _, field := range step.Fields {
			if !slices.Contains(fields, field) {
				fields = append(fields, field)
			}
			pattern = append(pattern, slices.Index(fields, field))
		}
	})
	return pattern
}

func TestRenameKeepsFieldsApart(t *testing.T) {
	merges := 0
	rapid.Check(t, func(t *rapid.T) {
		texts := drawProject(t)
		before := newProject(texts)
		doc := before.document(rapid.SampledFrom([]string{"lib.nkpl", "main1.nkpl"}).Draw(t, "file"))
		at := drawWord(t, doc, func(w word) bool { return w.Kind == syntax.TokField }).Start
		for _, name := range []string{"fresh", "check", "f", "g", "h"} {
			files, err := doc.Rename(context.Background(), at, name)
			if err != nil && len(name) > 1 {
				t.Fatalf("an unused field was refused: %v", err)
			} else if err != nil {
				merges++
				continue
			}
			edited := applyTo(texts, files)
			if got := edited[doc.Name()]; !strings.Contains(got, "@"+name) {
				t.Fatalf("renaming to @%s left:\n%s", name, got)
			}
			for i, after := range newProject(edited).programs {
				if !slices.Equal(fieldPattern(before.programs[i]), fieldPattern(after)) {
					t.Fatalf("renaming to @%s split or merged fields:\n%s", name, cmp.Diff(texts, edited))
				}
			}
		}
	})
	if merges == 0 {
		t.Error("no rename was refused")
	}
}

func TestReferencesAreTheSameFromEach(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p := newProject(drawProject(t))
		references := func(doc Document, offset uint32) map[Location]bool {
			found, _, err := doc.References(context.Background(), offset, true)
			if err != nil {
				t.Fatal(err)
			}
			set := map[Location]bool{}
			for _, location := range found {
				set[location] = true
			}
			return set
		}
		doc := p.document("lib.nkpl")
		name := drawWord(t, doc, isName)
		want := references(doc, name.Start)
		_, targets := doc.Definition(name.Start)
		if len(targets) == 0 || !want[targets[0].Location] || !want[Location{doc.Source, name.Span}] {
			t.Fatalf("the references %v lack the name or its definitions %v", want, targets)
		}
		for from := range want {
			if got := references(p.document(from.Source.Name()), from.Span.Start); !maps.Equal(got, want) {
				t.Fatalf("from %v: got %v, want %v", from, got, want)
			}
		}
	})
}
