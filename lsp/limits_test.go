package lsp

import (
	"encoding/json"
	"fmt"
	"os"
	"runtime"
	"strings"
	"testing"

	"go.lsp.dev/protocol"

	"nkpl/analysis/report"
	"nkpl/analysis/workspace"
	"nkpl/internal/fakeeditor"
	"nkpl/internal/rpc"
)

func TestExtremeProgramsGetAResultOrARefusal(t *testing.T) {
	var chained strings.Builder
	for i := range 100_000 {
		fmt.Fprintf(&chained, "p%d = p%d\n", i+1, i)
	}
	e := newEditor(t, fakeeditor.Options{Settings: noTimeout})
	for _, c := range []struct{ text, statuses, code string }{
		{"check " + strings.Repeat("(", 100_000) + "δ" + strings.Repeat(")", 100_000) + " ≡ δ", "blocked", "too-deep"},
		{"p0 = δ\n" + chained.String() + "check p100000 ≡ δ", "passed", ""},
		{"for i ∈ 0..1000000000000 do check @a=i ≡ ⊥", "blocked", "limit"},
		{"check (rangesum @a 0..1000000000000) ≢ ⊥", "passed", ""},
	} {
		e.OpenText("a.nkpl", "check ⊤ ≡ ⊤\n"+c.text)
		if s := e.expect("a.nkpl", "passed "+c.statuses); c.code != "" {
			wantAll(t, onlyError(t, s, c.code).Message, "limit")
		}
		e.Close("a.nkpl")
	}
}

func TestTableOfThirteenMegabytesOnOneLine(t *testing.T) {
	const switches = 760
	e := newEditor(t, fakeeditor.Options{Settings: noTimeout, Files: fileTexts{
		"table.nkpl": fakeeditor.Table(switches), "main.nkpl": fakeeditor.SwitchNames(switches) + "import \"table.nkpl\"\n",
	}})
	if e.Open("table.nkpl"); len(e.Text("table.nkpl")) < 13e6 {
		t.Fatalf("the table has only %d bytes", len(e.Text("table.nkpl")))
	}
	e.OpenText("small.nkpl", "check δ ≡ δ")
	e.AwaitStatuses("small.nkpl", "passed")
	e.Replace("table.nkpl", "@sw=N749?⋅(⊥", "@sw=N749?⋅(@far=1")
	if text, r := e.hover("table.nkpl", "@f‸ar=1"); !strings.Contains(text, "@far") || !strings.HasPrefix(e.TextAt("table.nkpl", r), "@far") {
		t.Errorf("the hover is %q at %v", text, r)
	}
	var places []fakeeditor.Location
	e.Call(protocol.MethodTextDocumentDefinition, e.At("table.nkpl", "@sw=‸N749"), &places)
	if len(places) != 1 || places[0] != (fakeeditor.Location{URI: string(e.URI("main.nkpl")), Range: e.Range("main.nkpl", "N749")}) {
		t.Errorf("the definition is at %v", places)
	}
	if s := e.Done("table.nkpl"); len(s.Errors()) != 0 {
		t.Errorf("got %+v", s.Errors())
	}
}

func TestHugeEvidenceIsCut(t *testing.T) {
	e := newEditor(t, fakeeditor.Options{Settings: noTimeout})
	e.OpenText("a.nkpl", fakeeditor.Counter(10)+"check count ≡ ⊥\nset = ⊥\nfor i ∈ 0..999 do set = set ∪ @a=i⋅@b=i\ncheck set ≡ ⊥\n")
	errors := e.expect("a.nkpl", "failed failed").Errors()
	for i, mark := range []string{`"traceTruncated":true`, `"truncated":true`} {
		wantAll(t, errors[i].Message, "…")
		wantAll(t, string(errors[i].Data["counterexample"]), mark)
		if len(errors[i].Message) > 16<<10 || len(rpc.Encode(errors[i])) > 100<<10 {
			t.Errorf("the message has %d bytes, and the diagnostic %d", len(errors[i].Message), len(rpc.Encode(errors[i])))
		}
	}
	var example struct{ Trace []map[string]any }
	if err := json.Unmarshal(errors[0].Data["counterexample"], &example); err != nil || len(example.Trace) != report.MaxHops {
		t.Errorf("the trace has %d hops (%v)", len(example.Trace), err)
	}
}

