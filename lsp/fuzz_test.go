package lsp

import (
	"encoding/json"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"
	"testing"
	"unicode/utf16"

	"go.lsp.dev/protocol"

	"nkpl/internal/fakeeditor"
)

// FuzzEdits applies changes at any positions to any text, and compares the server's
// text, parse and diagnostics with those of a fresh start. Each four bytes of places
// are a range, and typed has the new texts, with | between them.
func FuzzEdits(f *testing.F) {
	f.Add("p = @a=1\r\ncheck p ≡ @a=2\n", []byte{0, 7, 0, 8, 1, 99, 9, 0}, "2|\ncheck 𝒻 ⊑ δ")
	f.Add("for i ∈ 0..2 do check @a=i ≢ ⊥ -- 😀\rq = (δ\n", []byte{0, 35, 1, 0, 0, 0, 0, 3}, "\n  ∪|import \"b.nkpl\"\n")
	f.Add("\ufeffimport \"b.nkpl\"\ncheck v⋆ ≡ ⊤", []byte{1, 6, 1, 7, 1, 0, 0, 0}, "(forward v)|\r")
	dir := tempDir(f)
	f.Fuzz(func(t *testing.T, text string, places []byte, typed string) {
		text, typed = strings.ToValidUTF8(text, "?"), strings.ToValidUTF8(typed, "?")
		options := fakeeditor.Options{Dir: dir, Files: fileTexts{"b.nkpl": "v = @a←1\ncheck v ≡ ⊤\n"}, Settings: map[string]any{"timeoutSeconds": 1}}
		s := &session{editor: newEditor(t, options), t: t, seen: map[string]int{}}
		// An import of anything else would read the files of whoever runs this.
		isTame := func() bool {
			return len(text) < 2000 && !strings.Contains(strings.ReplaceAll(text, `import "b.nkpl"`, ""), "import") && !longNumber.MatchString(text)
		}
		if !isTame() {
			return
		}
		s.OpenText("a.nkpl", text)
		for piece := range strings.SplitSeq(typed, "|") {
			if len(places) < 4 {
				break
			}
			r := rangeAt(uint32(places[0]), uint32(places[1]), uint32(places[2]), uint32(places[3]))
			start, end := slowOffset(text, r.Start), slowOffset(text, r.End)
			if text, places = text[:min(start, end)]+piece+text[max(start, end):], places[4:]; !isTame() {
				break
			}
			s.Done("a.nkpl")
			s.Change("a.nkpl", text, map[string]any{"range": r, "text": piece})
		}
		if !strings.Contains(s.Done("a.nkpl").Statuses(), "unknown") {
			s.compare()
		}
	})
}

// Long loops are slow, and have their own tests.
var longNumber = regexp.MustCompile(`\d{3}`)

// slowOffset reads a UTF-16 position a character at a time.
func slowOffset(text string, p protocol.Position) int {
	line, column := uint32(0), uint32(0)
	for i, r := range text {
		isEnd := r == '\n' || r == '\r'
		switch {
		case r == '\n' && i > 0 && text[i-1] == '\r':
		case line == p.Line && (isEnd || column+uint32(utf16.RuneLen(r)) > p.Character):
			return i
		case isEnd:
			line, column = line+1, 0
		default:
			column += uint32(utf16.RuneLen(r))
		}
	}
	return len(text)
}

// FuzzMessages sends any params to any method. None may panic or end the session.
func FuzzMessages(f *testing.F) {
	methods := slices.Concat(slices.Sorted(maps.Keys(requests)), slices.Sorted(maps.Keys(notifications)))
	// Folders and commands would let the fuzzer name places outside its own folder.
	methods = slices.DeleteFunc(methods, func(m string) bool {
		return strings.HasPrefix(m, "test/") || m == protocol.MethodWorkspaceDidChangeWorkspaceFolders || m == protocol.MethodWorkspaceExecuteCommand
	})
	for i := range methods {
		f.Add(uint8(i), `"position":{"line":1,"character":8},"positions":[{"line":9,"character":0}],"newName":"x","query":"p","kind":"policy",
			"range":{"start":{"line":1,"character":3},"end":{"line":0,"character":4294967295}},"settings":{"nkpl":{"fieldOrder":["b"]}}`)
	}
	options := fakeeditor.Options{Dir: tempDir(f)}
	f.Fuzz(func(t *testing.T, index uint8, members string) {
		if strings.Contains(members, "uri") || strings.Contains(members, "import") || strings.Contains(members, `\u`) {
			return
		}
		e, method := newEditor(t, options), methods[int(index)%len(methods)]
		e.OpenText("a.nkpl", "p = @a=1 ⋅ @b←2\ncheck p⋅δ ≡ (p ∪ q)\ncheck p ≡ ⊥")
		if params := fmt.Sprintf(`{"textDocument":{"uri":%q},%s}`, e.URI("a.nkpl"), members); !json.Valid([]byte(params)) {
			e.Conn.Send([]byte(params))
		} else if requests[method] != nil {
			_ = e.Try(method, protocol.LSPAny(params), nil) // quit reports a panic.
		} else {
			e.Conn.Notify(method, protocol.LSPAny(params))
		}
		e.OpenText("b.nkpl", "check δ ≡ δ")
		e.Command(commandVerify, e.URI("b.nkpl"))
		e.Done("b.nkpl")
	})
}
