package syntax

import (
	"math/bits"
	"unicode/utf8"
)

// This file is a fast path for single atoms. Most of a large program is tests
// and assignments with short ASCII words, such as `@sw=12`. The fast path reads
// one of those whole, eight bytes at a time, and leaves any other atom to the
// token-by-token parser. Tests check that the two agree.

// atomLookahead is how many bytes must follow a field's name for fastAtom to
// read on without checking for the end of the text.
const atomLookahead = 24

// load8 returns the eight bytes at i, the first of them lowest.
func load8(text string, i int) uint64 {
	b := text[i : i+8]
	return uint64(b[0]) | uint64(b[1])<<8 | uint64(b[2])<<16 | uint64(b[3])<<24 |
		uint64(b[4])<<32 | uint64(b[5])<<40 | uint64(b[6])<<48 | uint64(b[7])<<56
}

// firstBytes keeps the first n of eight bytes, for n below 8.
func firstBytes(w uint64, n int) uint64 { return w & (1<<(8*n&63) - 1) }

const (
	eachByte = 0x0101010101010101
	topBits  = 0x80 * eachByte
)

// leadingAlphanumerics counts the ASCII letters and digits that w starts with.
func leadingAlphanumerics(w uint64) int {
	// This compares all eight bytes at once. Adding 0x80-c to a byte's low
	// seven bits sets its top bit exactly if they are c or more.
	low := w &^ topBits
	lower := low | 0x20*eachByte
	digits := (low + (0x80-'0')*eachByte) &^ (low + (0x7F-'9')*eachByte)
	letters := (lower + (0x80-'a')*eachByte) &^ (lower + (0x7F-'z')*eachByte)
	return bits.TrailingZeros64((w|^(digits|letters))&topBits) / 8
}

// endsWord reports whether a word certainly stops at i.
func endsWord(text string, i int) bool {
	c := text[i]
	return c < utf8.RuneSelf && !wordBytes[c] || mathSymbol(text, i) != TokInvalid
}

// fastAtom tries to parse the atom that starts at the current TokField, with
// one `?` after it, and reports whether it did. It takes only `=`, `←` and
// `:=`, between a short field and a short value that have both occurred earlier
// in the statement.
func (p *parser) fastAtom() bool {
	text, start, i := p.text, p.start, p.end
	if i+atomLookahead > len(text) || i-start > 1+shortWord {
		return false
	}
	field := p.fieldSymbols.lookup(firstBytes(load8(text, start+1), i-start-1))
	if text[i] == ' ' {
		i++
	}
	op := Test
	switch {
	case text[i] == '=':
		i++
	case text[i:i+len("←")] == "←":
		op, i = Assign, i+len("←")
	case text[i:i+2] == ":=":
		op, i = Assign, i+2
	default:
		return false
	}
	if text[i] == ' ' {
		i++
	}
	w := load8(text, i)
	n := leadingAlphanumerics(w)
	if field == nil || field.stmt != p.serial || n == 0 || n > shortWord || !endsWord(text, i+n) {
		return false
	}
	// valueSymbols holds only valid numbers and names that are not reserved, so
	// a word that is found there needs no further check.
	value, end := p.valueSymbols.lookup(firstBytes(w, n)), i+n
	if value == nil || value.stmt != p.serial {
		return false
	}
	// The word may be only the start of an address.
	if text[end] == ':' || text[end] == '.' && isDigit(text[end+1]) {
		return false
	}
	fieldEnd := p.end
	p.prevEnd = end
	p.add(op, start, int(field.index), value.index)
	p.kind, p.start, p.end = TokNumber, i, end
	if text[end] == '?' {
		p.kind, p.start, p.end = TokQuestion, end, end+1
	} else if Value(value.index).IsName() {
		p.kind = TokName
	}
	if p.next(); p.kind.joinsValues() {
		p.nodes = p.nodes[:len(p.nodes)-1]
		p.kind, p.start, p.end = TokField, start, fieldEnd
		return false
	}
	return true
}
