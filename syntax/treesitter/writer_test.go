//go:build cgo

package treesitter

import (
	"strings"

	"pgregory.net/rapid"

	"nkpl/syntax"
)

// A writer makes up a program with every spelling and layout.
type writer struct {
	*rapid.T
	strings.Builder
}

func (w *writer) pick(choices ...string) { w.WriteString(rapid.SampledFrom(choices).Draw(w.T, "text")) }
func (w *writer) upTo(n int) int         { return rapid.IntRange(0, n).Draw(w.T, "choice") }
func (w *writer) gap()                   { w.pick(" ", " ", "\u00a0", "\n\t", " -- c\r\n\n−− d\n  ") }
func (w *writer) name() {
	w.pick("a", "in", "do", "checked", "δx", "h₁", "A′", "b'", "𝒻_2", "xored", "field", "rewrite", "ipv4", "mac", "fe80")
}

// token writes one of the kinds between two gaps.
func (w *writer) token(kinds ...syntax.TokenKind) {
	kind := kinds[w.upTo(len(kinds)-1)]
	spelling := rapid.SampledFrom(kind.Spelling().All()).Draw(w.T, "spelling")
	closes := kind == syntax.TokRParen || kind == syntax.TokRBrace || kind == syntax.TokComma
	if (kind.IsInfix() || closes) && !syntax.IsFieldName(spelling) && w.upTo(4) == 0 {
		w.WriteString("\n")
	} else {
		w.gap()
	}
	w.WriteString(spelling)
	w.gap()
}

func (w *writer) atom(depth int) {
	switch w.upTo(2 + 2*min(depth, 1)) {
	case 0:
		w.name()
	case 1:
		w.pick("0", "12", "-3", "−4", "0x1bB", "-0x2")
	case 2:
		w.pick("10.0.0.1", "::", "fe80::1", "2001:db8::", "::ffff:10.0.0.1", "aa:00:5E:10:00:01", `""`, `"eth*"`, `"\"--“\\"`)
	default:
		w.token(syntax.TokLParen)
		for w.atom(depth - 1); w.upTo(2) > 0; w.atom(depth - 1) {
			w.pick("+", "*", " * ", "- ", " − ", "\n+ ", " -- c\n  * ", "-1+", " -1 * ")
		}
		w.token(syntax.TokRParen)
	}
}

func (w *writer) bounds() {
	w.atom(1)
	w.token(syntax.TokDotDot)
	w.atom(1)
}

// braces writes at least the given number of items in braces.
func (w *writer) braces(least int, item func()) {
	w.token(syntax.TokLBrace)
	for left := least + w.upTo(2); left > 0; left-- {
		if item(); left > 1 || w.upTo(1) == 1 {
			w.token(syntax.TokComma)
		}
	}
	w.token(syntax.TokRBrace)
}

func (w *writer) values(depth int) {
	switch w.upTo(3 + min(depth, 1)) {
	case 0, 1:
		w.atom(2)
	case 2:
		w.bounds()
	case 3:
		w.atom(1)
		w.pick("/", " / ")
		w.atom(1)
	default:
		w.braces(0, func() { w.values(depth - 1) })
	}
}

func (w *writer) fields() {
	for w.WriteString("@f"); w.upTo(2) == 2; w.WriteString("@field") {
		w.token(syntax.TokComma)
	}
	w.gap()
}

func (w *writer) declaration() {
	w.WriteString("field")
	w.gap()
	w.fields()
	w.token(syntax.TokColon)
	switch w.upTo(2) {
	case 0:
		w.pick("ipv4", "ipv6", "ip", "mac", "interface")
	case 1:
		w.bounds()
	default:
		w.braces(1, w.name)
	}
}

func (w *writer) expression(depth int) {
	switch w.upTo(3 + 7*min(depth, 1)) {
	case 0:
		w.name()
	case 1:
		w.token(syntax.TokDrop, syntax.TokSkip, syntax.TokDup)
	case 2:
		w.pick("@f", "@in", "@check", "@é₁")
		w.token(syntax.TokEquals, syntax.TokNotEquals, syntax.TokAssign, syntax.TokIn, syntax.TokNotIn)
		w.values(2)
	case 3:
		if w.upTo(1) == 0 {
			w.WriteString("rangesum @f ")
			w.bounds()
			return
		}
		w.pick("rewrite(@f", "rewrite (@f")
		w.token(syntax.TokComma)
		w.values(1)
		w.token(syntax.TokRParen)
	case 4:
		if w.upTo(1) == 0 {
			w.pick("¬", "! ", "~", "forward ", "backward ")
		} else {
			w.pick("exists ", "forall ")
			w.fields()
		}
		w.expression(depth - 1)
	case 5:
		w.expression(depth - 1)
		w.token(syntax.TokStar, syntax.TokQuestion)
	case 6:
		w.token(syntax.TokLParen)
		w.expression(depth - 1)
		w.token(syntax.TokRParen)
	default:
		w.expression(depth - 1)
		w.token(syntax.TokUnion, syntax.TokSeq, syntax.TokIntersect, syntax.TokDifference, syntax.TokXor)
		w.expression(depth - 1)
	}
}

func (w *writer) statement() (loops int) {
	for loops = 0; w.upTo(4) == 4; loops++ {
		w.WriteString("for i")
		w.token(syntax.TokIn, syntax.TokEquals)
		w.bounds()
		w.WriteString(" do")
		w.gap()
	}
	switch w.upTo(5 - min(loops, 1)) {
	case 0:
		w.name()
		w.token(syntax.TokEquals)
	case 1:
		w.WriteString("check ")
		w.expression(3)
		w.token(syntax.TokEquivalent, syntax.TokInequivalent, syntax.TokIncluded)
	case 2:
		w.pick("print ", "forward ", "backward ", `graphviz "out" `, "graphviz \"out”\n ")
	case 3:
		w.pick(`import "a -- b.nkpl"`, "import “é.nkpl”")
		return loops
	case 4:
		w.pick("x = ", "field=", "print ")
		w.values(2)
		return loops
	case 5:
		w.declaration()
		return loops
	}
	w.expression(5)
	return loops
}
