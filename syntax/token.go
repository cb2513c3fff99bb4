package syntax

import (
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

// A TokenKind says what a token is, whichever way it is spelt.
type TokenKind uint8

// The kinds of token. The words `in`, `do`, `field` and `rewrite` are names, and so
// are those of types.
const (
	TokInvalid TokenKind = iota // a character that NKPL does not use, or a bad byte
	TokEnd                      // the end of the text
	TokComment                  // without its line end
	TokName
	TokNumber  // with its sign
	TokAddress // an IPv4, IPv6 or MAC address, which may be malformed
	TokField   // with its @
	TokAt      // an @ with no field after it
	TokString  // with its quotes; an unclosed one runs to the end of the line

	TokDrop
	TokSkip
	TokDup
	TokLParen
	TokNot
	TokStar
	TokQuestion
	TokRParen

	TokUnion
	TokSeq
	TokIntersect
	TokDifference
	TokXor
	TokEquivalent
	TokInequivalent
	TokIncluded
	TokEquals
	TokNotEquals
	TokAssign
	TokIn    // ∈
	TokNotIn // ∉
	TokDotDot

	TokCheck
	TokImport
	TokPrint
	TokGraphviz
	TokFor
	TokForward
	TokBackward
	TokExists
	TokForall
	TokRangesum

	TokLBrace
	TokRBrace
	TokComma
	TokColon
	TokSlash

	tokSpace
	tokNewline
	tokenKinds
)

// IsOperator reports whether the kind joins two expressions into one.
func (k TokenKind) IsOperator() bool { return TokUnion <= k && k <= TokXor }

// IsRelation reports whether the kind stands between the sides of a check.
func (k TokenKind) IsRelation() bool { return TokEquivalent <= k && k <= TokIncluded }

// IsInfix reports whether the kind needs something on both of its sides.
func (k TokenKind) IsInfix() bool { return TokUnion <= k && k <= TokDotDot }

// IsKeyword reports whether the kind is a word that starts a statement or a
// form like `exists`. Words that spell operators and constants are not counted.
func (k TokenKind) IsKeyword() bool { return TokCheck <= k && k <= TokRangesum }

// EndsOperand reports whether an expression can end with the kind.
func (k TokenKind) EndsOperand() bool {
	switch k {
	case TokName, TokNumber, TokAddress, TokString, TokDrop, TokSkip, TokDup, TokStar, TokQuestion, TokRParen, TokRBrace:
		return true
	}
	return false
}

// isLiteral reports whether the kind is a value that is written out.
func (k TokenKind) isLiteral() bool { return k == TokNumber || k == TokAddress || k == TokString }

// joinsValues reports whether the kind makes a set of the values on its two sides.
func (k TokenKind) joinsValues() bool { return k == TokDotDot || k == TokSlash }

// isValuePunctuation reports whether the kind is a symbol that policies do not use.
func (k TokenKind) isValuePunctuation() bool { return TokLBrace <= k && k <= TokSlash }

// isSetOperator reports whether the kind is ∩, ∖ or ⊕, which share a precedence level.
func (k TokenKind) isSetOperator() bool { return TokIntersect <= k && k <= TokXor }

// onlyStartsStatement reports whether the kind is a keyword that no expression holds.
func (k TokenKind) onlyStartsStatement() bool { return TokCheck <= k && k <= TokFor }

// A Spelling lists the ways to write one kind of token.
type Spelling struct {
	// Unicode and ASCII are the usual spellings. KATch reads both, if it has
	// the form at all.
	Unicode, ASCII string
	Others         []string
}

// All returns every spelling once, the usual ones first.
func (s Spelling) All() []string {
	switch s.Unicode {
	case "":
		return nil
	case s.ASCII:
		return append([]string{s.Unicode}, s.Others...)
	}
	return append([]string{s.Unicode, s.ASCII}, s.Others...)
}

// Spelling returns the ways to write the kind, which are none for names,
// numbers and the like. The ASCII spelling of [TokIn] scans as a name, and that of
// [TokNotIn] as [TokNotEquals], which means the same.
func (k TokenKind) Spelling() Spelling { return spellings[k] }

var spellings = [tokenKinds]Spelling{
	TokDrop:         {"⊥", "drop", []string{"∅"}},
	TokSkip:         {"⊤", "skip", []string{"ε"}},
	TokDup:          {"δ", "dup", nil},
	TokLParen:       {"(", "(", nil},
	TokNot:          {"¬", "!", []string{"~"}},
	TokStar:         {"⋆", "*", []string{"∗"}},
	TokQuestion:     {"?", "?", nil},
	TokRParen:       {")", ")", nil},
	TokUnion:        {"∪", "+", []string{"|", "∨"}},
	TokSeq:          {"⋅", ";", []string{"∧", ".", "·"}},
	TokIntersect:    {"∩", "intersect", nil},
	TokDifference:   {"∖", "-", []string{"−", `\`}},
	TokXor:          {"⊕", "^", []string{"xor"}},
	TokEquivalent:   {"≡", "==", nil},
	TokInequivalent: {"≢", "!==", nil},
	TokIncluded:     {"⊑", "<=", nil},
	TokEquals:       {"=", "=", nil},
	TokNotEquals:    {"≠", "!=", nil},
	TokAssign:       {"←", ":=", []string{"<-", "<−"}},
	TokIn:           {"∈", "in", nil},
	TokNotIn:        {"∉", "!=", nil},
	TokDotDot:       {"..", "..", nil},
	TokCheck:        {"check", "check", nil},
	TokImport:       {"import", "import", nil},
	TokPrint:        {"print", "print", nil},
	TokGraphviz:     {"graphviz", "graphviz", nil},
	TokFor:          {"for", "for", nil},
	TokForward:      {"forward", "forward", nil},
	TokBackward:     {"backward", "backward", nil},
	TokExists:       {"exists", "exists", nil},
	TokForall:       {"forall", "forall", nil},
	TokRangesum:     {"rangesum", "rangesum", nil},
	TokLBrace:       {"{", "{", nil},
	TokRBrace:       {"}", "}", nil},
	TokComma:        {",", ",", nil},
	TokColon:        {":", ":", nil},
	TokSlash:        {"/", "/", nil},
}

// wordKind is a switch and not a map, because it runs for every name.
func wordKind(word string) TokenKind {
	switch word {
	case "drop":
		return TokDrop
	case "skip", "ε":
		return TokSkip
	case "dup", "δ":
		return TokDup
	case "intersect":
		return TokIntersect
	case "xor":
		return TokXor
	case "check":
		return TokCheck
	case "import":
		return TokImport
	case "print":
		return TokPrint
	case "graphviz":
		return TokGraphviz
	case "for":
		return TokFor
	case "forward":
		return TokForward
	case "backward":
		return TokBackward
	case "exists":
		return TokExists
	case "forall":
		return TokForall
	case "rangesum":
		return TokRangesum
	}
	return TokName
}

// IsKeyword reports whether word is reserved, and so cannot be bound.
func IsKeyword(word string) bool { return wordKind(word) != TokName }

// IsFieldName reports whether word can follow an @. A reserved word can, as in `@for`.
func IsFieldName(word string) bool {
	return startsWord(word, 0) && wordEnd(word, 0) == len(word)
}

// Canonical returns the form in which a name or a field is compared: Unicode's
// NFC. An `é` is then the same letter whether it is saved as one code point, or
// as `e` and an accent.
func Canonical(word string) string {
	for i := range len(word) {
		if word[i] >= utf8.RuneSelf {
			return norm.NFC.String(word)
		}
	}
	return word
}

func startsWord(text string, i int) bool {
	if i >= len(text) {
		return false
	}
	if c := text[i]; c < utf8.RuneSelf {
		return isLetter(c)
	}
	r, _ := utf8.DecodeRuneInString(text[i:])
	return unicode.IsLetter(r)
}

func isLetter(c byte) bool { return (c|0x20)-'a' < 26 }
func isDigit(c byte) bool  { return c-'0' < 10 }

// continuesWord reports whether r, which is not ASCII, may follow a word's first letter.
func continuesWord(r rune) bool {
	return '₀' <= r && r <= '₉' || '′' <= r && r <= '‴' || unicode.In(r, unicode.L, unicode.Nd, unicode.Mn, unicode.Mc)
}
