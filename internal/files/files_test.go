package files_test

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/iotest"

	"nkpl/internal/files"
	"nkpl/syntax"
)

func TestReadFileNamesTheCause(t *testing.T) {
	dir := t.TempDir()
	huge := filepath.Join(dir, "huge.nkpl")
	if err := os.WriteFile(huge, nil, 0o644); err != nil {
		t.Fatal(err)
	}
	if err := os.Truncate(huge, syntax.MaxFileSize+1); err != nil {
		t.Fatal(err)
	}
	for path, want := range map[string]string{
		filepath.Join(dir, "gone.nkpl"): "no such file",
		dir:                             "folder",
		os.DevNull:                      "not a regular file",
		huge:                            "larger than the limit",
	} {
		if _, err := files.ReadFile(path); err == nil || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), path) {
			t.Errorf("%s: got %v, want %q and no path", path, err, want)
		}
	}
}

func TestReadTakesMoreThanWasExpected(t *testing.T) {
	text := strings.Repeat("a = ⊤\n", 1000)
	if got, err := files.Read(iotest.HalfReader(strings.NewReader(text)), 0); got != text || err != nil {
		t.Errorf("read %d of %d bytes: %v", len(got), len(text), err)
	}
	broken := io.MultiReader(strings.NewReader(text), iotest.ErrReader(io.ErrClosedPipe))
	if _, err := files.Read(broken, 0); !errors.Is(err, io.ErrClosedPipe) {
		t.Errorf("a failed read gave %v", err)
	}
}
