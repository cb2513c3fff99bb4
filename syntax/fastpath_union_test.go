package syntax_test

import (
	"fmt"
	"math"
	"reflect"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"nkpl/internal/syntaxtest"
	"nkpl/syntax"
)

func checkFastUnions(t failer, text string) {
	// The fast path never reads the last bytes of a text.
	text += "\n" + strings.Repeat("-", 40)
	quick, slow := syntax.ParseWithFastPathFrom(text, 1), syntax.ParseWithFastPathFrom(text, math.MaxInt)
	if !reflect.DeepEqual(quick, slow) {
		t.Fatalf("the two ways to read unions disagree on %.2000q:\n%.2000s%.2000s", text, syntaxtest.Describe(quick), syntaxtest.Describe(slow))
	}
}

// longUnions generates unions whose branches are mostly simple, and share their chunks.
func longUnions(t *rapid.T) string {
	var text strings.Builder
	write := func(usual, rare []string) {
		if rapid.IntRange(0, 19).Draw(t, "") == 7 {
			usual = rare
		}
		text.WriteString(rapid.SampledFrom(usual).Draw(t, ""))
	}
	blank := func() { write([]string{"", "", " "}, []string{"\t", "\n  ", "\r\n ", "\u00A0", " --@\n "}) }
	for range 3 {
		write([]string{"x = a ∪ ", "check a ≡ b + ", "for n ∈ 0..m do x = @b=n ∪ "}, []string{"  y = ⊥ ∪ "})
		for range 25 {
			write([]string{"@a", "@b"}, []string{"@h₁", "@é", "@e\u0301", "@in", "@a_field_longer_than_any_chunk_may_be", "¬@a", "forward @a"})
			blank()
			write([]string{"=", "←"}, []string{"≠", "=\u0338", "!=", ":=", "<-", " ∈ 0..", "∉", "=1/"})
			blank()
			write([]string{"1", "n", "m"}, []string{"-1", "−1", "01", "A′", "é", "e\u0301", "9223372036854775807", "0x1", "1.0.0.1", "1::", "1 ..2", "{1}", `"@a=1∪"`})
			write([]string{"", "?"}, []string{" ? ?", "⋆", "\n ?"})
			blank()
			write([]string{"∪", "⋅"}, []string{"+", ";", ".", "·", "∨", "∩", "\n∪", "⋅n∪", "⋅(a)⋅"})
			blank()
		}
		text.WriteString("@a=1\n")
	}
	return text.String()
}

func TestFastUnionsParseAsOtherTextDoes(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		text := longUnions(t)
		for range 8 {
			checkFastUnions(t, text)
			text = syntaxtest.Edit(t, text)
		}
	})
	for _, branch := range []string{"@a=9223372036854775808 ∪ ", "@a=1 ∪\n", "@a=\n b ∪ ", "@a=drop ∪ ", "@a==1 ∪ ", "@=1 ∪ ", "@a=1 ∪ @ ", "@a=1x ∪ "} {
		checkFastUnions(t, "x = @a=1 ∪ @a=1 ∪ "+branch+"@a=1 ∪ @a=1")
	}
}

func TestUnionsWithMoreChunksThanTheCacheHolds(t *testing.T) {
	var text strings.Builder
	text.WriteString("x = ⊥")
	for i := range 100_000 {
		fmt.Fprintf(&text, " ∪ @a=%d⋅@b←n%d", i%40_000, i%7)
	}
	checkFastUnions(t, text.String())
}
