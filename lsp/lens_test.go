package lsp

import (
	"fmt"
	"regexp"
	"strings"
	"testing"

	"go.lsp.dev/protocol"

	"nkpl/internal/fakeeditor"
)

func (e *editor) lenses(name string) (lenses []protocol.CodeLens) {
	e.t.Helper()
	e.Call(protocol.MethodTextDocumentCodeLens, &protocol.CodeLensParams{TextDocument: e.Document(name)}, &lenses)
	return lenses
}

var elapsedText = regexp.MustCompile(`<?[\d.]+ m?s\b`)

func TestLensesAndHints(t *testing.T) {
	e := newEditor(t, fakeeditor.Options{Settings: noTimeout, Files: fileTexts{"lib.nkpl": endless + "check δ ≡ δ\ncheck δ ≢ ⊤\n"}})
	rows := [][3]string{
		{`import "lib.nkpl"`, "✓ 2 checks passed in T", commandVerify},
		{"check ⊤ ≡ ⊤", "✓ passed in T", commandVerify},
		{"check ⊤ ≢ ⊥", "✓ passed in T · show trace", commandShowTrace},
		{"check ⊤ ≡ ⊥", "✗ failed in T · show trace", commandShowTrace},
		{"check x ≡ ⊥", "blocked by an error", commandVerify},
		{"for i ∈ 1..3 do check @a=i ≡ @a=1", "✗ 2 of 3 failed in T · show trace", commandShowTrace},
		{"for i ∈ 1..3 do check @a=i ≡ @a=i", "✓ 3 iterations passed in T", commandVerify},
		{"for i ∈ 3..1 do check ⊤ ≢ ⊤", "✓ passed: the loop is empty", commandVerify},
		{strings.TrimSpace(fakeeditor.SlowCheck(0)), "running · cancel", commandCancel},
	}
	text := ""
	for _, row := range rows {
		text += row[0] + " -- 𝒻\n"
	}
	e.OpenText("a.nkpl", text)
	e.AwaitStatuses("a.nkpl", "passed passed failed blocked failed passed passed running")
	e.engine.awaitRunning(1)
	e.Await("a.nkpl", func(*fakeeditor.State) bool { return strings.Count(fmt.Sprint(e.lenses("a.nkpl")), "cancel") == 2 })
	lenses := e.lenses("a.nkpl")
	var hints []protocol.InlayHint
	e.Call(protocol.MethodTextDocumentInlayHint,
		&protocol.InlayHintParams{TextDocument: e.Document("a.nkpl"), Range: protocol.Range{End: protocol.Position{Line: 99}}}, &hints)
	if len(lenses) != len(rows) || len(hints) != len(rows) {
		t.Fatalf("got %+v and %+v", lenses, hints)
	}
	for i, row := range rows {
		place, command := e.Range("a.nkpl", row[0]), lenses[i].Command
		if elapsedText.ReplaceAllString(command.Title, "T") != row[1] || command.Command != row[2] || lenses[i].Range.Start != place.Start {
			t.Errorf("%s has the lens %+v", row[0], lenses[i])
		}
		if label, _, _ := strings.Cut(command.Title, " · "); hints[i].Label != protocol.String(label) || hints[i].Position != place.End {
			t.Errorf("%s has the hint %+v", row[0], hints[i])
		}
	}
	e.AwaitMessage(protocol.MethodWorkspaceCodeLensRefresh, "")
	e.AwaitMessage(protocol.MethodWorkspaceInlayHintRefresh, "")

	for _, want := range []string{"unverified · verify", "running · cancel"} {
		last := e.lenses("a.nkpl")[len(rows)-1].Command
		e.Command(last.Command, last.Arguments[0], last.Arguments[1])
		if got := e.lenses("a.nkpl")[len(rows)-1].Command.Title; got != want {
			t.Errorf("after a click, the lens says %q, not %q", got, want)
		}
	}

	e.Call(protocol.MethodTextDocumentInlayHint,
		&protocol.InlayHintParams{TextDocument: e.Document("a.nkpl"), Range: e.Range("a.nkpl", rows[3][0])}, &hints)
	if len(hints) != 1 {
		t.Errorf("one line has the hints %+v", hints)
	}
}

func TestPastTheLimitFailedChecksKeepTheirLenses(t *testing.T) {
	e := newEditor(t, fakeeditor.Options{})
	e.OpenText("a.nkpl", strings.Repeat("check δ ≡ δ\n", maxLenses+10)+"check δ ≡ ⊥\n")
	e.Done("a.nkpl")
	lenses := e.lenses("a.nkpl")
	if len(lenses) != maxLenses {
		t.Fatalf("got %d lenses", len(lenses))
	}
	wantAll(t, lenses[maxLenses-1].Command.Title, "failed")
}
