package message

import (
	"regexp"
	"strconv"
	"strings"
	"sync"
	"unicode/utf8"
)

// String writes the text for a terminal or a diagnostic, with code between
// backticks. The result is for people to read, and nothing may parse it.
func (t Text) String() string { return t.write("`") }

// Plain writes the text with no mark around code.
func (t Text) Plain() string { return t.write("") }

func (t Text) write(quote string) string {
	var out strings.Builder
	for _, part := range t {
		if part.Kind == KindCode {
			out.WriteString(quote + part.Text + quote)
		} else {
			out.WriteString(part.Text)
		}
	}
	return out.String()
}

// Markdown writes the text as the inside of a paragraph. Whatever could be taken
// for markup or a link is put in a code span. A backslash would not do: Neovim shows
// it, and VS Code still makes a link of "www.example.org".
func (t Text) Markdown() string {
	// Two code spans that touch would read as one with a longer fence. add joins them.
	var spans Text
	for _, part := range t {
		if part.Kind != KindProse {
			spans = spans.add(KindCode, part.Text)
			continue
		}
		for word := range strings.SplitAfterSeq(part.Text, " ") {
			if inside := strings.TrimRight(word, " .,;:)"); markup().MatchString(inside) {
				spans, word = spans.add(KindCode, inside), word[len(inside):]
			}
			spans = spans.add(KindProse, word)
		}
	}
	var out strings.Builder
	for _, span := range spans {
		if span.Kind == KindCode {
			span.Text = codeSpan(span.Text)
		}
		out.WriteString(span.Text)
	}
	return out.String()
}

// markup matches a word that GitHub's Markdown may not show as it is. An underscore
// after a letter or a digit cannot start emphasis. It is compiled on first use, as
// most runs write no Markdown.
var markup = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile("[\\\\`*\\[\\]<>&~|$#]" + `|(^|[^\pL\pN_])_|(?i:www\.)|://|.@.*\.`)
})

func codeSpan(text string) string {
	fence := Fence(text, 1)
	// Markdown takes one space off each end, if both have one.
	if isBlank := strings.Trim(text, " ") == ""; !isBlank && strings.Trim(text, " `") != text {
		text = " " + text + " "
	}
	return fence + text + fence
}

// Fence returns a run of at least so many backticks that no run in text can close.
func Fence(text string, least int) string {
	fence := strings.Repeat("`", least)
	for strings.Contains(text, fence) {
		fence += "`"
	}
	return fence
}

// Printable returns the text with an escape in place of each character that is not
// printed as itself, such as `\t`, `\x1b` or `\u202e`, and of each byte that is not
// UTF-8. So the result is one line, and cannot control a terminal.
func Printable(text string) string {
	var out strings.Builder
	copied := 0
	for i, r := range text {
		if ' ' <= r && r <= '~' {
			continue
		}
		_, size := utf8.DecodeRuneInString(text[i:])
		if isInvalid := r == utf8.RuneError && size == 1; isInvalid || !strconv.IsGraphic(r) {
			out.WriteString(text[copied:i] + strings.Trim(strconv.Quote(text[i:i+size]), `"`))
			copied = i + size
		}
	}
	if copied == 0 {
		return text
	}
	return out.String() + text[copied:]
}

// EscapeDOT writes text for the inside of a quoted label in DOT. Graphviz decodes
// HTML entities there too.
func EscapeDOT(text string) string { return dotEscaper.Replace(text) }

var dotEscaper = strings.NewReplacer(`\`, `\\`, `"`, `\"`, "\n", `\n`, "&", "&amp;")
