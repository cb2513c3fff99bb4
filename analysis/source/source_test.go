package source_test

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/iotest"

	"nkpl/analysis/source"
	"nkpl/syntax"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func TestResolveGivesOnePathForEverySpelling(t *testing.T) {
	dir := source.Canonical(t.TempDir())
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

func TestReadFileNamesTheCause(t *testing.T) {
	dir := t.TempDir()
	huge := filepath.Join(dir, "huge.nkpl")
	must(t, os.WriteFile(huge, nil, 0o644))
	must(t, os.Truncate(huge, syntax.MaxFileSize+1))
	for path, want := range map[string]string{
		filepath.Join(dir, "gone.nkpl"): "no such file",
		dir:                             "folder",
		os.DevNull:                      "not a regular file",
		huge:                            "larger than the limit",
	} {
		if _, err := source.ReadFile(path); err == nil || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), path) {
			t.Errorf("%s: got %v, want %q and no path", path, err, want)
		}
	}
}

func TestReadTakesMoreThanWasExpected(t *testing.T) {
	text := strings.Repeat("a = ⊤\n", 1000)
	if got, err := source.Read(iotest.HalfReader(strings.NewReader(text)), 0); got != text || err != nil {
		t.Errorf("read %d of %d bytes: %v", len(got), len(text), err)
	}
	broken := io.MultiReader(strings.NewReader(text), iotest.ErrReader(io.ErrClosedPipe))
	if _, err := source.Read(broken, 0); !errors.Is(err, io.ErrClosedPipe) {
		t.Errorf("a failed read gave %v", err)
	}
}

func TestDiskLoadsEachFileOnce(t *testing.T) {
	path := filepath.Join(source.Canonical(t.TempDir()), "a.nkpl")
	must(t, os.WriteFile(path, []byte(`import "a.nkpl"`), 0o644))
	var disk source.Disk
	first, err := disk.Load(path)
	must(t, err)
	must(t, os.Remove(path))
	if second, err := disk.Load(path); second != first {
		t.Errorf("the second load gave another source: %v", err)
	}
}
