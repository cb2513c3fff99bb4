package lsp

import (
	"context"
	"fmt"
	"reflect"
	"strings"
	"sync/atomic"
	"testing"

	"go.lsp.dev/protocol"

	"nkpl/analysis/workspace"
	"nkpl/internal/fakeeditor"
)

var (
	endless   = fakeeditor.Counter(60)
	noTimeout = map[string]any{"timeoutSeconds": 0}
)

// newBusyEditor has a.nkpl open, with a failed check and one that never ends.
func newBusyEditor(t *testing.T) *editor {
	e := newEditor(t, fakeeditor.Options{Settings: noTimeout, Files: fileTexts{"a.nkpl": endless + "check ⊤ ≡ ⊥\n" + fakeeditor.SlowCheck(0)}})
	e.Open("a.nkpl")
	e.AwaitStatuses("a.nkpl", "failed running")
	e.engine.awaitRunning(1)
	return e
}

func TestOnlyWhatChangesMeaningIsVerifiedAgain(t *testing.T) {
	e := newEditor(t, fakeeditor.Options{})
	e.OpenText("a.nkpl", "-- note\np = @a=1\nq = @b=1\ncheck p ≡ @a=1\ncheck p⋅q ≡ q⋅p\ncheck q ≡ ⊥\n")
	e.expect("a.nkpl", "passed passed failed")
	e.engine.expectDecided(3)
	for _, edit := range []struct {
		old, text, statuses string
		verified            int
	}{
		{"note", "a longer\n\n-- note", "passed passed failed", 0},
		{"p⋅q ≡", "p ; q  ==", "passed passed failed", 0},
		{"q ≡ ⊥", "q ≢ ⊥", "passed passed passed", 1},
		{"p = @a=1", "p = @a=2", "failed passed passed", 2},
		{"p = @a=2", "p = @a=", "blocked blocked passed", 0},
		{"p = @a=", "p = @a=1", "passed passed passed", 0},
	} {
		e.Replace("a.nkpl", edit.old, edit.text)
		e.expect("a.nkpl", edit.statuses)
		e.engine.expectDecided(edit.verified)
	}
}

func TestCommentDoesNotRestartASlowCheck(t *testing.T) {
	e := newBusyEditor(t)
	var starts atomic.Int32
	e.engine.update(func() {
		e.engine.wrap = func(ctx context.Context) context.Context { starts.Add(1); return ctx }
	})
	for range 5 {
		e.Replace("a.nkpl", "check", "-- a comment\ncheck ")
		e.AwaitStatuses("a.nkpl", "failed running")
	}
	if e.engine.awaitRunning(1); starts.Load() != 0 {
		t.Errorf("it started %d more times", starts.Load())
	}
}

func TestDiagnosticMovesAndNeverDisappears(t *testing.T) {
	e := newEditor(t, fakeeditor.Options{})
	e.OpenText("a.nkpl", "check @a=1 ≡ ⊥\n")
	e.expect("a.nkpl", "failed")
	start := len(e.Log())
	for i := range 50 {
		if e.Replace("a.nkpl", "check", "\ncheck"); i%2 == 0 {
			e.Done("a.nkpl")
		}
	}
	e.expect("a.nkpl", "failed")
	for _, m := range e.Log()[start:] {
		if s := m.State; s != nil && onlyError(t, s, "check-failed").Range.Start.Line != uint32(s.DiagnosticsVersion-1) {
			t.Errorf("version %d has %+v", s.DiagnosticsVersion, s.Diagnostics)
		}
	}
}

func TestAllAgreesAfterFastTyping(t *testing.T) {
	e := newEditor(t, fakeeditor.Options{Settings: noTimeout})
	e.OpenText("a.nkpl", endless+"$")
	// Partway through the typing, the last check is one that never ends.
	for _, key := range "p = @a=1\ncheck p ≡ @a=12\ncheck p ≢ ⊥\ncheck q ≡ p\ncheck ⊥ ⊑ count ⋅ ⊥" {
		e.Replace("a.nkpl", "$", string(key)+"$")
	}
	e.Replace("a.nkpl", "$", "")
	e.Replace("a.nkpl", "⊥ ⊑ count ⋅ ⊥", "count ≡ ⊥")
	e.Replace("a.nkpl", "count ≡ ⊥", "δ ≡ δ")
	s := e.Done("a.nkpl")
	lenses := e.lenses("a.nkpl")
	if s.Statuses() != "failed passed blocked passed" || s.DiagnosticsVersion != s.Version || len(s.Errors()) != 2 || len(lenses) != 4 {
		t.Fatalf("got %+v and the lenses %+v", s, lenses)
	}
	for i, check := range s.Checks {
		wantAll(t, lenses[i].Command.Title, check.Status)
	}
	e.engine.awaitRunning(0)
}

