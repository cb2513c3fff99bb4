package lsp

import (
	"fmt"
	"math"
	"reflect"
	"strings"
	"testing"

	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"

	"nkpl/internal/fakeeditor"
)

var encodings = []string{"utf-8", "utf-16", "utf-32"}

func TestExactRangesAfterWideCharacters(t *testing.T) {
	for i, encoding := range encodings {
		e := newEditor(t, fakeeditor.Options{Encoding: encoding, Files: fileTexts{"😀.nkpl": "𝒻 = @a=1\ntarget = @b=1\n"}})
		wantAll(t, string(e.Initialized), fmt.Sprintf(`"positionEncoding":%q`, encoding))
		e.OpenText("a.nkpl", "import \"😀.nkpl\" -- 😀 x\ncheck 𝒻⋅𝒻⋅tar ≡ 𝒻⋅target\n")
		e.Replace("a.nkpl", " x\n", "\n")
		word := e.Range("a.nkpl", "tar")
		if d := onlyError(t, e.expect("a.nkpl", "blocked"), "undefined-name"); d.Range != word || word.Start.Character != []uint32{20, 12, 10}[i] {
			t.Errorf("%s: the error is at %v, and the word at %v", encoding, d.Range, word)
		}

		var list struct {
			Items []struct {
				Label    string            `json:"label"`
				TextEdit protocol.TextEdit `json:"textEdit"`
			} `json:"items"`
		}
		e.Call(protocol.MethodTextDocumentCompletion, e.At("a.nkpl", "tar‸ "), &list)
		for _, item := range list.Items {
			if item.Label == "target" {
				e.Edit("a.nkpl", e.Span("a.nkpl", item.TextEdit.Range), item.TextEdit.NewText)
			}
		}
		if s := e.expect("a.nkpl", "passed"); s.Checks[0].Range != e.Range("a.nkpl", "check 𝒻⋅𝒻⋅target ≡ 𝒻⋅target") {
			t.Errorf("%s: the check is at %v", encoding, s.Checks[0].Range)
		}
		if _, r := e.hover("a.nkpl", "⋅‸target"); r != e.Range("a.nkpl", "target") {
			t.Errorf("%s: the hover is at %v", encoding, r)
		}
	}
}

func rangeAt(startLine, startColumn, endLine, endColumn uint32) protocol.Range {
	return protocol.Range{
		Start: protocol.Position{Line: startLine, Character: startColumn},
		End:   protocol.Position{Line: endLine, Character: endColumn},
	}
}

func (e *editor) serversText(name string) string {
	e.Sync()
	return findDocument(e.server.workspace.Snapshot(), string(e.URI(name))).Text.Content
}

func TestRangeIsTrustedAndClamped(t *testing.T) {
	e := newEditor(t, fakeeditor.Options{})
	e.OpenText("a.nkpl", "p = @a=1\r\ncheck p ≡ @a=2\n")
	const want = "p = @a=23\r\ncheck p ≡ @a=23\ncheck δ ≡ ⊥"
	e.Change("a.nkpl", want,
		map[string]any{"range": rangeAt(0, 7, 0, 8), "rangeLength": 5, "text": "2"},
		map[string]any{"range": rangeAt(0, 500, 0, 900), "text": "3"},
		map[string]any{"range": rangeAt(1, 1<<31, 1, 13), "rangeLength": -1, "text": "23"},
		map[string]any{"range": rangeAt(70, 0, 80, 3), "text": "check δ ≡ ⊥"},
	)
	if got := e.serversText("a.nkpl"); got != want {
		t.Errorf("the server has %q", got)
	}
	e.expect("a.nkpl", "passed failed")
}

func TestLineEndsMakeNoDifference(t *testing.T) {
	var first []fakeeditor.Diagnostic
	dir := tempDir(t)
	for _, ends := range [][]string{{"\n"}, {"\r\n"}, {"\r"}, {"\r\n", "\n", "\r"}} {
		var text strings.Builder
		for i, line := range []string{"p = @a=1 -- one", "  ∪ @a=2", "", "check p ≡ @a=1", "check q ≡ p", "check p ≡ p"} {
			text.WriteString(line + ends[i%len(ends)])
		}
		e := newEditor(t, fakeeditor.Options{Dir: dir})
		e.OpenText("a.nkpl", text.String())
		e.Replace("a.nkpl", "p ≡ p", "p ≢ δ")
		got := e.expect("a.nkpl", "failed blocked passed").Diagnostics
		if first == nil {
			first = got
		} else if !reflect.DeepEqual(got, first) {
			t.Errorf("with %q:\n%+v\nnot\n%+v", ends, got, first)
		}
	}
}

