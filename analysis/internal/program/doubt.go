package program

import (
	"iter"
	"strings"
	"unicode"
	"unicode/utf8"

	"nkpl/analysis/internal/core"
	"nkpl/syntax"
	"nkpl/syntax/value"
)

// A type holds in the whole program, so an error can change the meaning of checks far
// from it, and above it. This file finds the types that mending an error could change.

// doubtInferredTypes marks the inferred types that are not certain.
func (b *builder) doubtInferredTypes() {
	widenable := map[string][]*field{} // by the first word of their names
	for _, f := range b.fields {
		if f.IsInferred && (b.scopeUnknown || f.metWrongKind && f.mayWiden()) {
			b.doubt(f)
		} else if f.mayWiden() {
			start, end := nextWord(f.Field, 0)
			widenable[f.Field[start:end]] = append(widenable[f.Field[start:end]], f)
		}
	}
	if len(widenable) == 0 {
		return
	}
	seen := map[*core.Stmt]bool{}
	b.eachStep(func(step *Step) {
		if !step.isUncertain || seen[step.Stmt] {
			return
		}
		seen[step.Stmt] = true
		words := core.Memo(step.Stmt, func(*core.Stmt) wordKinds { return findWordKinds(step.text()) })
		eachInBoth(words, widenable, func(met kinds, fields []*field) {
			for _, f := range fields {
				if met.outside(f.Type) != 0 {
					b.doubt(f)
				}
			}
		})
	})
}

func (b *builder) doubt(f *field) { f.inDoubt, b.hasDoubts = true, true }

// eachInBoth visits the keys of two maps, in the time that the smaller takes.
func eachInBoth[A, B any](a map[string]A, b map[string]B, visit func(A, B)) {
	if len(a) <= len(b) {
		for key, x := range a {
			if y, ok := b[key]; ok {
				visit(x, y)
			}
		}
		return
	}
	for key, y := range b {
		if x, ok := a[key]; ok {
			visit(x, y)
		}
	}
}

// wordKinds has, for each word of a text, the kinds of value that it may meet as a field.
// Every word counts, since a broken text may lack an @, or have a stray quote.
type wordKinds map[string]kinds

func findWordKinds(text string) wordKinds {
	words := wordKinds{}
	for start, end := nextWord(text, 0); start < end; start, end = nextWord(text, end) {
		if text[start] > '9' {
			words[syntax.Canonical(text[start:end])] |= kindAfter(text, uint32(end))
		}
	}
	return words
}

// nextWord returns the next run of letters, digits and underscores from an offset on.
func nextWord(text string, from int) (start, end int) {
	isInWord := func(r rune) bool { return r == '_' || unicode.In(r, unicode.L, unicode.M, unicode.Nd) }
	skip := strings.IndexFunc(text[from:], isInWord)
	if skip < 0 {
		return 0, 0
	}
	start = from + skip
	if length := strings.IndexFunc(text[start:], func(r rune) bool { return !isInWord(r) }); length >= 0 {
		return start, start + length
	}
	return start, len(text)
}

// kindAfter returns the family of the address, well formed or not, that comes one token
// after an offset. Anything else is of unknown kind.
func kindAfter(text string, offset uint32) kinds {
	token := syntax.NextToken(text, syntax.NextToken(text, offset).End)
	switch colons := strings.Count(token.In(text), ":"); {
	case token.Kind != syntax.TokAddress || colons == 1:
		return unknownKind
	case colons == 0:
		return kindsOf(value.IPv4)
	}
	return kindsOf(value.IPv6)
}

// declareHidden blocks what a broken statement may declare, beyond what the parser has
// read of it. A declaration may be misspelt, inside a merge conflict, or after an error.
func (b *builder) declareHidden(step *Step) {
	hidden := core.Memo(step.Stmt, func(*core.Stmt) hiddenDeclaration { return findHiddenDeclaration(step.text()) })
	b.declareBroken(step, (*syntax.Declaration)(&hidden))
}

type hiddenDeclaration syntax.Declaration

// findHiddenDeclaration returns the fields of a text that follow the word `field` or come
// before a colon, and the names in braces after them.
func findHiddenDeclaration(text string) (d hiddenDeclaration) {
	if !strings.Contains(text, "field") && strings.Count(text, ":") == strings.Count(text, ":=") {
		return d
	}
	var listed []syntax.Word
	var isDeclaring, inBraces bool
	for token := range uncommented(text) {
		word := syntax.Word{Text: syntax.Canonical(strings.TrimPrefix(token.In(text), "@")), Span: token.Span}
		switch {
		case token.Kind == syntax.TokComma:
		case token.Kind == syntax.TokField:
			listed = append(listed, word)
		case token.Kind == syntax.TokName && word.Text == "field":
			listed, isDeclaring, inBraces = listed[:0], true, false
		case token.Kind == syntax.TokColon:
			isDeclaring = isDeclaring || len(listed) > 0
		case token.Kind == syntax.TokLBrace:
			inBraces = inBraces || isDeclaring
		case token.Kind == syntax.TokRBrace:
			listed, isDeclaring, inBraces = listed[:0], false, false
		case inBraces && token.Kind == syntax.TokName && len(d.Members) < MaxSteps:
			d.Members = append(d.Members, word)
		case !inBraces:
			listed, isDeclaring = listed[:0], false
		}
		if isDeclaring && !inBraces {
			d.Fields, listed = append(d.Fields, listed...), listed[:0]
		}
	}
	return d
}

// uncommented yields the tokens of a text that are not comments. A stray quote turns the
// rest of its line into a string, so it yields the tokens inside strings too.
func uncommented(text string) iter.Seq[syntax.Token] {
	return func(yield func(syntax.Token) bool) {
		for token := syntax.NextToken(text, 0); token.Kind != syntax.TokEnd; token = syntax.NextToken(text, token.End) {
			if token.Kind == syntax.TokString {
				_, size := utf8.DecodeRuneInString(token.In(text))
				token.End = token.Start + uint32(size)
			} else if token.Kind != syntax.TokComment && !yield(token) {
				return
			}
		}
	}
}