func TestDeletedCheckStops(t *testing.T) {
	e := newBusyEditor(t)
	e.Replace("a.nkpl", fakeeditor.SlowCheck(0), "")
	e.engine.awaitRunning(0)
	e.expect("a.nkpl", "failed")
}

func TestAWaitingTraceKeepsNoDeletedCheckRunning(t *testing.T) {
	e := newEditor(t, fakeeditor.Options{Settings: map[string]any{"verify": "manual", "timeoutSeconds": 0}})
	e.OpenText("a.nkpl", endless+fakeeditor.SlowCheck(0))
	e.expect("a.nkpl", "unverified")
	var trace traceResult
	at, replied := e.At("a.nkpl", "‸check"), make(chan error, 1)
	go func() { replied <- e.Try(methodTrace, at, &trace) }()
	e.AwaitStatuses("a.nkpl", "running")
	e.Replace("a.nkpl", fakeeditor.SlowCheck(0), "")
	e.engine.awaitRunning(0)
	if err := <-replied; err != nil || trace.Status != "unverified" {
		t.Errorf("the trace is %q: %v", trace.Status, err)
	}
}

// A pollCounter counts down each time that the engine polls it. At zero it calls
// onLast, and waits until it is cancelled.
type pollCounter struct {
	context.Context
	left   *atomic.Int32
	onLast func()
}

func (c pollCounter) Err() error {
	if c.left.Add(-1) == 0 {
		c.onLast()
		<-c.Done()
	}
	return c.Context.Err()
}

func TestCancelAtEveryPollingPoint(t *testing.T) {
	options := fakeeditor.Options{Dir: tempDir(t), Settings: noTimeout, Files: fileTexts{"a.nkpl": fakeeditor.Counter(7) + "check count ≡ count ⋅ @b1=0\n"}}
	cold := newEditor(t, options)
	cold.Open("a.nkpl")
	want := cold.expect("a.nkpl", "failed").Diagnostics

	for point := int32(1); ; point++ {
		e := newEditor(t, options)
		var left atomic.Int32
		left.Store(point)
		cancel := map[string]any{"command": commandCancel, "arguments": []any{e.URI("a.nkpl")}}
		e.engine.update(func() {
			e.engine.wrap = func(ctx context.Context) context.Context {
				return pollCounter{ctx, &left, func() { e.Conn.Start(protocol.MethodWorkspaceExecuteCommand, cancel) }}
			}
		})
		e.Open("a.nkpl")
		if e.Done("a.nkpl"); left.Load() > 0 {
			if point < 5 {
				t.Fatalf("the check has only %d polling points", point)
			}
			return
		}
		e.expect("a.nkpl", "unverified")
		e.engine.awaitRunning(0)
		e.Command(commandVerify, e.URI("a.nkpl"))
		if got := e.expect("a.nkpl", "failed").Diagnostics; !reflect.DeepEqual(got, want) {
			t.Fatalf("after a cancel at point %d:\n%+v\nnot\n%+v", point, got, want)
		}
		e.quit()
	}
}

func TestClosingMidCheckClearsAndNothingComesLate(t *testing.T) {
	e := newBusyEditor(t)
	e.OpenText("b.nkpl", "check δ ≡ δ\n")
	e.Close("never-opened.nkpl")
	e.Remove("a.nkpl")
	e.Replace("a.nkpl", "⊤", "δ")
	e.Close("a.nkpl")
	e.Sync()
	closed := len(e.Log())
	if s := e.Shown("a.nkpl"); len(s.Diagnostics) != 0 {
		t.Errorf("%+v is left", s.Diagnostics)
	}
	e.engine.awaitRunning(0)
	e.Replace("b.nkpl", "≡", "≢")
	e.expect("b.nkpl", "failed")
	for _, m := range e.Log()[closed:] {
		if m.State != nil && m.State.URI != string(e.URI("b.nkpl")) {
			t.Errorf("%s came late: %s", m.Method, m.Params)
		}
	}
}

func TestDeletingAnImportMidCheckStopsIt(t *testing.T) {
	e := newEditor(t, fakeeditor.Options{Settings: noTimeout, Files: fileTexts{"lib.nkpl": endless}})
	e.OpenText("a.nkpl", "import \"lib.nkpl\"\n"+fakeeditor.SlowCheck(0))
	e.AwaitStatuses("a.nkpl", "running")
	e.Remove("lib.nkpl")
	e.AwaitStatuses("a.nkpl", "blocked")
	e.engine.awaitRunning(0)
}

