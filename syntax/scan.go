package syntax

import (
	"iter"
	"strings"
	"unicode"
	"unicode/utf8"
)

const byteOrderMark = "\uFEFF"

// A Token is a word, symbol or comment of a text.
type Token struct {
	Kind TokenKind
	Span
}

// In returns the part of text that the span covers.
func (s Span) In(text string) string { return text[s.Start:s.End] }

func spanOf(start, end int) Span { return Span{uint32(start), uint32(end)} }

// NextToken returns the first token, comments included, at or after offset,
// which must not be inside one. After the last it returns an empty [TokEnd].
// Scanning keeps no state, and no token spans lines. Only a string depends on the
// text before it, which tells a path from an interface name.
func NextToken(text string, offset uint32) Token {
	i := int(offset)
	if i == 0 && strings.HasPrefix(text, byteOrderMark) {
		i = len(byteOrderMark)
	}
	for {
		kind, end := scan(text, i)
		if kind < tokSpace {
			return Token{kind, spanOf(i, end)}
		}
		i = end
	}
}

// Tokens yields the tokens of text from offset on, comments included.
func Tokens(text string, offset uint32) iter.Seq[Token] {
	return func(yield func(Token) bool) {
		for t := NextToken(text, offset); t.Kind != TokEnd && yield(t); {
			t = NextToken(text, t.End)
		}
	}
}

// nextCode is NextToken without comments.
func nextCode(text string, offset uint32) Token {
	t := NextToken(text, offset)
	for t.Kind == TokComment {
		t = NextToken(text, t.End)
	}
	return t
}

// Lookup tables for the tokens that are one character and start no longer
// token, and for the ASCII characters that can be part of a word.
var (
	asciiSymbols [256]TokenKind
	// mathSymbols covers U+2000 to U+2FFF, whose first byte is mathLead.
	mathSymbols [0x1000]TokenKind
	wordBytes   [256]bool
)

const mathLead = 0xE2

func init() {
	for kind, spelling := range spellings {
		for _, s := range spelling.All() {
			switch r, size := utf8.DecodeRuneInString(s); {
			case size < len(s) || strings.ContainsRune("-−.=!≡∈:/", r):
			case size == 1:
				asciiSymbols[r] = TokenKind(kind)
			case s[0] == mathLead:
				mathSymbols[r&0xFFF] = TokenKind(kind)
			}
		}
	}
	asciiSymbols['\n'], asciiSymbols['\r'] = tokNewline, tokNewline
	for _, c := range " \t\f\v" {
		asciiSymbols[c] = tokSpace
	}
	for c := range byte(utf8.RuneSelf) {
		wordBytes[c] = isLetter(c) || isDigit(c) || c == '_' || c == '\''
	}
}

// mathSymbol returns the kind of the three-byte symbol at i, or TokInvalid.
func mathSymbol(text string, i int) TokenKind {
	if i+2 >= len(text) || text[i] != mathLead {
		return TokInvalid
	}
	high, low := uint(text[i+1]^0x80), uint(text[i+2]^0x80)
	if high|low >= 64 {
		return TokInvalid
	}
	return mathSymbols[(high<<6|low)&0xFFF]
}

// scan returns the kind and end of the token or white space that starts at i.
func scan(text string, i int) (TokenKind, int) {
	if i >= len(text) {
		return TokEnd, i
	}
	c := text[i]
	if kind := asciiSymbols[c]; kind != TokInvalid {
		return kind, i + 1
	}
	if kind := mathSymbol(text, i); kind != TokInvalid {
		return kind, i + 3
	}
	switch {
	case isLetter(c):
		end := wordEnd(text, i)
		if end < len(text) && text[end] == ':' {
			return scanBeforeColon(text, i, end)
		}
		return wordKind(text[i:end]), end
	case c == '=' && !strings.HasPrefix(text[i+1:], "=") && !strings.HasPrefix(text[i+1:], slash):
		return TokEquals, i + 1
	case isDigit(c):
		return scanNumber(text, i)
	case c == '@':
		if i+1 < len(text) && isLetter(text[i+1]) || startsWord(text, i+1) {
			return TokField, wordEnd(text, i+1)
		}
		return TokAt, i + 1
	case strings.HasPrefix(text[i:], "∈"):
		if strings.HasPrefix(text[i:], "∈"+slash) {
			return TokNotIn, i + len("∈"+slash)
		}
		return TokIn, i + len("∈")
	}
	return scanRare(text, i)
}

