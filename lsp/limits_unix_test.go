//go:build unix

package lsp

import (
	"fmt"
	"os"
	"syscall"
	"testing"

	"nkpl/internal/fakeeditor"
)

func TestImportOfAPipeOrDeviceIsRefused(t *testing.T) {
	e := newEditor(t, fakeeditor.Options{})
	if err := syscall.Mkfifo(e.Path("pipe.nkpl"), 0o600); err != nil {
		t.Fatal(err)
	}
	for _, path := range []string{"pipe.nkpl", os.DevNull} {
		// The unused name makes the server search the folder for importers, and the pipe
		// is in that folder.
		e.OpenText("a.nkpl", "spare = δ\n")
		e.expect("a.nkpl", "")
		e.SetText("a.nkpl", fmt.Sprintf("import %q\ncheck δ ≡ δ\n", path))
		wantAll(t, onlyError(t, e.expect("a.nkpl", "blocked"), "import-failed").Message, "not a regular file")
	}
}
