package program

import (
	"strings"
	"unicode"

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
