package lsp

import (
	"encoding/json"
	"os"
	"strings"
	"testing"

	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"

	"nkpl/internal/fakeeditor"
)

var brokenNetwork = fileTexts{
	"net.nkpl": `A = 1
B = 2
C = 3
route = @sw=A ⋅ @pt←1
  ∪ @sw=B ⋅ @pt←9
topo = @sw=A ⋅ @pt=1 ⋅ @sw←B ∪ @sw=B ⋅ @pt=2 ⋅ @sw←C
`,
	"a.nkpl": `import "net.nkpl"
check @sw=A ⋅ (route⋅topo⋅δ)⋆ ⋅ @sw=B ≢ ⊥
check @sw=A ⋅ (route⋅topo⋅δ)⋆ ⋅ @sw=C ≢ ⊥
for i ∈ 0..1 do check @sw=i ⋅ route ≡ ⊥ -- idle switches
`,
	"top.nkpl": `import "a.nkpl"` + "\n",
}

func openBrokenNetwork(t *testing.T, options fakeeditor.Options) *editor {
	options.Files = brokenNetwork
	e := newEditor(t, options)
	e.Open("a.nkpl")
	e.expect("a.nkpl", "passed failed failed")
	return e
}

type hoverReply struct {
	Contents struct {
		Kind  string `json:"kind"`
		Value string `json:"value"`
	} `json:"contents"`
	Range protocol.Range `json:"range"`
}

func wantAll(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("%q is not in:\n%s", part, text)
		}
	}
}

func TestHoverHasSetsAndFlowInEveryEncoding(t *testing.T) {
	for _, encoding := range []string{"utf-8", "utf-16", "utf-32"} {
		e := openBrokenNetwork(t, fakeeditor.Options{Encoding: encoding})
		var h hoverReply
		e.Call("textDocument/hover", e.At("a.nkpl", "route⋅‸topo"), &h)
		if got := e.TextAt("a.nkpl", h.Range); got != "topo" || h.Contents.Kind != "markdown" {
			t.Errorf("%s: a %s hover on %q", encoding, h.Contents.Kind, got)
		}
		wantAll(t, h.Contents.Value, "**forward**", "**backward**", "**leaving**: `@sw=B ⋅ @pt=1`")
	}
}

func TestHoverIsPlainForAClientWithoutMarkdown(t *testing.T) {
	for _, capabilities := range []string{`{"textDocument": {"hover": {"contentFormat": ["plaintext"]}}}`, "{}"} {
		e := openBrokenNetwork(t, fakeeditor.Options{Capabilities: capabilities})
		var h hoverReply
		e.Call("textDocument/hover", e.At("a.nkpl", "‸route⋅"), &h)
		if h.Contents.Kind != "plaintext" || strings.ContainsAny(h.Contents.Value, "*`") || !strings.Contains(h.Contents.Value, "forward") {
			t.Errorf("got %+v", h.Contents)
		}
	}
}

func TestHoverAnswersWhileASlowCheckRuns(t *testing.T) {
	e := newEditor(t, fakeeditor.Options{Settings: map[string]any{"timeoutSeconds": 600}})
	e.OpenText("a.nkpl", fakeeditor.Counter(60)+fakeeditor.SlowCheck(7)+"quick = @x=1⋅@y←2\n")
	e.AwaitStatuses("a.nkpl", "running")
	var h hoverReply
	e.Call("textDocument/hover", e.At("a.nkpl", "‸quick"), &h)
	wantAll(t, h.Contents.Value, "`@x=1 ⋅ @y=2`")
	e.Call("textDocument/hover", e.At("a.nkpl", "‸check"), &h)
	wantAll(t, h.Contents.Value, "Check running")
	e.Call("textDocument/hover", e.At("a.nkpl", "‸@id"), &h)
	wantAll(t, h.Contents.Value, "put out): `@id=7`", "while the check has no result")
}

