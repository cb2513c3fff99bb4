package hover

import (
	"strings"
	"unicode/utf8"

	"nkpl/analysis/message"
)

// Text is a hover's content. Only this file and package message write markup.
type Text struct{ blocks []block }

type blockKind uint8

const (
	prose blockKind = iota
	item            // prose in a list
	code            // NKPL
	table           // aligned columns
	line
)

type block struct {
	kind blockKind
	// words are the content of prose and of an item, and label is a bold start for prose.
	label string
	words message.Text
	// lines are the content of code and of a table.
	lines string
}

func (t *Text) say(format string, args ...any) { t.sayAfter("", format, args...) }

func (t *Text) sayAfter(label, format string, args ...any) {
	t.blocks = append(t.blocks, block{kind: prose, label: label, words: message.Format(format, args...)})
}

func (t *Text) addItem(format string, args ...any) {
	t.blocks = append(t.blocks, block{kind: item, words: message.Format(format, args...)})
}

func (t *Text) addLines(kind blockKind, lines string) {
	t.blocks = append(t.blocks, block{kind: kind, lines: lines})
}

func (t *Text) rule() { t.blocks = append(t.blocks, block{kind: line}) }

// Markdown writes the text as CommonMark.
func (t *Text) Markdown() string {
	return t.join(func(b block) string {
		switch fence := message.Fence(b.lines, 3); {
		case b.kind == code:
			return fence + "nkpl\n" + b.lines + "\n" + fence
		case b.kind == table:
			return fence + "text\n" + b.lines + "\n" + fence
		case b.kind == line:
			return "---"
		case b.kind == item:
			return "- " + b.words.Markdown()
		case b.label != "":
			return "**" + b.label + "**" + b.words.Markdown()
		}
		return b.words.Markdown()
	})
}

// Plain writes the text for a client without Markdown.
func (t *Text) Plain() string {
	return t.join(func(b block) string {
		switch b.kind {
		case code, table:
			return b.lines
		case line:
			return "────────"
		case item:
			return "  " + b.words.Plain()
		}
		return b.label + b.words.Plain()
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

// wrap breaks NKPL into lines before its unions, the outermost first, and between the
// items of a long set.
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
		for j, item := range strings.SplitAfter(piece, ", ") {
			if j > 0 && column+utf8.RuneCountInString(item) > width {
				column = 4 + 2*min(depth, 8)
				out.WriteString("\n" + strings.Repeat(" ", column))
			}
			out.WriteString(item)
			column += utf8.RuneCountInString(item)
		}
		depth += nesting(piece)
	}
	return strings.ReplaceAll(out.String(), " \n", "\n")
}

func nesting(text string) int { return strings.Count(text, "(") - strings.Count(text, ")") }
