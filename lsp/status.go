package lsp

import (
	"strconv"

	"go.lsp.dev/jsonrpc2"
	"go.lsp.dev/protocol"

	"nkpl/analysis/workspace"
	"nkpl/internal/rpc"
)

// status returns the nkpl/status notification for a state. It has an entry for
// every check and is sent after every keystroke, so it is written without reflection.
func (c *client) status(state *workspace.State) []byte {
	const entrySize = 140
	doc := state.Document
	j := make(jsonText, 0, entrySize*len(state.Results)).text(`{"uri":`).text(string(rpc.Encode(doc.ID))).
		number(`,"version":`, int(doc.Version)).text(`,"done":`).text(strconv.FormatBool(state.Done)).text(`,"checks":[`)
	separator := ""
	for i := range state.Results {
		result := &state.Results[i]
		if result.IsImported() {
			continue
		}
		r := c.rangeOf(doc.Mapper, result.Span())
		j = j.text(separator).position(`{"range":{"start":`, r.Start).position(`,"end":`, r.End).
			text(`},"status":"`).text(result.Status.String()).text(`"`)
		if result.IsDecided() {
			micros := int(result.Elapsed.Microseconds())
			j = j.number(`,"milliseconds":`, micros/1000).number(".", micros/100%10).number("", micros/10%10).number("", micros%10)
		}
		if isLoop(result) {
			j = j.number(`,"iterations":`, result.Total()).number(`,"failures":`, result.Counts[workspace.Failed])
		}
		j, separator = j.text("}"), ","
	}
	return jsonrpc2.AppendNotification(nil, methodStatus, jsonrpc2.RawMessage(j.text("]}")))
}

// isLoop reports whether a check has iterations to count. A loop that could
// not start has one blocked step in their place.
func isLoop(r *workspace.Result) bool {
	return r.Total() > 1 || r.InLoop() && r.Status != workspace.Blocked
}

type jsonText []byte

func (j jsonText) text(s string) jsonText { return append(j, s...) }

func (j jsonText) number(before string, n int) jsonText {
	return strconv.AppendInt(j.text(before), int64(n), 10)
}

func (j jsonText) position(before string, p protocol.Position) jsonText {
	return j.text(before).number(`{"line":`, int(p.Line)).number(`,"character":`, int(p.Character)).text("}")
}
