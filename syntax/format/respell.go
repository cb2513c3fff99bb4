package format

import (
	"strings"
	"unicode/utf8"

	"nkpl/syntax"
)

// A Style is a way to spell operators and constants.
type Style uint8

// The styles: `a ⋅ b⋆ ∪ ⊥` and `a; b* + drop`.
const (
	Unicode Style = iota
	ASCII
)

// Respell returns the edits that put a file's symbols in a style, in order.
// Symbols already in it, names, arithmetic, comments and broken statements stay as
// they are.
func Respell(file *syntax.File, style Style) []syntax.Edit {
	var edits []syntax.Edit
	for _, s := range file.Stmts {
		if s.Broken {
			continue
		}
		arithmetic := arithmeticOperators(file.Text, s)
		var beforeLast, last syntax.TokenKind
		for t := range syntax.Tokens(file.Text[:s.Span().End], s.Offset) {
			if t.Kind == syntax.TokComment {
				continue
			}
			old := t.In(file.Text)
			if old == "in" && (beforeLast == syntax.TokFor || last == syntax.TokField && beforeLast != syntax.TokExists &&
				beforeLast != syntax.TokForall && beforeLast != syntax.TokRangesum && beforeLast != syntax.TokComma) {
				t.Kind = syntax.TokIn
			}
			if text := style.spell(t.Kind, old); text != old && !arithmetic[t.Start] {
				edits = append(edits, syntax.Edit{Span: t.Span, Text: pad(file.Text, t, text)})
			}
			beforeLast, last = last, t.Kind
		}
	}
	return edits
}

// replaceLookAlikes restores the characters that copying from a PDF tends to change.
var replaceLookAlikes = strings.NewReplacer("·", "⋅", "∗", "⋆", "−", "-")

func (style Style) spell(kind syntax.TokenKind, old string) string {
	spelling := kind.Spelling()
	ascii := utf8.RuneCountInString(old) == len(old)
	switch {
	case kind == syntax.TokString:
		_, open := utf8.DecodeRuneInString(old)
		_, closing := utf8.DecodeLastRuneInString(old)
		return `"` + old[open:len(old)-closing] + `"`
	case kind == syntax.TokNumber:
		return replaceLookAlikes.Replace(old)
	case spelling.Unicode == "", style == ASCII && ascii:
		return old
	case style == ASCII:
		return spelling.ASCII
	case ascii, strings.Contains(old, "−"):
		return spelling.Unicode
	}
	return replaceLookAlikes.Replace(syntax.Canonical(old))
}

// pad adds spaces to t's new spelling where it would run into its neighbours,
// or would start a statement by standing in column 1.
func pad(text string, t syntax.Token, spelling string) string {
	before, _ := utf8.DecodeLastRuneInString(text[:t.Start])
	after, _ := utf8.DecodeRuneInString(text[t.End:])
	if !syntax.IsFieldName(spelling) {
		if t.Kind == syntax.TokDifference && spelling == "-" && (after == '-' || after == '−') {
			return spelling + " "
		}
		return spelling
	}
	inWord := func(r rune) bool { return syntax.IsFieldName("a" + string(r)) }
	if inWord(before) || t.Kind.IsInfix() && before != ' ' && before != '\t' {
		spelling = " " + spelling
	}
	if inWord(after) || t.Kind.IsInfix() && !strings.ContainsRune(" \t\r\n", after) {
		spelling += " "
	}
	return spelling
}
