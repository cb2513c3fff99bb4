package ide

import (
	"strings"

	"nkpl/syntax"
)

// [Join] merges edits only if their number times the text's length exceeds joinAbove.
// Separate edits are better otherwise, because editors then keep marks in place.
const joinAbove = 64 << 20

// Join merges the edits on each line into one, if there are many edits to a large
// text. They must be in order. Editors copy a line for every edit in it, and a routing
// table can be one line of megabytes with an edit in each rule.
func Join(text string, edits []syntax.Edit) []syntax.Edit {
	if int64(len(edits))*int64(len(text)) <= joinAbove {
		return edits
	}
	var joined []syntax.Edit
	for len(edits) > 0 {
		var run strings.Builder
		span := syntax.Span{Start: edits[0].Span.Start, End: edits[0].Span.Start}
		for ; len(edits) > 0; edits = edits[1:] {
			// Stopping at the end of a line means that no comment is copied. The editor
			// may have decoded a comment's bytes differently.
			gap := text[span.End:edits[0].Span.Start]
			if strings.ContainsAny(gap, "\r\n") {
				break
			}
			run.WriteString(gap)
			run.WriteString(edits[0].Text)
			span.End = edits[0].Span.End
		}
		joined = append(joined, syntax.Edit{Span: span, Text: run.String()})
	}
	return joined
}
