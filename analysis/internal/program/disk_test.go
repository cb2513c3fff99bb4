package program_test

import (
	"os"
	"path/filepath"
	"testing"

	"nkpl/analysis/internal/program"
	"nkpl/internal/files"
)

func TestDiskLoadsEachFileOnce(t *testing.T) {
	path := filepath.Join(files.Canonical(t.TempDir()), "a.nkpl")
	if err := os.WriteFile(path, []byte(`import "a.nkpl"`), 0o644); err != nil {
		t.Fatal(err)
	}
	var disk program.Disk
	first, err := disk.Load(path)
	if err != nil {
		t.Fatal(err)
	}
	if err := os.Remove(path); err != nil {
		t.Fatal(err)
	}
	if second, err := disk.Load(path); second != first {
		t.Errorf("the second load gave another source: %v", err)
	}
}
