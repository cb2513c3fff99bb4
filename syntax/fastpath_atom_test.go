package syntax_test

import (
	"reflect"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"nkpl/internal/syntaxtest"
	"nkpl/syntax"
)

// checkFastAtoms relies on the fast path for atoms taking a space or nothing
// after a field, but never a tab.
func checkFastAtoms(t failer, text string) {
	afterFields := func(blank string) *syntax.File {
		var edits []syntax.Edit
		for token := range syntax.Tokens(text, 0) {
			if token.Kind == syntax.TokField {
				edits = append(edits, syntax.Edit{Span: span(token.End, token.End), Text: blank})
			}
		}
		return syntax.Parse(syntax.Apply(text, edits) + "\n" + strings.Repeat("-", 30))
	}
	slow := afterFields("\t")
	if !reflect.DeepEqual(afterFields(" ").Stmts, slow.Stmts) || syntaxtest.Describe(afterFields("")) != syntaxtest.Describe(slow) {
		t.Fatalf("the two ways to read atoms disagree on %q", text)
	}
}

func TestFastAtomsParseAsOthersDo(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) { checkFastAtoms(t, syntaxtest.Program().Draw(t, "text")) })

	endings := []string{
		"₁", "′", "\u0301", "\u0338", "·a", "⋅a", "?⋆", "?\n  y = 1", "\n  forward a", "xor a", ".5", " ∩ a ⋅ b",
		".0.0.1", "::1", ":00:00:00:00:00", "..9", " ..9", "\n  ..9", " -- c\n/ 8", " /8", "?..9", "x1",
	}
	for c := range 256 {
		endings = append(endings, string([]byte{byte(c)}), string([]byte{byte(c), 'z'}))
	}
	for _, atom := range []string{"@a=b", "@a←7", "@a:= Zz09", "@seven77=seven77", "@eight888=1", "@a=eight888", "@a=-1", "@a=0", "@a=0xf", "@a=aa"} {
		for _, ending := range endings {
			checkFastAtoms(t, "x = b ∪ "+atom+" ∪ "+atom+ending)
		}
	}
}
