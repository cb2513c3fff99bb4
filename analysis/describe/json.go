package describe

import (
	"encoding/json"
	"strconv"

	"nkpl/analysis/show"
	"nkpl/analysis/verdict"
	"nkpl/engine"
)

// A Counterexample is the object of the public interface, for encoding/json.
type Counterexample struct {
	Side           verdict.Side      `json:"side"`
	Input          json.RawMessage   `json:"input"`
	Trace          []json.RawMessage `json:"trace"`
	TraceTruncated bool              `json:"traceTruncated,omitzero"`
	Inputs         string            `json:"inputs,omitzero"`
	Truncated      bool              `json:"truncated,omitzero"`
}

// JSON returns the verdict's counter-example, or nil if it has none. If maxHops
// is positive, a longer trace is cut to so many packets.
func JSON(v *verdict.Verdict, maxHops int) *Counterexample {
	c := v.Counterexample
	if c == nil {
		return nil
	}
	out := &Counterexample{Side: c.Side, Input: packetJSON(c.Fields, c.Input)}
	trace := c.Trace
	if maxHops > 0 && len(trace) > maxHops {
		trace, out.TraceTruncated = trace[:maxHops], true
	}
	for _, packet := range trace {
		out.Trace = append(out.Trace, packetJSON(c.Fields, packet))
	}
	if c.Inputs != nil {
		out.Inputs, out.Truncated = show.Diagram(*c.Inputs, nil, maxInputs)
	}
	return out
}

// maxInputs is the size in bytes past which `inputs` is cut.
const maxInputs = 4096

func packetJSON(fields []string, packet engine.Packet) json.RawMessage {
	text := []byte{'{'}
	for i, value := range packet {
		if i > 0 {
			text = append(text, ',')
		}
		// A field's name has only letters, digits and primes: nothing to escape.
		text = append(append(append(text, '"'), fields[i]...), '"', ':')
		text = AppendValue(text, value)
	}
	return append(text, '}')
}

// AppendValue appends a field's or a variable's value as JSON.
func AppendValue(text []byte, value int64) []byte {
	// Editors read numbers as doubles, and would round a larger one.
	const maxExact = 1 << 53
	if value < -maxExact || value > maxExact {
		return strconv.AppendQuote(text, strconv.FormatInt(value, 10))
	}
	return strconv.AppendInt(text, value, 10)
}
