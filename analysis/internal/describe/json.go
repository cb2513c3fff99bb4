package describe

import (
	"encoding/json"
	"strconv"

	"nkpl/analysis/internal/program"
	"nkpl/analysis/internal/shorten"
	"nkpl/analysis/internal/show"
	"nkpl/analysis/internal/verdict"
	"nkpl/syntax/value"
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
	return show.Expanded.Diagram(*c.Inputs, nil, maxBytes)
}

// ExpandedInputs returns the Inputs of a verdict's report in the notation that scripts parse.
func ExpandedInputs(p *program.Program, check *program.Step, v *verdict.Verdict, options Options) string {
	if v.Counterexample == nil || v.Counterexample.Inputs == nil {
		return ""
	}
	text, _ := setText(show.Expanded, *v.Counterexample.Inputs, p.Namer(check), options.setLimit(shorten.LongSet))
	return text
}

// PacketJSON writes a packet as an object with a member for each field.
func PacketJSON(fields []string, packet value.Packet) json.RawMessage {
	text := []byte{'{'}
	for i, v := range packet {
		if i > 0 {
			text = append(text, ',')
		}
		// A field's name has only letters, digits and primes: nothing to escape.
		text = append(append(append(text, '"'), fields[i]...), '"', ':')
		text = AppendValue(text, v)
	}
	return append(text, '}')
}

// AppendValue appends a field's or a variable's value as JSON. An address is a string,
// and so is an interface name, without NKPL's quotes and escapes.
func AppendValue(text []byte, v value.Value) []byte {
	// Editors read numbers as doubles, and would round a larger one.
	const maxExact = 1 << 53
	if v.Kind() == value.Integer && -maxExact <= v.Int() && v.Int() <= maxExact {
		return strconv.AppendInt(text, v.Int(), 10)
	}
	written := v.String()
	if v.Kind() == value.Interface {
		written = v.Name()
	}
	quoted, _ := json.Marshal(written) // Every string has an encoding.
	return append(text, quoted...)
}
