package ide

import (
	"strings"

	"nkpl/syntax"
)

// joinAbove is the product of a text's length and its number of edits up to which
// [Join] leaves them apart, so that editors can keep marks in place.
const joinAbove = 64 << 20

// Join turns an ordered list of many edits to a large text into one with at most
// an edit for each line. Editors copy a line for every edit in it, and a routing
// table is a line of megabytes with an edit in each rule.
func Join(text string, edits []syntax.Edit) []syntax.Edit {
	if int64(len(edits))*int64(len(text)) <= joinAbove {
		return edits
	}
	var joined []syntax.Edit
	for len(edits) > 0 {
		var run strings.Builder
		span := syntax.Span{Start: edits[0].Span.Start, End: edits[0].Span.Start}
		for ; len(edits) > 0; edits = edits[1:] {
			// Within a line, no comment is copied, whose bytes a client may have decoded differently.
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