func TestOneFileSpeltInTwoWays(t *testing.T) {
	e := newEditor(t, fakeeditor.Options{Files: fileTexts{"real/lib.nkpl": "p = ⊤\n", "real/bad.nkpl": "check ⊤ ≡ ⊥\n"}})
	symlink(t, "real", e.Path("link"))
	e.OpenText("real/a.nkpl", "import \"lib.nkpl\"\ncheck p ≡ ⊤\n")
	spelt := strings.Replace(string(e.URI("link/lib.nkpl")), "lib", "%6cib", 1)
	e.OpenText(spelt, "p = ⊥\nimport \"bad.nkpl\"\n")
	wantLink(t, e, onlyError(t, e.expect(spelt, ""), "check-failed"), "link/bad.nkpl", 0)
	e.expect("real/a.nkpl", "failed")
	var places []fakeeditor.Location
	if e.Call(protocol.MethodTextDocumentDefinition, e.At("real/a.nkpl", "‸p ≡"), &places); len(places) != 1 || places[0].URI != spelt {
		t.Errorf("got %+v", places)
	}

	// With a buffer for each spelling, each has the verdicts of its own text.
	e.SetText(spelt, "p = ⊥\ncheck p ≡ ⊥\n")
	e.OpenText("real/lib.nkpl", "p = ⊤\ncheck p ≡ ⊥\n")
	e.expect(spelt, "passed")
	e.expect("real/lib.nkpl", "failed")
	e.expect("real/a.nkpl", "passed")
	e.Close("real/lib.nkpl")
	e.expect("real/a.nkpl", "failed")

	const upper, escaped = "file:///C:/nets/a.nkpl", "file:///c%3A/nets/a.nkpl"
	e.OpenText(upper, "check δ ≡ δ")
	e.expect(upper, "passed")
	e.Conn.Notify(protocol.MethodTextDocumentDidChange, map[string]any{
		"textDocument": map[string]any{"uri": escaped, "version": 1}, "contentChanges": []any{map[string]any{"text": "check δ ≢ δ"}},
	})
	if e.expect(upper, "failed"); e.Shown(escaped).Version != 0 {
		t.Error("a reply used the other spelling")
	}
}

func TestFolderWithAnAwkwardName(t *testing.T) {
	e := newEditor(t, fakeeditor.Options{Dir: tempDir(t) + "/my nets/é#%", Files: fileTexts{"sub dir/%41?.nkpl": "p = ⊤\ncheck p ≡ ⊥\n"}})
	e.OpenText("a.nkpl", "import \"sub dir/%41?.nkpl\"\ncheck p ≡ ⊤\n")
	d := onlyError(t, e.expect("a.nkpl", "passed"), "check-failed")
	if got := uri.MustParse(d.Related[0].Location.URI).FsPath(); got != e.Path("sub dir/%41?.nkpl") {
		t.Errorf("the link goes to %s", got)
	}
}

func TestUntitledBuffer(t *testing.T) {
	e := newEditor(t, fakeeditor.Options{NoFolder: true, Files: fileTexts{"lib.nkpl": "p = ⊤"}})
	const name = "untitled:Untitled-1"
	e.OpenText(name, fmt.Sprintf("import %q\ncheck p ≡ ⊥\nimport \"lib.nkpl\"\ncheck p ≡ ⊤\n", e.Path("lib.nkpl")))
	errors := e.expect(name, "failed blocked").Errors()
	if len(errors) != 2 {
		t.Fatalf("got %+v", errors)
	}
	wantAll(t, errors[1].Message, "not saved in a folder")
	for _, related := range errors[0].Related {
		if related.Location.URI != name && related.Location.URI != string(e.URI("lib.nkpl")) {
			t.Errorf("a link goes to %s", related.Location.URI)
		}
	}
}

func TestTextThatIsNotUnicodeIsNotLost(t *testing.T) {
	e := newEditor(t, fakeeditor.Options{Files: fileTexts{"lib.nkpl": "p = \xff"}})
	e.OpenText("a.nkpl", "check δ ≡ δ")
	e.expect("a.nkpl", "passed")
	e.Conn.Send(fmt.Appendf(nil, `{"jsonrpc":"2.0","method":"textDocument/didChange","params":{"textDocument":{"uri":%q,"version":1},
		"contentChanges":[{"text":"check δ ≢ δ -- \ud800 %s\nimport \"lib.nkpl\""}]}}`, e.URI("a.nkpl"), "\xe9"))
	if errors := e.expect("a.nkpl", "failed").Errors(); len(errors) != 2 {
		t.Errorf("got %+v", errors)
	}
}

func TestAChangeIsAppliedOrElseTheVerdictsGo(t *testing.T) {
	e := newEditor(t, fakeeditor.Options{})
	e.OpenText("a.nkpl", "")
	e.OpenText("b.nkpl", "import \"a.nkpl\"\ncheck ⊤ ≡ ⊤")
	toTheEnd := func(character any) any {
		start, end := map[string]any{"line": 0, "character": 8}, map[string]any{"line": 0, "character": character}
		return map[string]any{"range": map[string]any{"start": start, "end": end}, "text": "≢ ⊤"}
	}
	for _, c := range []struct {
		change  any
		applies bool
	}{{toTheEnd(1<<53 - 1), true}, {toTheEnd(math.MaxFloat64), true}, {toTheEnd(-1), false}, {toTheEnd("$"), false}, {map[string]any{"text": 5}, false}} {
		e.SetText("a.nkpl", "check ⊤ ≡ ⊤")
		e.expect("a.nkpl", "passed")
		e.Change("a.nkpl", "check ⊤ ≢ ⊤", c.change)
		if c.applies {
			e.expect("a.nkpl", "failed")
			continue
		}
		wantAll(t, onlyError(t, e.expect("a.nkpl", ""), "out-of-sync").Message, "cannot be applied", "open it again")
		e.expect("b.nkpl", "blocked")
	}
}
