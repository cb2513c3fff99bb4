package syntax

import (
	"fmt"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"nkpl/internal/lookalike"
)

// This file explains characters and numbers that are not part of NKPL, or are out of
// place, but are common in other notations.

// lookAlikes maps characters that NKPL does not use to what they were probably meant for.
var lookAlikes = map[rune]string{
	'•': "⋅", '∙': "⋅", '∘': "⋅", '×': "⋅", '；': "⋅", '\u037E': "⋅",
	'⋃': "∪", '⊔': "∪", '⋁': "∪", '∣': "∪", '＋': "∪", '⋂': "∩", '⊓': "∩", '⋀': "∧",
	'–': "-", '—': "-", '‐': "-", '‑': "-", '⧵': "∖", '⊻': "⊕", '⨁': "⊕", '△': "⊕", '∆': "⊕",
	'★': "⋆", '☆': "⋆", '＊': "⋆", '∼': "¬", '￢': "¬", '⟂': "⊥", '⌀': "∅",
	'≤': "⊑", '⊆': "⊑", '⩽': "⊑", '≈': "≡", '≅': "≡", '≣': "≡", '∊': "∈",
	'⟵': "←", '⇐': "←", '↤': "←", '≔': "←", '＝': "=", '（': "(", '）': ")", '＠': "@", '…': "..",
	'∃': "exists ", '∀': "forall ",
}

func (p *parser) atInvisible() bool {
	if p.kind != TokInvalid {
		return false
	}
	r, _ := utf8.DecodeRuneInString(p.word())
	return !unicode.IsGraphic(r)
}

func (p *parser) badCharacter() Diagnostic {
	rest := p.text[p.start:]
	r, size := utf8.DecodeRuneInString(rest)
	d := errorAt(p.here(), codeBadCharacter, "%s (%s) is not part of NKPL", quote(p.word()), lookalike.Describe(r))
	if r < utf8.RuneSelf {
		d.Message = quote(p.word()) + " is not part of NKPL"
	}
	switch {
	case r == utf8.RuneError && size == 1:
		return errorAt(p.here(), codeBadEncoding, "the byte 0x%02X is not valid UTF-8; save the file as UTF-8", rest[0])
	case r == utf8.RuneError:
		return errorAt(p.here(), codeBadEncoding, "a character was lost here (U+FFFD): the file was once read in the wrong encoding")
	case !unicode.IsGraphic(r):
		d.Message = fmt.Sprintf("the invisible character %s is not part of NKPL", lookalike.Describe(r))
		return d.fix("Remove it", d.Span, "")
	case r == '`':
		d.Message = "a backquote is not part of NKPL"
	case r == '&':
		if strings.HasPrefix(rest, "&&") {
			d.Span.End++
		}
		d.Message = "`&` is not an operator: write `∩` for intersection or `⋅` for sequence, which agree on tests"
		return d.offer("∩", "⋅")
	case r == '#', r == '%', strings.HasPrefix(rest, "//"):
		if r == '/' {
			d.Span.End++
		}
		d.Message = "a comment starts with `--`"
		return d.offer("--")
	case strings.HasPrefix(rest, "/*"):
		d.Message = "a comment starts with `--` and runs to the end of its line"
	case r == '[', r == ']':
		d.Message += "; expressions are grouped with `(` and `)`, and values with `{` and `}`"
	case r == '{':
		d.Message = "braces hold a set of values, as in `@pt ∈ {1, 2}`; expressions are grouped with `(` and `)`"
	case r == '}':
		d.Message = "this `}` has no `{`"
	case r == '/':
		d.Message = "`/` stands only between two values, as in `@dst ∈ 10.0.0.0/8`"
	case r == ',':
		d.Message = "`,` does not join expressions: alternatives are joined with `∪`, and steps with `⋅`"
	case r == '<', r == '>', r == ':':
		d.Message = quote(p.word()) + " means nothing on its own"
	case r == '_':
		d.Message = "a name starts with a letter, not `_`"
	case r == '⇒':
		return errorAt(p.here(), codeOldDialect, "NKPL has no functions: `⇒` is from an older dialect")
	case r == '≟':
		d = errorAt(p.here(), codeOldDialect, "`≟` is from an older dialect: a test is written `@field=value`")
		if p.prevKind == TokField {
			return d.offer("=")
		}
	case lookAlikes[r] != "":
		d.Message += "; did you mean " + quote(strings.TrimSpace(lookAlikes[r])) + "?"
		return d.offer(lookAlikes[r])
	}
	return d
}

// badNumber explains digits that run on into something else, such as `1.5` or
// `0b101`. The current token is part of that.
func (p *parser) badNumber() Diagnostic {
	start, end := p.prevStart, p.start
	for start > p.base && (wordBytes[p.text[start-1]] || p.text[start-1] == '-') {
		start--
	}
	for end < len(p.text) && (wordBytes[p.text[end]] || p.text[end] == '.' && end+1 < len(p.text) && isDigit(p.text[end+1])) {
		end++
	}
	end = max(end, p.end)
	word := p.text[start:end]
	d := errorAt(p.span(start, end), codeBadNumber, "%s is not a value: a number is whole, and is written as in `443` or `0x1bb`", quote(word))
	if n, err := strconv.ParseInt(word, 0, 64); err == nil {
		return d.offer(strconv.FormatInt(n, 10))
	}
	return d
}
