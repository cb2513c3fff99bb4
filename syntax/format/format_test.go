package format_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"golang.org/x/tools/txtar"
	"pgregory.net/rapid"

	"nkpl/internal/syntaxtest"
	"nkpl/internal/testenv"
	"nkpl/syntax"
	"nkpl/syntax/format"
)

func TestMain(m *testing.M) { testenv.Main(m) }

func formatted(text string) string { return syntax.Apply(text, format.File(syntax.Parse(text))) }

func layoutCases(t testing.TB) []txtar.File {
	archive, err := txtar.ParseFile("../../testdata/format/layout.txtar")
	if err != nil {
		t.Fatal(err)
	}
	for i, f := range archive.Files {
		archive.Files[i].Data = []byte(strings.ReplaceAll(string(f.Data), "//", "--"))
	}
	return archive.Files
}

func TestLayout(t *testing.T) {
	for pair := range slices.Chunk(layoutCases(t), 2) {
		for _, eol := range []string{"\n", "\r\n", "\r"} {
			text, want := strings.ReplaceAll(string(pair[0].Data), "\n", eol), strings.ReplaceAll(string(pair[1].Data), "\n", eol)
			if diff := cmp.Diff(want, formatted(text)); diff != "" {
				t.Errorf("%s, with %q (-want +got):\n%s", pair[0].Name, eol, diff)
				break
			}
			checkFormat(t, text)
		}
	}
}

func TestEdgesOfFiles(t *testing.T) {
	for text, want := range map[string]string{"": "", " \n\n": "", "a=1": "a = 1\n", "-- c": "-- c\n", "\n\uFEFFa\n": "\n\uFEFFa\n", "a=1\r\nb=2\n": "a = 1\r\nb = 2\n", "\uFEFF  a=1": "\uFEFFa = 1\n"} {
		if got := formatted(text); got != want {
			t.Errorf("%q: got %q", text, got)
		}
	}
}

// A client may clamp a position past the last line in its own way, so there is none.
func TestTheLastLineEndIsAddedAtTheEndOfTheLastLine(t *testing.T) {
	for text, want := range map[string]syntax.Position{"a = 1": {Column: 5}, "a = 1\n-- 𝒻": {Line: 1, Column: 5}} {
		edits := format.File(syntax.Parse(text))
		if len(edits) != 1 || edits[0].Text != "\n" || edits[0].Span.Start != edits[0].Span.End ||
			syntax.NewMapper(text).Position(edits[0].Span.End, syntax.UTF16) != want {
			t.Errorf("%q: got %+v", text, edits)
		}
	}
}

func TestAConflictIsLeftAlone(t *testing.T) {
	const sides = "<<<<<<<  ours \n b=1  --x \n\n\n\ncheck  a==b\n|||||||\n  +  c\n=======\n\n  -- y\nb=@f:=2 "
	for _, c := range []struct{ before, conflict, after, wantAfter string }{
		{"a=1\n", sides + "\n>>>>>>>  theirs  ", "\nc=2", "\nc = 2\n"},
		{"a=1\n", "x=( a+\n" + sides + "\n>>>>>>> theirs\n   +d )", "\nc=2", "\nc = 2\n"},
		{"a=1\n", sides + "\n>>>>>>> theirs", "", ""},
		{"a=1\n", sides + "\nc=2  -- never closed\n\n\n", "", ""},
	} {
		for _, eol := range []string{"\n", "\r\n"} {
			withEOL := strings.NewReplacer("\n", eol).Replace
			text := withEOL(c.before + c.conflict + c.after)
			if got, want := formatted(text), withEOL("a = 1\n"+c.conflict+c.wantAfter); got != want {
				t.Errorf("got %q, want %q", got, want)
			}
			file := syntax.Parse(text)
			results := []string{syntax.Apply(text, format.Respell(file, format.Unicode))}
			for start := range uint32(len(text)) {
				for _, length := range []uint32{0, 1, 20} {
					results = append(results, syntax.Apply(text, format.Range(file, syntax.Span{Start: start, End: start + length})))
				}
			}
			for _, got := range results {
				if !strings.Contains(got, withEOL(c.conflict)) {
					t.Fatalf("the conflict in %q became %q", text, got)
				}
			}
		}
	}
}

