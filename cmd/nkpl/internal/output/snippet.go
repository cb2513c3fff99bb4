package output

import (
	"fmt"
	"strconv"
	"strings"
	"unicode/utf8"

	"nkpl/internal/analysis/source"
	"nkpl/internal/syntax"
)

// maxSnippetLines bounds the lines quoted for one span.
const maxSnippetLines = 5

// A mark underlines a span, and may say something about it.
type mark struct {
	span  syntax.Span
	style style
	label string
}

// quote shows a span underlined in its lines.
func (w *textWriter) quote(src *source.Source, span syntax.Span, style style) {
	w.snippet(src, span, &mark{span: span, style: style})
}

// canMark reports whether the snippet for one span shows all of another.
func canMark(src *source.Source, shown, marked syntax.Span) bool {
	return shown.Start <= marked.Start && marked.End <= shown.End &&
		positionOf(src, marked.End).line < positionOf(src, shown.Start).line+maxSnippetLines
}

// snippet shows the first lines of a span. m may be nil.
func (w *textWriter) snippet(src *source.Source, span syntax.Span, m *mark) {
	first, last := positionOf(src, span.Start).line, positionOf(src, span.End).line
	shown := min(last, first+maxSnippetLines-1)
	digits := max(len(strconv.Itoa(shown)), 3)
	gutter := func(label string) string { return w.paint(faint, fmt.Sprintf(" %*s │", digits, label)) + " " }
	room := w.room() - digits - len("  | ")
	for n := first; n <= shown; n++ {
		line := src.Mapper.Line(uint32(n - 1))
		part, isMarked := syntax.Span{Start: line.Start, End: line.Start}, m != nil && m.span.Start <= line.End && line.Start <= m.span.End
		if isMarked {
			part = syntax.Span{Start: max(m.span.Start, line.Start), End: min(m.span.End, line.End)}
		}
		before, inside, after := window(src.File.Text, line, part, room)
		w.line(strings.TrimRight(gutter(strconv.Itoa(n))+before+inside+after, " "))
		if !isMarked {
			continue
		}
		if line.Start > m.span.Start { // the indentation of a continued line is no part of it
			trimmed := strings.TrimLeft(inside, " ")
			if before, inside = before+inside[:len(inside)-len(trimmed)], trimmed; inside == "" {
				continue
			}
		}
		margin, carets := strings.Repeat(" ", columns(before)), strings.Repeat("^", max(columns(inside), 1))
		switch label := Safe(m.label); {
		case label == "" || m.span.End > line.End:
			w.line(gutter("") + margin + w.paint(m.style, carets))
		case len(margin+carets)+1+columns(label) <= room:
			w.line(gutter("") + margin + w.paint(m.style, carets+" "+label))
		default:
			w.line(gutter("") + margin + w.paint(m.style, carets))
			for _, text := range wrap(label, room) {
				w.line(gutter("") + margin[:min(len(margin), max(room-columns(label), 0))] + w.paint(m.style, text))
			}
		}
	}
	if shown < last {
		w.line(gutter("") + w.paint(faint, "… "+count(last-shown, "more line")))
	}
}

// window splits a line around a part of it, as safe text of at most room
// columns in all. A line may be megabytes long.
func window(text string, line, part syntax.Span, room int) (before, inside, after string) {
	reach := uint32(room * utf8.UTFMax * 2)
	tail := func(start, end uint32) string { return Safe(text[start:min(end, start+reach)]) }
	before = Safe(text[max(line.Start, part.Start-min(part.Start, reach)):part.Start])
	inside, after = tail(part.Start, part.End), tail(part.End, line.End)

	before = clipStart(before, max(room-columns(inside)-min(columns(after), room/4), room/4))
	room -= columns(before)
	if columns(inside) >= room {
		return before, clipEnd(inside+after, room), ""
	}
	return before, inside, clipEnd(after, room-columns(inside))
}
