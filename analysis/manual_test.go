package analysis_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"nkpl/internal/syntaxtest"
)

// The manual's program must build in a module of its own, by the manual's commands.
func TestManualFromAnotherModule(t *testing.T) {
	page := syntaxtest.ReadManual(t, filepath.Join("..", "docs", "go-api.md"))
	checkout, err := filepath.Abs("..")
	if err != nil {
		t.Fatal(err)
	}
	t.Chdir(t.TempDir())
	writeFile(t, "main.go", syntaxtest.Examples(t, page, "go")[0])
	var printed []byte
	for line := range strings.Lines(syntaxtest.Examples(t, page, "sh")[0]) {
		words := strings.Fields(line)
		for i, word := range words {
			words[i] = strings.Replace(word, "../nkpl", checkout, 1)
		}
		var stderr strings.Builder
		cmd := exec.CommandContext(t.Context(), words[0], words[1:]...)
		// Building this test has put all that the program needs in the module cache.
		cmd.Env, cmd.Stderr = append(os.Environ(), "GOPROXY=off", "GOSUMDB=off", "GOWORK=off", "GOFLAGS="), &stderr
		if printed, err = cmd.Output(); err != nil {
			t.Fatalf("%s%v\n%s", line, err, &stderr)
		}
	}
	if want := syntaxtest.Examples(t, page, "text")[0]; string(printed) != want {
		t.Errorf("the program prints\n%sand the manual has\n%s", printed, want)
	}
}