func TestDeepNestingStaysInProportion(t *testing.T) {
	const depth = syntax.MaxDepth/2 - 1
	text := "x = " + strings.Repeat("(a∪", depth) + "a" + strings.Repeat(")", depth)
	checkFormat(t, text)
	if size := len(formatted(text)); size == len(text) || size > 30*len(text) {
		t.Errorf("%d bytes became %d", len(text), size)
	}
}

func TestRange(t *testing.T) {
	for marked, want := range map[string]string{
		"a=1\n\n\n  b=«»2\n\n\nc=3":       "a=1\n\n\n  b = 2\n\n\nc=3",
		"a=1\n  b=«»2\nc=3":               "a=1\nb = 2\nc=3",
		"a=1\n«b=2\n»c=3":                 "a=1\nb = 2\nc=3",
		"a=1\nb=x∪\n «y  \n\n\nc»=3\nd=4": "a=1\nb =\n  x ∪\n  y\n\nc = 3\nd=4",
		"a=1\n«b=2  »\n":                  "a=1\nb = 2\n",
		"a=1\n«»\nb=2":                    "a=1\n\nb=2",
	} {
		start := strings.Index(marked, "«")
		marked = strings.Replace(marked, "«", "", 1)
		span := syntax.Span{Start: uint32(start), End: uint32(strings.Index(marked, "»"))}
		text := strings.Replace(marked, "»", "", 1)
		if got := syntax.Apply(text, format.Range(syntax.Parse(text), span)); got != want {
			t.Errorf("%q: got %q", marked, got)
		}
	}
}

func TestRespell(t *testing.T) {
	for _, c := range []struct {
		style      format.Style
		text, want string
	}{
		{format.ASCII, "check¬@a≠−1⋅δ⋆∪∅≢ε∩h₁⊕@b←2 -- ∪", "check!@a!=-1;dup*+drop!==skip intersect h₁^@b:=2 -- ∪"},
		{format.ASCII, "for i∈0..1 do check⊤⊑@f∈0..i", "for i in 0..1 do check skip<=@f in 0..i"},
		{format.ASCII, "x = a\n∩b∖-- c\n d|e", "x = a\n intersect b- -- c\n d|e"},
		{format.ASCII, "check @a=\u03381 ≡\u0338 e\u0301", "check @a!=1 !== e\u0301"},
		{format.Unicode, "check @a=\u03381 ≡\u0338 e\u0301", "check @a≠1 ≢ e\u0301"},
		{format.ASCII, `check @a∉{(t−1*n), "∪*"}⋆⋅@b←::≡⊥`, `check @a!={(t−1*n), "∪*"}*;@b:=::==drop`},
		{format.Unicode, `x = @a:=(t-1 + 2*n - m)* + @b in "a-b*" - exists @a, @b in`, `x = @a←(t-1 + 2*n - m)⋆ ∪ @b ∈ "a-b*" ∖ exists @a, @b in`},
		{format.Unicode, "x = @a ∈\u0338 1 + @a != 1", "x = @a ∉ 1 ∪ @a ≠ 1"},
		{format.ASCII, "import “a”\nx = a ∪", "import \"a\"\nx = a ∪"},
		{format.Unicode, "for in in 0..1 do check exists @f in;@f in 0..in == ∅∧a·b∗\\dup", "for in ∈ 0..1 do check exists @f in⋅@f ∈ 0..in ≡ ∅∧a⋅b⋆∖δ"},
	} {
		if got := syntax.Apply(c.text, format.Respell(syntax.Parse(c.text), c.style)); got != c.want {
			t.Errorf("%q: got %q", c.text, got)
		}
	}
}

type failer interface{ Fatalf(string, ...any) }