func TestSlowChecksHoldUpNoOthers(t *testing.T) {
	e := newEditor(t, fakeeditor.Options{Settings: noTimeout})
	text := endless + "for i ∈ 100..999 do check @id=i ⋅ count ≢ ⊥\n"
	for i := range workspace.MaxRunning() {
		text += fakeeditor.SlowCheck(i)
	}
	e.OpenText("a.nkpl", text+"check @a=1 ≡ ⊥\n")
	e.Await("a.nkpl", func(s *fakeeditor.State) bool { return strings.HasSuffix(s.Statuses(), " failed") })
	e.Replace("a.nkpl", "@a=1 ≡", "@a=1 ≢")
	e.Await("a.nkpl", func(s *fakeeditor.State) bool { return strings.HasSuffix(s.Statuses(), " passed") })
	e.OpenText("b.nkpl", "check δ ≡ δ\n")
	e.AwaitStatuses("b.nkpl", "passed")
	if e.Shown("a.nkpl").Done {
		t.Error("the slow checks have ended")
	}
}

func TestProgressIsShownAndCancels(t *testing.T) {
	e := newBusyEditor(t)
	var begin progressParams
	if err := protocol.Unmarshal(e.AwaitMessage("$/progress", `"begin"`).Params, &begin); err != nil {
		t.Fatal(err)
	}
	if v := begin.Value; !v.Cancellable || v.Title != "Verifying a.nkpl" || v.Message != "1 of 2 checks" || *v.Percentage != 50 {
		t.Errorf("got %+v", v)
	}
	e.AwaitMessage(protocol.MethodWindowWorkDoneProgressCreate, fmt.Sprint(begin.Token))
	e.Conn.Notify(protocol.MethodWindowWorkDoneProgressCancel, &progressParams{Token: begin.Token})
	e.AwaitMessage("$/progress", `"end"`)
	e.engine.awaitRunning(0)
	e.Replace("a.nkpl", "check", "-- This does not start it again.\ncheck")
	e.expect("a.nkpl", "failed unverified")

	e.Command(commandVerify, e.URI("a.nkpl"))
	if s := e.Shown("a.nkpl"); s.Statuses() != "failed running" {
		t.Errorf("when the command is answered, the checks are %q", s.Statuses())
	}
}

func TestCancelOneCheckOfTwo(t *testing.T) {
	e := newEditor(t, fakeeditor.Options{Settings: noTimeout})
	e.OpenText("a.nkpl", endless+fakeeditor.SlowCheck(0)+fakeeditor.SlowCheck(1))
	e.Command(commandCancel, e.URI("a.nkpl"), e.At("a.nkpl", "@id=0").Position)
	e.AwaitStatuses("a.nkpl", "unverified running")
	e.engine.awaitRunning(1)
}

func TestCheckSharedByTwoDocumentsOutlivesOne(t *testing.T) {
	e := newBusyEditor(t)
	e.OpenText("b.nkpl", endless+fakeeditor.SlowCheck(0))
	e.AwaitStatuses("b.nkpl", "running")
	e.Close("a.nkpl")
	e.Replace("b.nkpl", "≢", " ≢")
	e.AwaitStatuses("b.nkpl", "running")
	e.engine.awaitRunning(1)
	e.Close("b.nkpl")
	e.engine.awaitRunning(0)
}

func TestLoopReportsItsFailures(t *testing.T) {
	e := newEditor(t, fakeeditor.Options{})
	e.OpenText("a.nkpl", "for i ∈ 0..3 do for j ∈ 0..2 do check @a=i ≡ @a=j\nfor i ∈ 1..0 do check ⊤ ≡ ⊥\n")
	s := e.expect("a.nkpl", "failed passed")
	if c := s.Checks[0]; c.Iterations != 12 || c.Failures != 9 || c.Milliseconds == nil {
		t.Errorf("got %+v", c)
	}
	d := onlyError(t, s, "check-failed")
	wantAll(t, d.Message, "9 of 12 iterations failed: i = 0, j = 1; i = 0, j = 2; i = 1, j = 0;", "and 4 more.\nFor i = 0, j = 1: ")
	wantAll(t, string(d.Data["bindings"]), `"i":0`, `"j":1`)
}

func TestUnfinishedLoopSaysThatItsCountMayGrow(t *testing.T) {
	e := newEditor(t, fakeeditor.Options{Settings: noTimeout})
	e.OpenText("a.nkpl", endless+"for i ∈ 0..1 do check @id=i ⋅ @id=1 ⋅ count ≢ ⊥\n")
	s := e.Await("a.nkpl", func(s *fakeeditor.State) bool { return s.Statuses() == "failed" })
	if wantAll(t, onlyError(t, s, "check-failed").Message, "1 of 2 iterations failed so far: i = 0."); s.Done {
		t.Error("the loop is said to be done")
	}
}