func TestTraceHasItsInputsForScriptsAndForPeople(t *testing.T) {
	e := newEditor(t, fakeeditor.Options{Files: map[string]string{"a.nkpl": "check @dst ∈ 10.0.0.0/8 ⋅ @p ∈ {1, 5} ⋅ δ ≡ ⊥"}})
	e.Open("a.nkpl")
	var trace traceResult
	e.Call(methodTrace, e.At("a.nkpl", "‸check"), &trace)
	if trace.Inputs != "@dst ∈ 10.0.0.0/8 ⋅ (@p=1 ∪ @p=5)" || trace.ShortInputs != "@dst ∈ 10.0.0.0/8 ⋅ @p ∈ {1, 5}" || trace.Traces[0].Hops[0].Values[0] != "10.0.0.0" {
		t.Errorf("got %+v", trace)
	}
}

func TestAnInterfaceNameStaysTextInTheDrawingOfATrace(t *testing.T) {
	e := newEditor(t, fakeeditor.Options{Files: map[string]string{"a.nkpl": `check @if="&lt;\"" ⋅ δ ≡ ⊥`}})
	e.Open("a.nkpl")
	var trace traceResult
	e.Call(methodTrace, e.At("a.nkpl", "‸check"), &trace)
	wantAll(t, trace.Traces[0].DOT, `@if=\"&amp;lt;\\\"\"`)
}

func TestTraceLinksEachHopToItsRules(t *testing.T) {
	e := openBrokenNetwork(t, fakeeditor.Options{})
	var trace traceResult
	e.Call(methodTrace, e.At("a.nkpl", "@sw=‸C"), &trace)
	if trace.Status != "failed" || len(trace.Traces) != 1 || !strings.HasPrefix(e.TextAt("a.nkpl", trace.Range), "check") {
		t.Fatalf("got %+v", trace)
	}
	wantAll(t, trace.Summary, "`topo` has no rule for @sw=B ⋅ @pt=9")
	last := trace.Traces[0].Hops[2]
	if last.Label != "dropped" || last.Rules[0].Location.URI != e.URI("net.nkpl") || e.TextAt("net.nkpl", last.Rules[0].Location.Range) != "@sw=B ⋅ @pt←9" {
		t.Errorf("got %+v", last)
	}

	e.Call(methodTrace, e.At("a.nkpl", "‸for"), &trace)
	if len(trace.Bindings) != 1 || trace.Bindings[0].Value != "1" || trace.Inputs != "@sw=A" {
		t.Errorf("the loop has %+v", trace)
	}

	var raw protocol.LSPAny
	e.Call(methodTrace, e.At("a.nkpl", "‸check"), &raw)
	wantAll(t, string(raw), `"status":"passed"`, `"values":["B","1"]`, `"details":[]`, `"rules":[]`, "digraph")
	if strings.Contains(string(raw), "null") {
		t.Errorf("a null in %s", raw)
	}
}

func TestTraceOnAnImportAndOnNothing(t *testing.T) {
	e := newEditor(t, fakeeditor.Options{Files: brokenNetwork, Settings: map[string]any{"verify": "manual"}})
	e.Open("top.nkpl")
	var trace *traceResult
	e.Call(methodTrace, e.At("top.nkpl", "‸import"), &trace)
	if trace == nil || !strings.Contains(trace.Check, "@sw=C") || trace.Related[0].Location.URI != e.URI("a.nkpl") {
		t.Errorf("got %+v", trace)
	}
	e.Open("net.nkpl")
	trace = nil
	if e.Call(methodTrace, e.At("net.nkpl", "‸route"), &trace); trace != nil {
		t.Errorf("got %+v", trace)
	}
}

