// Package testenv holds what the tests of all packages need from their surroundings.
package testenv

import (
	"flag"
	"os"
	"path/filepath"
	"testing"
)

// Main runs a package's tests with a fixed seed for rapid, so that a run can be
// repeated. The flag -rapid.seed still overrides it.
func Main(m *testing.M) {
	for name, value := range map[string]string{"rapid.seed": "1", "rapid.nofailfile": "true"} {
		if f := flag.Lookup(name); f != nil {
			if err := f.Value.Set(value); err != nil {
				panic(err)
			}
		}
	}
	os.Exit(m.Run())
}

// Corpus returns the folder that NKPL_CORPUS names, and skips the test if there is none.
func Corpus(t testing.TB) string {
	t.Helper()
	dir := os.Getenv("NKPL_CORPUS")
	if dir == "" {
		t.Skip("NKPL_CORPUS is not set")
	}
	if !filepath.IsAbs(dir) {
		t.Fatalf("NKPL_CORPUS must be an absolute path, not %q: each package's tests run in its own folder", dir)
	}
	return dir
}
