package main

import (
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"
	_ "unsafe" // for go:linkname

	"nkpl/engine"
)

// findWitness is how a verdict asks the engine for a counter-example. Its package is
// internal to analysis, and nothing that users can reach should let them replace it.
//
//go:linkname findWitness nkpl/analysis/internal/encoding.FindWitness
var findWitness func(*engine.Store, []engine.Field, engine.Term) *engine.Witness

// spoilWitnesses makes the engine's counter-examples wrong if they end with the value 7.
func spoilWitnesses(t *testing.T) {
	original := findWitness
	t.Cleanup(func() { findWitness = original })
	findWitness = func(s *engine.Store, fields []engine.Field, term engine.Term) *engine.Witness {
		w := original(s, fields, term)
		if w != nil && w.Trace[0][0] == 7 {
			w.Trace[0][0] = -1
		}
		return w
	}
}

func runApart(stdin io.Reader, args ...string) (stdout, stderr string, status exitStatus) {
	var out, errs strings.Builder
	root := newRootCommand()
	root.SetArgs(args)
	root.SetIn(stdin)
	root.SetOut(&out)
	root.SetErr(&errs)
	status = execute(root)
	return out.String(), errs.String(), status
}

func TestAWrongCounterexampleIsLoud(t *testing.T) {
	spoilWitnesses(t)
	// The undefined name alone would give status 2, and the last check 1.
	const program = "check @a←7 ≡ ⊥\ncheck missing ≡ ⊥\ncheck @a←1 ≡ ⊥\n"
	for format, want := range map[string]string{
		"text": `<stdin>:1:1: error: internal error: [..]; this is a bug in nkpl [internal-error]
...
<stdin>:1:1: check unknown: internal error: [..]
...
3 checks: 1 failed, 1 unknown, 1 blocked; 2 errors`,
		"json": `{"kind":"error","file":"<stdin>","line":1,"column":1,"code":"internal-error","message":"[..]a bug in nkpl"}
{"kind":"check","file":"<stdin>","line":1,"column":1,"status":"unknown","message":"[..]internal error[..]"}
...`,
		"github": `::error file=<stdin>,line=1,[..]title=internal-error::[..]a bug in nkpl
::warning file=<stdin>,line=1,[..]title=check-unknown::[..]
...`,
		"sarif": `[..]"executionSuccessful":false,[..]{"id":"internal-error"},"level":"error"[..]"ruleId":"check-unknown"[..]`,
	} {
		stdout, stderr, status := runApart(strings.NewReader(program), "check", "--format", format, "-")
		if status != exitInternal || !matches(want, stdout) || !matches("nkpl: internal error: [..]\nThis is a bug in nkpl [..]\n...\n[..]internal/verdict.[..]\n...", stderr) {
			t.Errorf("%s: status %d\n%s\n%s", format, status, stdout, stderr)
		}
	}
}

// Workers explain only the first failure of a check in a loop. Any other that is shown
// is explained while it is being written.
func TestAWrongCounterexampleFoundLateIsNoFailure(t *testing.T) {
	spoilWitnesses(t)
	for _, format := range []string{"text", "github"} {
		// The second check parts the runs of the first, so that each of them is shown.
		t.Chdir(t.TempDir())
		writeFile(t, "a.nkpl", "check @a←i ≡ ⊥\ncheck @b←1 ≡ ⊥\n")
		stdout, _, status := runApart(strings.NewReader(`for i ∈ 0..7 do import "a.nkpl"`), "check", "--format", format, "-")
		if status != exitInternal || strings.Contains(stdout, "1:1: check failed for i=7") || !strings.Contains(stdout, "16 checks: 15 failed, 1 unknown") {
			t.Errorf("%s: status %d\n%s", format, status, stdout)
		}
	}
}

func TestAnInternalErrorInALoopIsReportedOnce(t *testing.T) {
	spoilWitnesses(t)
	stdout, stderr, _ := runApart(strings.NewReader("for i ∈ 1..50 do check @a←7 ≡ ⊥"), "check", "-")
	if strings.Count(stderr, "This is a bug") != 1 || !strings.HasSuffix(stdout, "50 checks: 50 unknown; 1 error\n") {
		t.Errorf("%s\n%s", stdout, stderr)
	}
}

type panickingReader struct{}

func (panickingReader) Read([]byte) (int, error) { panic("on purpose\x1b") }

func TestAPanicInAnyCommandIsLoud(t *testing.T) {
	for line, want := range map[string]string{
		"check -":                 "<stdin>: error: internal error: [..]\n\nstopped by a bug in nkpl; so far, no checks; 1 error",
		"run --json -":            `{"kind":"error","file":"<stdin>","line":1,"column":1,"code":"internal-error",[..]}`,
		"check --format github -": "::error [..]title=internal-error::[..]\nstopped by a bug[..]",
		"check --format sarif -":  `[..]"executionSuccessful":false[..]}`,
		"fmt":                     "",
		"gen graphml -":           "",
	} {
		stdout, stderr, status := runApart(panickingReader{}, strings.Fields(line)...)
		wantStderr := fmt.Sprintf("nkpl: internal error: on purpose\\x1b\nThis is a bug in nkpl %s.[..]\n...\n[..]panickingReader.Read[..]\n...", version())
		if status != exitInternal || !matches(want, stdout) || !matches(wantStderr, stderr) || slices.Contains([]byte(stdout+stderr), 0x1b) {
			t.Errorf("%s: status %d\n%s\n%s", line, status, stdout, stderr)
		}
	}
}