func TestDOT(t *testing.T) {
	e := openBrokenNetwork(t, fakeeditor.Options{})
	for _, c := range []struct{ at, kind, want, expression string }{
		{"‸route⋅", "", "policy", "route"},
		{"‸route⋅", "forward", "forward", "route"},
		{"‸route⋅", "backward", "backward", "route"},
		{"‸route⋅", "automaton", "automaton", "route"},
		{"δ)‸⋆", "", "automaton", "(route⋅topo⋅δ)⋆"},
		{"δ)‸⋆", "policy", "automaton", "(route⋅topo⋅δ)⋆"},
	} {
		at := e.At("a.nkpl", c.at)
		var result dotResult
		e.Call(methodDOT, map[string]any{"textDocument": at.TextDocument, "position": at.Position, "kind": c.kind}, &result)
		if result.Kind != c.want || result.Expression != c.expression || e.TextAt("a.nkpl", result.Range) != c.expression ||
			!strings.HasPrefix(result.DOT, "digraph") {
			t.Errorf("%+v: got %+v", c, result)
		}
	}
	at := e.At("a.nkpl", "‸route⋅")
	if err := e.Try(methodDOT, &dotParams{at.TextDocument, at.Position, "sideways"}, nil); err == nil || !strings.Contains(err.Error(), "automaton") {
		t.Errorf("an unknown kind gives %v", err)
	}
}

func TestActionsOnAFailedCheck(t *testing.T) {
	e := openBrokenNetwork(t, fakeeditor.Options{})
	var actions []struct {
		Title string `json:"title"`
		Edit  struct {
			DocumentChanges []struct {
				Edits []protocol.TextEdit `json:"edits"`
			} `json:"documentChanges"`
		} `json:"edit"`
	}
	params := map[string]any{"textDocument": e.Document("a.nkpl"), "range": e.Range("a.nkpl", "for"), "context": map[string]any{"only": []string{"quickfix"}}}
	if e.Call("textDocument/codeAction", params, &actions); len(actions) != 2 || actions[0].Title != "Open the full trace" {
		t.Fatalf("got %+v", actions)
	}
	edit := actions[1].Edit.DocumentChanges[0].Edits[0]
	e.Edit("a.nkpl", e.Span("a.nkpl", edit.Range), edit.NewText)
	wantAll(t, e.Text("a.nkpl"), "-- idle switches\ncheck @sw=A ⋅ @pt=0 ⋅ @sw=1 ⋅ route ≡ ⊥\n")
	e.expect("a.nkpl", "passed failed failed failed")
}

// shownFile returns the text of the file that the server asked the editor to open.
func (e *editor) shownFile(kind string) (path, text string) {
	var params struct{ URI string }
	if err := json.Unmarshal(e.AwaitMessage("window/showDocument", "nkpl-"+kind).Params, &params); err != nil {
		e.t.Fatalf("%v", err)
	}
	path = uri.URI(params.URI).FsPath()
	data, err := os.ReadFile(path)
	if err != nil {
		e.t.Fatalf("%v", err)
	}
	return path, string(data)
}

func TestShowTraceAndSetsWriteFilesThatLastUntilExit(t *testing.T) {
	e := openBrokenNetwork(t, fakeeditor.Options{})
	e.Command(commandShowTrace, e.URI("a.nkpl"))
	path, text := e.shownFile("trace")
	wantAll(t, text, "a.nkpl:3: check", "dropped", "net.nkpl:5")
	e.Command(commandShowSets, e.URI("a.nkpl"), e.At("a.nkpl", "‸route⋅").Position)
	_, text = e.shownFile("sets")
	wantAll(t, text, "forward", "@sw=A ⋅ @pt=1 ∪ @sw=B ⋅ @pt=9", "arriving")
	e.quit()
	if _, err := os.Stat(path); !os.IsNotExist(err) {
		t.Errorf("%s outlives the server: %v", path, err)
	}
}

func TestShowTraceNamesItsFileToAClientThatCannotOpenIt(t *testing.T) {
	e := openBrokenNetwork(t, fakeeditor.Options{Capabilities: "{}"})
	e.Command(commandShowTrace, e.URI("a.nkpl"), e.At("a.nkpl", "@sw=‸C").Position)
	wantAll(t, string(e.AwaitMessage("window/showMessage", "nkpl-trace").Params), "No packet gets through")
}
