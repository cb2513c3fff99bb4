package syntax

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

// This file finds the ends of numbers, addresses and strings. A malformed address
// is one token too, so that its error can say what is wrong with it.

// scanNumber scans the number or the address whose first digit is at i.
func scanNumber(text string, i int) (TokenKind, int) {
	end := digitsEnd(text, i)
	switch {
	case isDotBeforeDigit(text, end):
		return scanDotted(text, end)
	case end == len(text), text[end] != ':' && !isLetter(text[end]):
		return TokNumber, end
	}
	if address := colonedEnd(text, i); address > 0 {
		return TokAddress, address
	}
	if hasHexPrefix(text[i:]) {
		for end++; end < len(text) && isHexDigit(text[end]); {
			end++
		}
	}
	return TokNumber, end
}

func hasHexPrefix(text string) bool {
	return len(text) > 2 && text[0] == '0' && text[1] == 'x' && isHexDigit(text[2])
}

func isHexDigit(c byte) bool { return isDigit(c) || (c|0x20)-'a' < 6 }

func digitsEnd(text string, i int) int {
	for i < len(text) && isDigit(text[i]) {
		i++
	}
	return i
}

func isDotBeforeDigit(text string, i int) bool {
	return i+1 < len(text) && text[i] == '.' && isDigit(text[i+1])
}

// scanDotted scans what may be an IPv4 address, whose first part ends at firstEnd. Two
// parts are taken for a fraction, unless a `/` follows, as in `10.0/16`.
func scanDotted(text string, firstEnd int) (TokenKind, int) {
	end, parts := firstEnd, 1
	for ; isDotBeforeDigit(text, end); parts++ {
		end = digitsEnd(text, end+1)
	}
	if parts > 2 || strings.HasPrefix(text[end:], "/") {
		return TokAddress, end
	}
	return TokNumber, firstEnd
}

// colonedEnd returns the end of the IPv6 or MAC address that starts at i, with any
// zone, or 0 if there is none. Such an address has two colons or more.
func colonedEnd(text string, i int) int {
	const longestFirstGroup = 8 // Without a bound, `1_1_1_…` would take quadratic time.
	start, colons := i, 0
	for ; i < len(text) && (colons > 0 || i-start <= longestFirstGroup); i++ {
		if text[i] == ':' {
			colons++
		} else if !wordBytes[text[i]] && (colons == 0 || !isDotBeforeDigit(text, i)) {
			break
		}
	}
	switch {
	case colons < 2:
		return 0
	case i+1 < len(text) && text[i] == '%' && wordBytes[text[i+1]]:
		return wordEnd(text, i+1)
	}
	return i
}

// stringEnd finds the end of the string whose opening quote is at start. A curly quote
// closes a straight one only if no straight one follows on the line. A backslash
// escapes the next character, except in a path.
func stringEnd(text string, start int) int {
	opener, size := utf8.DecodeRuneInString(text[start:])
	curlyEnd, isEscaped, hasEscapes := 0, false, !startsPath(text, start)
	for j, r := range text[start+size:] {
		at := start + size + j
		switch {
		case r == '\n', r == '\r':
			if curlyEnd > 0 {
				return curlyEnd
			}
			return at
		case isEscaped:
			isEscaped = false
		case r == '\\':
			isEscaped = hasEscapes
		case r == '"', isCurlyQuote(r) && opener != '"':
			return at + utf8.RuneLen(r)
		case isCurlyQuote(r):
			curlyEnd = at + utf8.RuneLen(r)
		}
	}
	if curlyEnd > 0 {
		return curlyEnd
	}
	return len(text)
}

func isCurlyQuote(r rune) bool { return r == '“' || r == '”' }

// startsPath reports whether the string at start follows `import` or `graphviz` in
// its statement. There may be comments and line ends between the two.
func startsPath(text string, start int) bool {
	if start == 0 || isLineBreak(text[start-1]) {
		return false
	}
	before := text[:start]
	for {
		code := strings.TrimRightFunc(before, unicode.IsSpace)
		if !strings.ContainsAny(before[len(code):], "\r\n") {
			return strings.HasSuffix(code, "import") || strings.HasSuffix(code, "graphviz")
		}
		// The line above may end in a comment, which is cut off.
		lineStart := strings.LastIndexAny(code, "\r\n") + 1
		line, _, _ := strings.Cut(code[lineStart:], "--")
		line, _, _ = strings.Cut(line, "−−")
		if strings.Contains(line, `"`) {
			return false
		}
		before = code[:lineStart+len(line)]
	}
}
