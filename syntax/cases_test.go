package syntax_test

import (
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"nkpl/internal/syntaxtest"
	"nkpl/syntax"
)

// A testCase is a "# title" line of a data file, a program, and "=> " lines.
type testCase struct {
	title, program string
	results        []string
}

func readCases(t testing.TB, name string) []testCase {
	data, err := os.ReadFile("../testdata/syntax/" + name)
	if err != nil {
		t.Fatal(err)
	}
	var cases []testCase
	for _, block := range strings.Split(string(data), "\n# ")[1:] {
		title, rest, _ := strings.Cut(strings.TrimRight(block, "\n"), "\n")
		parts := strings.Split(rest, "\n=> ")
		cases = append(cases, testCase{title, parts[0], parts[1:]})
	}
	if len(cases) == 0 {
		t.Fatalf("%s has no cases", name)
	}
	return cases
}

// savedForms are the ways in which editors save one text.
var savedForms = map[string]func(string) []byte{
	"plain":         syntax.PlainUTF8.Encode,
	"marked":        syntax.MarkedUTF8.Encode,
	"UTF-16LE":      syntax.UTF16LE.Encode,
	"UTF-16BE":      syntax.UTF16BE.Encode,
	"marked twice":  func(s string) []byte { return syntax.MarkedUTF8.Encode("\uFEFF" + s) },
	"final newline": func(s string) []byte { return []byte(s + "\n") },
	"CRLF":          func(s string) []byte { return []byte(strings.ReplaceAll(s+"\n", "\n", "\r\n")) },
	"CR":            func(s string) []byte { return []byte(strings.ReplaceAll(s+"\n", "\n", "\r")) },
	"tabs":          func(s string) []byte { return []byte(strings.ReplaceAll(s, "  ", "\t")) },
	"no-break": func(s string) []byte {
		return []byte(strings.NewReplacer("  ", "\u00A0", " = ", "\u00A0=\u202F").Replace(s))
	},
	"code page": func(s string) []byte { return []byte(strings.ReplaceAll(s, "\n", " -- d\xe9j\xe0 \xe2\n")) },
}

func TestTrees(t *testing.T) {
	for _, c := range readCases(t, "trees.txt") {
		for form, save := range savedForms {
			text, err := syntax.Decode(save(c.program))
			if err != nil {
				t.Fatalf("%s, %s: %v", c.title, form, err)
			}
			file := syntax.Parse(text)
			checkInvariants(t, file)
			if diff := cmp.Diff(strings.Join(c.results, "\n")+"\n", syntaxtest.Describe(file)); diff != "" {
				t.Errorf("%s, %s (-want +got):\n%s", c.title, form, diff)
				break
			}
		}
	}
}

var unmark = strings.NewReplacer("«", "", "»", "", "‹", "", "›", "")

func TestDiagnostics(t *testing.T) {
	for _, c := range readCases(t, "diagnostics.txt") {
		t.Run(c.title, func(t *testing.T) {
			// The statements around the case show that its error stays inside it.
			const before, after = "first = ⊤\n-- é\n", "\nlast = ⊥\n"
			text := before + unmark.Replace(c.program) + after
			var found []syntax.Placed
			for _, s := range syntax.Parse(text).Stmts {
				if len(s.Diagnostics) > 0 {
					found = append(found, s)
				}
			}
			if len(found) != 1 || len(found[0].Diagnostics) != 1 {
				t.Fatalf("want one diagnostic, got:\n%s", syntaxtest.Describe(syntax.Parse(text)))
			}
			s, d := found[0], found[0].Diagnostics[0]
			edited := func(edits []syntax.Edit) string {
				whole := text[:s.Offset] + syntax.Apply(text[s.Offset:], edits)
				return strings.TrimSuffix(strings.TrimPrefix(whole, before), after)
			}

			if code, message, _ := strings.Cut(c.title, ": "); d.Code != code || !strings.Contains(d.Message, message) {
				t.Errorf("got %s: %s", d.Code, d.Message)
			}
			if s.Broken != (d.Code != syntax.CodePrecedence) || s.Broken != (d.Severity == syntax.Error) {
				t.Errorf("Broken is %v and the severity %v", s.Broken, d.Severity)
			}
			marks := marksAround(d.Span, "«", "»")
			for _, note := range d.Notes {
				marks = append(marks, marksAround(note.Span, "‹", "›")...)
			}
			if got := edited(marks); got != c.program {
				t.Errorf("got spans %s", got)
			}
			var fixed []string
			for _, fix := range d.Fixes {
				program := edited(fix.Edits)
				fixed = append(fixed, strings.ReplaceAll(program, "\n", "⏎"))
				if left := syntax.Parse(program).Stmts[0].Diagnostics; len(left) > 0 {
					t.Errorf("after %q: %s", fix.Title, left[0].Message)
				}
			}
			if !slices.Equal(fixed, c.results) {
				t.Errorf("got fixes %q", fixed)
			}
		})
	}
}

