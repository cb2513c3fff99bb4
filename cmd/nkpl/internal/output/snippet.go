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

// snippet quotes the lines of a span. If mark is set, it underlines the span.
func (w *textWriter) snippet(src *source.Source, span syntax.Span, mark style) {
	first, last := positionOf(src, span.Start).line, positionOf(src, span.End).line
	shown := min(last, first+maxSnippetLines-1)
	digits := max(len(strconv.Itoa(shown)), 3)
	gutter := func(label string) string { return w.paint(faint, fmt.Sprintf(" %*s │", digits, label)) + " " }
	for n := first; n <= shown; n++ {
		line := src.Mapper.Line(uint32(n - 1))
		start := min(max(span.Start, line.Start), line.End)
		part := syntax.Span{Start: start, End: max(start, min(span.End, line.End))}
		before, inside, after := window(src.File.Text, line, part, w.room()-digits-len(" | ")-1)
		w.line(gutter(strconv.Itoa(n)) + strings.TrimRight(before+inside+after, " "))
		if marked := strings.TrimLeft(inside, " "); mark != "" && (marked != "" || n == first) {
			if marked == "" {
				marked = inside
			}
			indent := columns(before+inside) - columns(marked)
			w.line(gutter("") + strings.Repeat(" ", indent) + w.paint(mark, strings.Repeat("^", max(columns(marked), 1))))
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
		return before, clipEnd(inside, room), ""
	}
	return before, inside, clipEnd(after, room-columns(inside))
}