// scanBeforeColon scans a word that a colon follows, which may start an address.
func scanBeforeColon(text string, start, end int) (TokenKind, int) {
	kind := wordKind(text[start:end])
	if address := colonedEnd(text, start); address > 0 && kind == TokName && text[start:end] != "in" {
		return TokAddress, address
	}
	return kind, end
}

// slash is the combining mark with which `≠`, `≢` and `∉` can be saved as two code points.
const slash = "\u0338"

// longSymbols are the tokens whose first character is not enough to tell their
// kind. Longer ones come before their prefixes.
var longSymbols = [...]struct {
	text string
	kind TokenKind
}{
	{"==", TokEquivalent}, {"..", TokDotDot}, {".", TokSeq},
	{"!==", TokInequivalent}, {"!=", TokNotEquals}, {"!", TokNot},
	{"<-", TokAssign}, {"<−", TokAssign}, {"<=", TokIncluded},
	{"=" + slash, TokNotEquals}, {"≡" + slash, TokInequivalent}, {"≡", TokEquivalent},
}

func scanRare(text string, i int) (TokenKind, int) {
	rest := text[i:]
	r, size := utf8.DecodeRuneInString(rest)
	end := i + size
	switch r {
	case '=', '.', '!', '<', '≡':
		for _, symbol := range &longSymbols {
			if symbol.text[0] == rest[0] && strings.HasPrefix(rest, symbol.text) {
				return symbol.kind, i + len(symbol.text)
			}
		}
	case ':':
		if strings.HasPrefix(rest, ":=") {
			return TokAssign, end + 1
		}
		if strings.HasPrefix(rest, "::") {
			return TokAddress, colonedEnd(text, i)
		}
		return TokColon, end
	case '/':
		// `//`, `/*` and `/=` are from other languages, and get errors of their own.
		if next, _ := utf8.DecodeRuneInString(rest[1:]); !strings.ContainsRune("/*=≡", next) {
			return TokSlash, end
		}
	case '-', '−':
		if strings.HasPrefix(rest, "--") || strings.HasPrefix(rest, "−−") {
			return TokComment, lineEnd(text, i)
		}
		if end < len(text) && isDigit(text[end]) {
			if kind, end := scanNumber(text, end); kind == TokNumber {
				return kind, end
			}
		}
		return TokDifference, end
	case '"', '“', '”', '„':
		return TokString, stringEnd(text, i)
	case '¬':
		return TokNot, end
	case '·':
		return TokSeq, end
	}
	switch {
	case unicode.IsLetter(r):
		end = wordEnd(text, i)
		return wordKind(text[i:end]), end
	case unicode.Is(unicode.Zs, r):
		return tokSpace, end
	}
	return TokInvalid, end
}

func wordEnd(text string, i int) int {
	for {
		for i < len(text) && wordBytes[text[i]] {
			i++
		}
		if i == len(text) || text[i] < utf8.RuneSelf || mathSymbol(text, i) != TokInvalid {
			return i
		}
		r, size := utf8.DecodeRuneInString(text[i:])
		if !continuesWord(r) {
			return i
		}
		i += size
	}
}

// lineEnd returns the offset of the first LF or CR from i on, or the text's
// length. It searches in growing blocks. Otherwise, in a text with no CR, the
// search for one would run to the text's end on every line.
func lineEnd(text string, i int) int {
	for size := 128; i < len(text); size *= 2 {
		block := text[i:min(i+size, len(text))]
		end := strings.IndexByte(block, '\n')
		if end >= 0 {
			block = block[:end]
		}
		if cr := strings.IndexByte(block, '\r'); cr >= 0 {
			return i + cr
		}
		i += len(block)
		if end >= 0 {
			break
		}
	}
	return i
}

func isLineBreak(c byte) bool { return c == '\n' || c == '\r' }
