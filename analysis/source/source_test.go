package source_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"nkpl/analysis/source"
	"nkpl/internal/files"
	"nkpl/syntax"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func TestResolveGivesOnePathForEverySpelling(t *testing.T) {
	dir := files.Canonical(t.TempDir())
	must(t, os.MkdirAll(filepath.Join(dir, "real", "deep"), 0o755))
	must(t, os.WriteFile(filepath.Join(dir, "real", "a.nkpl"), nil, 0o644))
	must(t, os.Symlink(filepath.Join("real", "deep"), filepath.Join(dir, "link")))
	importer := source.New(filepath.Join(dir, "main.nkpl"), dir, syntax.Parse(""))
	for spelling, want := range map[string]string{
		"real/a.nkpl":                     "real/a.nkpl",
		"./real//deep/../a.nkpl":          "real/a.nkpl",
		"link/../a.nkpl":                  "real/a.nkpl",
		"link/not/yet.nkpl":               "real/deep/not/yet.nkpl",
		filepath.Join(dir, "real/a.nkpl"): "real/a.nkpl",
	} {
		if got, err := importer.Resolve(spelling); err != nil || got != filepath.Join(dir, want) {
			t.Errorf("%s resolves to %s, %v; want %s", spelling, got, err, want)
		}
	}
}

func TestUnsavedTextHasNoRelativeImports(t *testing.T) {
	_, err := source.New("untitled:1", "", syntax.Parse("")).Resolve("a.nkpl")
	if err == nil || !strings.Contains(err.Error(), "not saved") {
		t.Errorf("got %v", err)
	}
}
