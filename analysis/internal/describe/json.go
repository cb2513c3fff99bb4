package describe

import (
	"encoding/json"
	"strconv"

	"nkpl/analysis/internal/show"
	"nkpl/analysis/internal/verdict"
	"nkpl/engine"
)

// A Counterexample is a counter-example in the form that the server sends as JSON.
type Counterexample struct {
	Side           verdict.Side      `json:"side"`
	Input          json.RawMessage   `json:"input"`
	Trace          []json.RawMessage `json:"trace"`
	TraceTruncated bool              `json:"traceTruncated,omitzero"`
	Inputs         string            `json:"inputs,omitzero"`
	Truncated      bool              `json:"truncated,omitzero"`
}

// JSON returns the verdict's counter-example, or nil if it has none. If maxHops
// is positive, a longer trace is cut to that many packets.
func JSON(v *verdict.Verdict, maxHops int) *Counterexample {
	c := v.Counterexample
	if c == nil {
		return nil
	}
	out := &Counterexample{Side: c.Side, Input: PacketJSON(c.Fields, c.Input)}
	trace := c.Trace
	if maxHops > 0 && len(trace) > maxHops {
		trace, out.TraceTruncated = trace[:maxHops], true
	}
	for _, packet := range trace {
		out.Trace = append(out.Trace, PacketJSON(c.Fields, packet))
	}
	out.Inputs, out.Truncated = FailingInputs(c)
	return out
}

// FailingInputs writes all inputs on which a check fails as an NKPL predicate, and
// reports whether that was cut. It returns "" if a limit left the set unknown.
func FailingInputs(c *verdict.Counterexample) (text string, truncated bool) {
	const maxBytes = 4096
	if c.Inputs == nil {
		return "", false
	}
	return show.Diagram(*c.Inputs, nil, maxBytes)
}

// PacketJSON writes a packet as an object with a member for each field.
func PacketJSON(fields []string, packet engine.Packet) json.RawMessage {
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
