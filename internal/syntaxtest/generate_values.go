package syntaxtest

import "nkpl/syntax"

// This file draws values, sets and declarations. They parse, but their types need not agree.

func (w *writer) literal() {
	switch w.upTo(3) {
	case 0, 1:
		w.word("0", "17", "-1", "−2", "9223372036854775807", "0x1bB", "-0xf")
	case 2:
		w.word("10.0.0.1", "255.255.0.0", "::", "fe80::", "2001:DB8::1", "::ffff:10.0.0.1", "1:2:3:4:5:6:7:8", "02:00:5e:10:00:01", "aa:BB:cc:dd:ee:ff")
	default:
		w.word(`"eth0"`, `""`, `"eth*"`, `"*"`, `"a\"--\\"`, `"\*@\xff”λ"`)
	}
}

func (w *writer) atom(depth int) {
	switch w.upTo(3 + min(depth, 1)) {
	case 0, 1:
		w.literal()
	case 2, 3:
		w.word("a", "in", "é", "e\u0301", "fe80", "field")
	default:
		w.arithmetic(depth, func() { w.atom(depth - 1) })
	}
}

// arithmetic writes a sum in parentheses. first writes its first operand.
func (w *writer) arithmetic(depth int, first func()) {
	w.token(syntax.TokLParen)
	first()
	for range w.upTo(3) {
		// A minus keeps a space after it, lest a negative number make it a comment.
		if w.word("+", "*", "- ", "− "); w.upTo(4) == 4 {
			w.word("a-1", "2 −3")
		} else {
			w.atom(depth - 1)
		}
	}
	w.token(syntax.TokRParen)
}

func (w *writer) bounds() {
	w.atom(1)
	w.token(syntax.TokDotDot)
	w.atom(1)
}

func (w *writer) values(depth int) {
	switch w.upTo(3 + min(depth, 1)) {
	case 0, 1, 2:
		w.atom(depth)
	case 3:
		w.atom(depth)
		w.token(syntax.TokDotDot, syntax.TokSlash)
		w.atom(depth)
	default:
		w.braces(w.upTo(6), func() { w.values(depth - 1) })
	}
}

// boundValues writes values that can follow `name =`. There, parentheses that hold only
// names could be a policy.
func (w *writer) boundValues() {
	switch w.upTo(3) {
	case 0:
		w.atom(0)
	case 1:
		w.arithmetic(2, w.literal)
	case 2:
		w.bounds()
	default:
		w.braces(w.upTo(12), func() { w.values(1) })
	}
}

func (w *writer) braces(count int, element func()) {
	w.token(syntax.TokLBrace)
	for i := range count {
		if element(); i < count-1 || w.upTo(3) == 3 {
			w.token(syntax.TokComma)
		}
	}
	w.token(syntax.TokRBrace)
}

func (w *writer) fields() {
	for w.field(); w.upTo(2) == 2; w.field() {
		w.token(syntax.TokComma)
	}
}

func (w *writer) rewrite() {
	w.word("rewrite")
	w.token(syntax.TokLParen)
	w.field()
	w.token(syntax.TokComma)
	w.values(1)
	w.token(syntax.TokRParen)
}

func (w *writer) declaration() {
	w.word("field")
	w.fields()
	w.token(syntax.TokColon)
	switch w.upTo(2) {
	case 0:
		w.word("ipv4", "ipv6", "ip", "mac", "interface")
	case 1:
		w.bounds()
	default:
		w.braces(1+w.upTo(8), w.name)
	}
}
