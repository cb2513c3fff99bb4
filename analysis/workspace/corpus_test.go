package workspace

import (
	"cmp"
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"nkpl/analysis/internal/verdict"
	"nkpl/internal/files"
	"nkpl/internal/testenv"
	"nkpl/syntax"
)

// One workspace opens every program in turn, so each runs with the caches that the
// others have left.
func TestCorpusInOneWorkspace(t *testing.T) {
	corpus := files.Canonical(testenv.Corpus(t))
	table, err := files.ReadFile(filepath.Join(corpus, "expected.tsv"))
	rows := strings.Split(strings.TrimSpace(table), "\n")[1:]
	if len(rows) == 0 {
		t.Fatalf("the corpus lists no program (%v)", err)
	}
	w, settled := open(t, OnChange, verdict.Decide, "")
	for _, row := range rows {
		name, want, _ := strings.Cut(row, "\t")
		path := filepath.Join(corpus, name)
		text, err := files.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		w.Open("a", path, 1, Text{Content: text})
		settled()
		view, checks, failing := viewOf(t, w), 0, ""
		for _, step := range view.program.Steps {
			if step.Kind != syntax.Check {
				continue
			}
			checks++
			if _, status := view.verdictOf(step); status == Failed {
				failing += fmt.Sprint(",", checks)
			} else if status != Passed {
				t.Errorf("%s: check %d is %v", name, checks, status)
			}
		}
		if got := fmt.Sprint(checks, "\t", cmp.Or(strings.TrimPrefix(failing, ","), "-")); got != want {
			t.Errorf("%s: got %q, not %q", name, got, want)
		}
	}
}