func marksAround(span syntax.Span, open, closing string) []syntax.Edit {
	return []syntax.Edit{
		{Span: syntax.Span{Start: span.Start, End: span.Start}, Text: open},
		{Span: syntax.Span{Start: span.End, End: span.End}, Text: closing},
	}
}

func TestBadBytesOutsideComments(t *testing.T) {
	for text, code := range map[string]string{
		"x = caf\xe9":        syntax.CodeBadEncoding,
		"x = \"\xe9\"":       syntax.CodeBadEncoding,
		"x = a \xe2\x88":     syntax.CodeBadEncoding,
		"x = a \uFFFD b":     syntax.CodeBadEncoding,
		"import \"\xe9\"":    syntax.CodeBadEncoding,
		"x = \x1b[31m":       syntax.CodeBadCharacter,
		"import \x1b[31m":    syntax.CodeBadPath,
		"x = a \"\x1b[31m\"": syntax.CodeUnexpectedToken,
	} {
		file := syntax.Parse(text)
		checkInvariants(t, file)
		if got := syntaxtest.Describe(file); !strings.HasSuffix(got, "!"+code+"\n") {
			t.Errorf("%q: got %s", text, got)
		}
	}
}

func TestTablesRecordFirstUses(t *testing.T) {
	s := syntax.Parse("x = y\nfor i ∈ 1..n do x = @f=a ⋅ a ⋅ @g=1 ⋅ @f=a ⋅ a").Stmts[1]
	got := []any{s.Names, s.Fields, s.Numbers, s.Loops[0].VarSpan, s.Body, s.NameSpan}
	want := []any{
		[]syntax.NameUse{{Text: "n", AsValue: span(13, 14)}, {Text: "a", AsValue: span(25, 26), AsPolicy: span(31, 32)}},
		[]string{"f", "g"}, []int64{1}, span(4, 5), uint32(18), span(18, 19),
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}

func TestADeclarationRecordsItsPlaces(t *testing.T) {
	file := syntax.Parse("field @a, @b : 0..(n + 1)\nfield @c : {x, y}")
	ranged, listed := file.Stmts[0], file.Stmts[1]
	got := []any{ranged.Fields, ranged.Names, ranged.Declaration.Fields, ranged.Declaration.TypeSpan, ranged.Declaration.Bounds.HighSpan, listed.Declaration.Members}
	want := []any{
		[]string{"a", "b"}, []syntax.NameUse{{Text: "n", AsValue: span(19, 20)}},
		[]syntax.Word{{Text: "a", Span: span(6, 8)}, {Text: "b", Span: span(10, 12)}}, span(15, 25), span(18, 25),
		[]syntax.Word{{Text: "x", Span: span(12, 13)}, {Text: "y", Span: span(15, 16)}},
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}

func span(start, end uint32) syntax.Span { return syntax.Span{Start: start, End: end} }
