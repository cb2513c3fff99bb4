package hover

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Text is a hover's content. Only this file writes markup. Everything else is plain
// text, whatever characters the program's names and paths have.
type Text struct{ blocks []block }

type blockKind uint8

const (
	prose blockKind = iota // with code between backticks
	item                   // prose in a list
	code                   // NKPL
	table                  // aligned columns
	line
)

type block struct {
	kind blockKind
	// label is a bold start for prose.
	label, text string
}

func (t *Text) add(kind blockKind, label, text string) {
	t.blocks = append(t.blocks, block{kind, label, text})
}

func (t *Text) say(format string, args ...any) { t.add(prose, "", fmt.Sprintf(format, args...)) }

func (t *Text) rule() { t.add(line, "", "") }

// Markdown writes the text as CommonMark.
func (t *Text) Markdown() string {
	return t.join(func(b block) string {
		switch b.kind {
		case code:
			return "```nkpl\n" + b.text + "\n```"
		case table:
			return "```text\n" + b.text + "\n```"
		case line:
			return "---"
		}
		text := escape(printable(b.text))
		if b.label != "" {
			text = "**" + b.label + "**" + text
		}
		if b.kind == item {
			return "- " + text
		}
		return text
	})
}

// Plain writes the text for a client without Markdown.
func (t *Text) Plain() string {
	return t.join(func(b block) string {
		switch b.kind {
		case code, table:
			return b.text
		case line:
			return "────────"
		case item:
			return "  " + printable(strings.ReplaceAll(b.text, "`", ""))
		}
		return b.label + printable(strings.ReplaceAll(b.text, "`", ""))
	})
}

func (t *Text) join(write func(block) string) string {
	var out strings.Builder
	for i, b := range t.blocks {
		switch {
		case i == 0:
		case b.kind == item && t.blocks[i-1].kind == item, b.kind == code && t.blocks[i-1].label != "":
			out.WriteString("\n")
		default:
			out.WriteString("\n\n")
		}
		out.WriteString(write(b))
	}
	return out.String()
}

// printable replaces the line ends and control characters that a file's name may have.
func printable(text string) string {
	return strings.Map(func(r rune) rune {
		if !unicode.IsGraphic(r) {
			return utf8.RuneError
		}
		return r
	}, text)
}

// escape keeps the code spans of a line, and escapes all other markup.
func escape(text string) string {
	var out strings.Builder
	parts := strings.Split(text, "`")
	wasCode := false
	for i, part := range parts {
		// Two spans that touch would read as one with a longer fence.
		isCode := i%2 == 1 && i < len(parts)-1 && part != "" && (!wasCode || parts[i-1] != "")
		switch {
		case isCode:
			out.WriteString("`" + part + "`")
		case i%2 == 1:
			out.WriteString(escapeMarkup("`" + part))
		default:
			out.WriteString(escapeMarkup(part))
		}
		if i%2 == 1 {
			wasCode = isCode
		}
	}
	return out.String()
}

// escapeMarkup escapes each character that could be markup. Some editors show the
// backslashes, so it leaves an underscore inside a word alone: that is never markup.
func escapeMarkup(text string) string {
	var out strings.Builder
	runes := []rune(text)
	isWord := func(i int) bool {
		return 0 <= i && i < len(runes) && (unicode.IsLetter(runes[i]) || unicode.IsDigit(runes[i]))
	}
	for i, r := range runes {
		if strings.ContainsRune("\\`*[]<>&~|$#", r) || r == '_' && (!isWord(i-1) || !isWord(i+1)) {
			out.WriteByte('\\')
		}
		out.WriteRune(r)
	}
	return out.String()
}

// wrap breaks NKPL into lines before its unions, the outermost first.
func wrap(text string) string {
	const width = 76
	var out strings.Builder
	column, depth := 0, 0
	pieces := strings.Split(text, " ∪ ")
	for i, piece := range pieces {
		// A branch with unions of its own stays on one line if it can.
		length := 0
		for j, inner := i, depth; j < len(pieces) && length <= width && (j == i || inner > depth); j++ {
			length, inner = length+utf8.RuneCountInString(" ∪ "+pieces[j]), inner+nesting(pieces[j])
		}
		switch {
		case i == 0:
		case column+length > width:
			indent := 2 + 2*min(depth, 8)
			out.WriteString("\n" + strings.Repeat(" ", indent) + "∪ ")
			column = indent + 2
		default:
			out.WriteString(" ∪ ")
			column += 3
		}
		out.WriteString(piece)
		column, depth = column+utf8.RuneCountInString(piece), depth+nesting(piece)
	}
	return out.String()
}

func nesting(text string) int { return strings.Count(text, "(") - strings.Count(text, ")") }
