package syntax_test

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"testing"
	"unicode/utf16"
	"unicode/utf8"

	"pgregory.net/rapid"

	"nkpl/syntax"
)

func TestDecode(t *testing.T) {
	for data, want := range map[string]string{
		"":                                   "",
		"a\r\n\xe9":                          "a\r\n\xe9",
		"\xEF\xBB\xBFa":                      "a",
		"\xFF\xFEa\x00\x2A\x22":              "a∪",
		"\xFE\xFF\x00a\xD8\x35\xDC\xBB":      "a𝒻",
		"\xFE\xFF\xD8\x35\x00a\xDC\xBB\x00b": "\xED\xA0\xB5a\xED\xB2\xBBb",
	} {
		text, err := syntax.Decode([]byte(data))
		if text != want || err != nil {
			t.Errorf("%q: got %q, %v", data, text, err)
		}
		if back := syntax.CharsetOf([]byte(data)).Encode(text); !bytes.Equal(back, []byte(data)) {
			t.Errorf("%q is encoded back as %q", data, back)
		}
	}
	for data, want := range map[string]string{
		"a\x00 \x00=\x00 \x001\x00":     "without a byte-order mark",
		"\x00a\x00 \x00=\x00 \x001":     "without a byte-order mark",
		"a = 1\nb\x00 = 2":              "NUL byte on line 2",
		"\x7fELF\x02\x00\x00\x00\x00":   "binary",
		"\xFF\xFEa\x00b":                "middle of a character",
		"\xFF\xFE\x00\x00a\x00\x00\x00": "UTF-32",
	} {
		if _, err := syntax.Decode([]byte(data)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", data, err, want)
		}
	}
}

func TestMapperAgreesWithCounting(t *testing.T) {
	piece := rapid.SampledFrom([]string{"a", "é", "∪", "𝒻", "\xe2", "\x88", "\n", "\r\n", "\r", strings.Repeat("a∪𝒻", 200)})
	rapid.Check(t, func(t *rapid.T) {
		text := strings.Join(rapid.SliceOfN(piece, 0, 20).Draw(t, "pieces"), "")
		enc := syntax.Encoding(rapid.IntRange(0, 2).Draw(t, "encoding"))
		m := syntax.NewMapper(text)
		var at syntax.Position
		var lineStart uint32
		for i := uint32(0); ; {
			r, size := utf8.DecodeRuneInString(text[i:])
			columns := [...]int{size, utf16.RuneLen(r), 1}[enc]
			if strings.HasPrefix(text[i:], "\r\n") {
				size = 2
			}
			for inside := range uint32(max(size, 1)) {
				if got := m.Position(i+inside, enc); got != at {
					t.Fatalf("offset %d is at %v, want %v", i+inside, got, at)
				}
			}
			endsLine := size == 0 || r == '\n' || r == '\r'
			for _, extra := range []uint32{0, uint32(max(columns-1, 0))} {
				if got := m.Offset(syntax.Position{Line: at.Line, Column: at.Column + extra}, enc); got != i {
					t.Fatalf("%v+%d is at offset %d, want %d", at, extra, got, i)
				}
			}
			at.Column += uint32(columns)
			if endsLine {
				if m.Line(at.Line) != span(lineStart, i) || m.Offset(syntax.Position{Line: at.Line, Column: 1<<32 - 1}, enc) != i {
					t.Fatalf("line %d is %v, want it to end at %d", at.Line, m.Line(at.Line), i)
				}
				at, lineStart = syntax.Position{Line: at.Line + 1}, i+uint32(size)
			}
			if i += uint32(size); size == 0 {
				if m.LineCount() != at.Line || m.Offset(at, enc) != i || m.Position(1<<32-1, enc) != m.Position(i, enc) {
					t.Fatalf("places past the end are not clamped")
				}
				return
			}
		}
	})
}

