package syntaxtest

import (
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"
	"pgregory.net/rapid"

	"nkpl/syntax"
)

// Program generates texts with no syntax errors, in every spelling and with
// comments and line breaks between any two tokens.
func Program() *rapid.Generator[string] {
	return rapid.Custom(func(t *rapid.T) string {
		w := writer{t: t}
		for range rapid.IntRange(1, 6).Draw(t, "statements") {
			w.WriteString(w.oneOf("", "", "\n\n", "-- note\n", "  -- caf\xe9 \n"))
			if w.upTo(7) == 7 {
				w.declaration()
			} else {
				w.statement(2)
			}
			w.WriteString(w.oneOf("\n", "\n", " \n", "-- end\n"))
		}
		return strings.ReplaceAll(w.String(), "\n", w.oneOf("\n", "\r\n", "\r"))
	})
}

// Fragment generates short texts of the kind that people type into a program.
func Fragment() *rapid.Generator[string] {
	words := rapid.SampledFrom([]string{
		"\n", "\n", "\n  ", "\r", " ", " ", "-", "--", "(", ")", "=", "a", "b = ", "1", "@", "@f", "∪", "⋅", "∩", ".", "*",
		"==", "!", "check ", "import ", "print ", "forward ", "for ", "for i in 0..1 do ", "do", "in", "xor", "let ", "\"",
		"”", "&", "λ", "δ", "\xe2", "\uFEFF", "exists ", "0x", "main", "graphviz ", "?",
		"{", "}", ",", ":", "::", "/", "..", ".1", "10.0.0.1", "\\", "∉", "field ", "field @f : ", "ipv4", "rewrite(",
	})
	return rapid.Map(rapid.SliceOfN(words, 0, 4), func(s []string) string { return strings.Join(s, "") })
}

// leftByTools has what a merge or a change of normal form puts into a text.
var leftByTools = rapid.SampledFrom([]string{"\n<<<<<<< ours\n", "\n||||||| base\n", "\n=======\n", "\n>>>>>>> theirs\n", "\u0301", "\u0338"})

// Edit returns text with a short run of bytes, anywhere, replaced by a fragment, a
// conflict marker or a combining mark.
func Edit(t *rapid.T, text string) string {
	start := int(rapid.Uint32().Draw(t, "start")*2654435761>>8) % (len(text) + 1)
	end := min(len(text), start+rapid.IntRange(0, 12).Draw(t, "length"))
	return text[:start] + rapid.OneOf(Fragment(), Fragment(), Fragment(), leftByTools).Draw(t, "fragment") + text[end:]
}

// HalfTyped generates programs after a few careless edits.
func HalfTyped() *rapid.Generator[string] {
	return rapid.Custom(func(t *rapid.T) string {
		text := Program().Draw(t, "program")
		for range rapid.IntRange(0, 6).Draw(t, "edits") {
			text = Edit(t, text)
		}
		return text
	})
}

type writer struct {
	strings.Builder
	t *rapid.T
}

func (w *writer) oneOf(choices ...string) string { return rapid.SampledFrom(choices).Draw(w.t, "") }
func (w *writer) upTo(n int) int                 { return rapid.IntRange(0, n).Draw(w.t, "") }

// word writes a token and, unless it starts the statement, the gap before it.
func (w *writer) word(choices ...string) {
	word, text := w.oneOf(choices...), w.String()
	if text != "" && !strings.HasSuffix(text, "\n") {
		gap := ""
		if w.upTo(9) == 9 {
			gap = w.oneOf("\n ", "\n\n\n\t", " -- why\n   ", "\n-- aside\n ", "\u00A0 ")
		}
		last := []rune(text[max(0, len(text)-4):])
		if gap == "" && (w.upTo(1) == 1 || runTogether(string(last[len(last)-1]), word)) {
			gap = " "
		}
		w.WriteString(gap)
	}
	w.WriteString(word)
}

func runTogether(last, word string) bool {
	return last == ":" && strings.HasPrefix(word, ":") || (last == ":" || syntax.IsFieldName("a"+last)) && syntax.IsFieldName("a"+string([]rune(word)[0]))
}

func (w *writer) token(kinds ...syntax.TokenKind) {
	var spellings []string
	for _, spelling := range kinds[w.upTo(len(kinds)-1)].Spelling().All() {
		spellings = append(spellings, spelling, norm.NFD.String(spelling))
	}
	w.word(slices.Compact(spellings)...)
}

func (w *writer) name() {
	w.word("a", "b", "in", "do", "h₁", "A′", "dropped", "δx", "é", "e\u0301", "the_routing_table_of_the_core", "field", "rewrite", "ip")
}

func (w *writer) field() { w.word("@sw", "@pt", "@for", "@é", "@e\u0301", "@destination") }

func (w *writer) statement(loops int) {
	switch w.upTo(5 + min(loops, 1)) {
	case 0:
		w.name()
		w.token(syntax.TokEquals)
		w.expr(3)
	case 1:
		w.token(syntax.TokCheck)
		w.expr(3)
		w.token(syntax.TokEquivalent, syntax.TokInequivalent, syntax.TokIncluded)
		w.expr(2)
	case 2:
		w.token(syntax.TokPrint, syntax.TokForward, syntax.TokBackward)
		w.expr(2)
	case 3:
		if w.upTo(2) == 2 {
			w.token(syntax.TokPrint)
		} else {
			w.name()
			w.token(syntax.TokEquals)
		}
		w.boundValues()
	case 4:
		w.token(syntax.TokImport)
		w.word(`"a.nkpl"`, `“sub\b -- c.nkpl”`)
	case 5:
		w.token(syntax.TokGraphviz)
		w.word(`"out"`)
		w.expr(1)
	default:
		w.token(syntax.TokFor)
		w.name()
		w.token(syntax.TokIn, syntax.TokEquals)
		w.bounds()
		w.word("do")
		w.statement(loops - 1)
	}
}

func (w *writer) expr(depth int) {
	w.operand(depth)
	for range w.upTo(depth + 1) {
		w.token(syntax.TokUnion, syntax.TokSeq, syntax.TokUnion, syntax.TokSeq, syntax.TokIntersect, syntax.TokDifference, syntax.TokXor)
		w.operand(depth)
	}
}

func (w *writer) operand(depth int) {
	switch w.upTo(4 + 5*min(depth, 1)) {
	case 0:
		w.name()
	case 1:
		w.field()
		w.token(syntax.TokEquals, syntax.TokNotEquals, syntax.TokAssign)
		w.values(depth)
	case 2:
		w.token(syntax.TokDrop, syntax.TokSkip, syntax.TokDup)
	case 3:
		w.field()
		w.token(syntax.TokIn, syntax.TokNotIn)
		w.values(depth)
	case 4:
		if w.upTo(1) == 1 {
			w.rewrite()
			break
		}
		w.token(syntax.TokRangesum)
		w.field()
		w.bounds()
	case 5, 6:
		w.token(syntax.TokLParen)
		w.expr(depth - 1)
		w.token(syntax.TokRParen)
	case 7:
		w.token(syntax.TokNot, syntax.TokForward, syntax.TokBackward)
		w.operand(depth - 1)
	case 8:
		w.token(syntax.TokExists, syntax.TokForall)
		w.fields()
		w.operand(depth - 1)
	default:
		w.operand(depth - 1)
		w.token(syntax.TokStar, syntax.TokQuestion)
	}
}