func TestDiagnosticsAreBounded(t *testing.T) {
	const maxDiagnostics = 5000
	e := newEditor(t, fakeeditor.Options{})
	e.OpenText("a.nkpl", strings.Repeat("p = )\n", maxDiagnostics+7))
	all := e.expect("a.nkpl", "").Diagnostics
	if len(all) != maxDiagnostics+1 {
		t.Fatalf("got %d diagnostics", len(all))
	}
	wantAll(t, all[0].Message, "7 more problems")
}

func TestOutputStatementsWriteNothing(t *testing.T) {
	e := newEditor(t, fakeeditor.Options{})
	e.OpenText("a.nkpl", "graphviz \"out\" δ\nprint δ\ncheck δ ≡ δ\n")
	e.expect("a.nkpl", "passed")
	if entries, err := os.ReadDir(e.Dir); err != nil || len(entries) != 0 {
		t.Errorf("the folder has %v (%v)", entries, err)
	}
}

func TestMemoryAndGoroutinesLevelOff(t *testing.T) {
	e := newEditor(t, fakeeditor.Options{NoLog: true})
	e.OpenText("a.nkpl", "")
	liveHeap := func() (stats runtime.MemStats) {
		runtime.GC()
		runtime.ReadMemStats(&stats)
		return stats
	}
	type usage struct {
		// heap includes the engine's sessions. ownHeap is measured after a change of
		// settings has dropped them.
		heap, ownHeap uint64
		// Allocation stands for latency, and does not depend on the machine's load.
		allocatedPerEdit uint64
		goroutines       int
	}
	measure := func(from, to int) usage {
		before := liveHeap()
		for i := from; i < to; i++ {
			e.SetText("a.nkpl", fmt.Sprintf("p%[1]d = @a=%[1]d ⋅ (@b←%[1]d ⋅ δ)⋆\ncheck p%[1]d ≡ @a=%[1]d\ncheck p%[1]d ≢ ⊥\n", i))
			e.Done("a.nkpl")
		}
		after := liveHeap()
		e.Configure(map[string]any{"timeoutSeconds": to})
		e.expect("a.nkpl", "failed passed")
		return usage{after.HeapAlloc, liveHeap().HeapAlloc, (after.TotalAlloc - before.TotalAlloc) / uint64(to-from), runtime.NumGoroutine()}
	}
	early, late := measure(0, 1000), measure(1000, 10_000)
	// A session grows by some megabytes before it is replaced.
	sessions := uint64(workspace.MaxRunning()) * 10 << 20
	if late.heap > early.heap+sessions || late.ownHeap > early.ownHeap+1<<20 ||
		late.allocatedPerEdit > 2*early.allocatedPerEdit || late.goroutines > early.goroutines+10 {
		t.Errorf("after 1,000 edits: %+v; after 10,000: %+v", early, late)
	}
}

func TestALongLoopExplainsWhicheverFailureIsFirst(t *testing.T) {
	const last = 2000 // twice the number of failures that keep their evidence
	e := newEditor(t, fakeeditor.Options{Settings: map[string]any{"verify": "manual"}, Files: fileTexts{"b.nkpl": "check @a=i ≡ ⊥"}})
	e.OpenText("a.nkpl", fmt.Sprintf(`for i ∈ 1..%d do import "b.nkpl"`, last))
	e.Command(commandVerify, e.URI("a.nkpl"))
	wantAll(t, onlyError(t, e.expect("a.nkpl", ""), "check-failed").Message, "inputs: @a=1")
	e.engine.expectDecided(last)

	e.Replace("a.nkpl", "∈ 1..", fmt.Sprintf("∈ %d..", last-9))
	wantAll(t, onlyError(t, e.expect("a.nkpl", ""), "check-failed").Message, "10 of 10", fmt.Sprintf("inputs: @a=%d", last-9))
	e.engine.expectDecided(1)
}