func TestLookups(t *testing.T) {
	file := syntax.Parse("a = 1 -- one\ncheck (@sw = a? ∪ b⋆) ⋅ δ ≡ exists @pt c\n")
	for offset, want := range map[uint32]int{0: 0, 5: 0, 6: -1, 13: 1, uint32(len(file.Text)): -1} {
		if i, ok := file.StmtAt(offset); ok != (want >= 0) || ok && i != want {
			t.Errorf("StmtAt(%d) = %d, %v", offset, i, ok)
		}
	}
	s := file.Stmts[1]
	text := s.Span().In(file.Text)
	for at, want := range map[string]string{
		"check": "",
		"≡":     "",
		"sw":    "(@sw = a? ∪ b⋆) ⋅ δ > (@sw = a? ∪ b⋆) > @sw = a? ∪ b⋆ > @sw = a",
		"∪":     "(@sw = a? ∪ b⋆) ⋅ δ > (@sw = a? ∪ b⋆) > @sw = a? ∪ b⋆",
		"⋆":     "(@sw = a? ∪ b⋆) ⋅ δ > (@sw = a? ∪ b⋆) > @sw = a? ∪ b⋆ > b⋆",
		")":     "(@sw = a? ∪ b⋆) ⋅ δ > (@sw = a? ∪ b⋆)",
		"⋅":     "(@sw = a? ∪ b⋆) ⋅ δ",
		" ≡":    "(@sw = a? ∪ b⋆) ⋅ δ > δ",
		"@pt":   "exists @pt c",
	} {
		var path []string
		id, ok := s.NodeAt(uint32(strings.Index(text, at)))
		if !ok {
			if want != "" {
				t.Errorf("no node at %q", at)
			}
			continue
		}
		for _, ancestor := range s.Path(id) {
			path = append(path, s.Nodes[ancestor].In(text))
		}
		got := strings.Join(path, " > ")
		if got != want {
			t.Errorf("at %q: got %s", at, got)
		}
	}
}

func TestEverySpellingScansAsItsKind(t *testing.T) {
	for kind := syntax.TokDrop; kind <= syntax.TokRangesum; kind++ {
		for _, spelling := range kind.Spelling().All() {
			want := syntax.Token{Kind: kind, Span: span(0, uint32(len(spelling)))}
			switch spelling {
			case "in":
				want.Kind = syntax.TokName
			case "!=":
				want.Kind = syntax.TokNotEquals
			}
			if got := slices.Collect(syntax.Tokens(spelling, 0)); len(got) != 1 || got[0] != want {
				t.Errorf("%s scans as %v", spelling, got)
			}
			if isName := syntax.IsFieldName(spelling) && !syntax.IsKeyword(spelling); isName != (spelling == "in") {
				t.Errorf("whether %q can be bound: %v", spelling, isName)
			}
		}
	}
}

func TestIsFieldName(t *testing.T) {
	for word, want := range map[string]bool{"a": true, "dropped": true, "h₁′": true, "δ1": true, "": false, "1a": false, "_a": false, "a b": false, "₁": false} {
		if syntax.IsFieldName(word) != want {
			t.Errorf("IsFieldName(%q) is not %v", word, want)
		}
	}
}

func TestSuggest(t *testing.T) {
	candidates := []string{"topology", "routing", "route2", "route1", "dst", "sw", "a"}
	for word, want := range map[string]string{
		"topolgy": "topology", "ruoting": "routing", "SW": "sw", "dts": "dst", "route": "route1", "route1": "route2",
		"b": "", "pt": "", "firewall": "", "": "",
	} {
		if got, ok := syntax.Suggest(word, candidates); got != want || ok != (want != "") {
			t.Errorf("Suggest(%q) = %q, %v", word, got, ok)
		}
	}
}

func ExampleParse() {
	file := syntax.Parse("edge = @sw=1\ncheck edge = ⊥\n")
	s := file.Stmts[1]
	d := s.Diagnostics[0]
	at := syntax.NewMapper(file.Text).Position(s.Offset+d.Span.Start, syntax.UTF32)
	fmt.Printf("%d:%d: %s\n", at.Line+1, at.Column+1, d.Message)
	fmt.Println(syntax.Apply(s.Span().In(file.Text), d.Fixes[0].Edits))
	// Output:
	// 2:12: the sides of a check are compared with `≡` or `==`, not `=`
	// check edge == ⊥
}