// sameTokens compares tokens and comments byte for byte.
func sameTokens(a, b string) bool {
	for s, t := nextPiece(a, 0), nextPiece(b, 0); s.In(a) == t.In(b); s, t = nextPiece(a, s.End), nextPiece(b, t.End) {
		if s.Kind == syntax.TokEnd {
			return true
		}
	}
	return false
}

// nextPiece takes a number's sign for a token, since `(t-1)` becomes `(t - 1)`.
func nextPiece(text string, offset uint32) syntax.Token {
	t := syntax.NextToken(text, offset)
	if sign := strings.IndexAny(t.In(text), "0123456789"); t.Kind == syntax.TokNumber && sign > 0 {
		t.End = t.Start + uint32(sign)
	}
	return t
}

func checkFormat(t failer, text string) {
	file := syntax.Parse(text)
	out, err := format.Text(file)
	if err != nil || out != syntax.Apply(text, format.File(file)) {
		t.Fatalf("Text and File disagree: %v", err)
	}
	after := syntax.Parse(out)
	if syntaxtest.Describe(after) != syntaxtest.Describe(file) || !sameTokens(text, out) {
		t.Fatalf("formatting changed\n%.2000q to\n%.2000q", text, out)
	}
	for i, s := range after.Stmts {
		source := s.Span().In(out)
		if s.Broken && source != file.Stmts[i].Span().In(text) {
			t.Fatalf("a broken statement became %.2000q", source)
		}
		for j := 1; j < len(source) && !s.Broken; j++ {
			if source[j-1] == '\n' && !strings.Contains(" \r\n}", source[j:j+1]) {
				t.Fatalf("KATch would take a line of %.2000q for a statement", source)
			}
		}
	}
	if edits := format.File(after); len(edits) > 0 {
		t.Fatalf("formatting again changes\n%.2000q to\n%.2000q", out, syntax.Apply(out, edits))
	}
}

func checkRespell(t failer, text string) {
	file := syntax.Parse(text)
	for _, style := range []format.Style{format.ASCII, format.Unicode} {
		after := syntax.Parse(syntax.Apply(text, format.Respell(file, style)))
		if syntaxtest.Describe(after) != syntaxtest.Describe(file) || len(format.Respell(after, style)) > 0 {
			t.Fatalf("respelling changed\n%.2000q to\n%.2000q", text, after.Text)
		}
	}
}

func TestMeaningIsKept(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		for range 10 {
			text := syntaxtest.HalfTyped().Draw(t, "text")
			checkFormat(t, text)
			checkRespell(t, text)

			start := rapid.IntRange(0, len(text)).Draw(t, "start")
			span := syntax.Span{Start: uint32(start), End: uint32(rapid.IntRange(start, len(text)).Draw(t, "end"))}
			part := syntax.Apply(text, format.Range(syntax.Parse(text), span))
			if syntaxtest.Describe(syntax.Parse(part)) != syntaxtest.Describe(syntax.Parse(text)) || !sameTokens(text, part) {
				t.Fatalf("formatting %v gave %q", span, part)
			}
		}
	})
}

func TestCorpus(t *testing.T) {
	seen := map[string]bool{}
	syntaxtest.EachCorpusFile(t, func(t *testing.T, _, text string) {
		if !seen[text] {
			seen[text] = true
			checkFormat(t, text)
			checkRespell(t, text)
		}
	})
}

func FuzzFormat(f *testing.F) {
	for _, file := range layoutCases(f) {
		f.Add(string(file.Data))
	}
	f.Fuzz(func(t *testing.T, text string) {
		checkFormat(t, text)
		checkRespell(t, text)
	})
}

func BenchmarkTable(b *testing.B) {
	file := syntax.Parse("main = ⊥" + strings.Repeat("∪@sw=N1?⋅(⊥"+strings.Repeat("∪@dst=N2?⋅@pt←1", 200)+")", 200))
	b.SetBytes(int64(len(file.Text)))
	for b.Loop() {
		format.File(file)
	}
}
