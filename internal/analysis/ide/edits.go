package ide

import (
	"strings"

	"nkpl/internal/syntax"
)

// MaxSeparateEdits is the most edits to a file that [Join] leaves as they are.
const MaxSeparateEdits = 1_000

// Join turns a long, ordered list of edits into one with at most an edit for each
// line. Editors copy a line for every edit in it, and a routing table is a line
// of megabytes with an edit in each rule.
func Join(text string, edits []syntax.Edit) []syntax.Edit {
	if len(edits) <= MaxSeparateEdits {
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
