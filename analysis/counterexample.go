package analysis

import (
	"cmp"
	"iter"
	"net/netip"
	"slices"
	"strings"

	"nkpl/analysis/internal/describe"
	"nkpl/syntax"
	"nkpl/syntax/value"
)

// Side names one side of a check.
type Side string

// The two sides.
const (
	Left  Side = "left"
	Right Side = "right"
)

// A Counterexample is a trace that one side of a check has and the other lacks. No
// counter-example is shorter, and the same check always gives the same one.
//
// Its JSON encoding is the "counterexample" object of nkpl check --json.
type Counterexample struct {
	// Side is the side that has the trace.
	Side Side `json:"side"`
	// Input is the packet that goes in.
	Input Packet `json:"input"`
	// Trace has the packet at each δ, and then the packet that comes out.
	Trace []Packet `json:"trace"`
	// Inputs is an NKPL predicate for all inputs on which the check fails. It is
	// empty if a limit was reached first.
	Inputs string `json:"inputs,omitzero"`
	// InputsTruncated means that the predicate was too long, so that Inputs has
	// only some of the branches of its union.
	InputsTruncated bool `json:"truncated,omitzero"`
}

// A Packet has a value for each field that its check mentions. It is immutable.
type Packet struct {
	fields []string // sorted
	values value.Packet
}

// Get returns the value of a field, which is named without its @. It reports false
// if the check does not mention the field.
func (p Packet) Get(field string) (Value, bool) {
	i, ok := slices.BinarySearch(p.fields, syntax.Canonical(field))
	if !ok {
		return Value{}, false
	}
	return Value{p.values[i]}, true
}

// All yields each field and its value, in order of name.
func (p Packet) All() iter.Seq2[string, Value] {
	return func(yield func(string, Value) bool) {
		for i, field := range p.fields {
			if !yield(field, Value{p.values[i]}) {
				return
			}
		}
	}
}

// String returns the packet as an NKPL predicate, such as "@pt=1 ⋅ @sw=2".
func (p Packet) String() string {
	var tests []string
	for field, value := range p.All() {
		tests = append(tests, "@"+field+"="+value.String())
	}
	return cmp.Or(strings.Join(tests, " ⋅ "), "⊤")
}

// MarshalJSON encodes the packet as an object with a member for each field.
func (p Packet) MarshalJSON() ([]byte, error) { return describe.PacketJSON(p.fields, p.values), nil }

// A Value is the value of a field or of a loop variable. Values can be compared
// with ==. A member of an enumeration is its number.
type Value struct{ v value.Value }

// Int64 returns the value as an integer, and reports whether it is one.
func (v Value) Int64() (n int64, ok bool) {
	if v.v.Kind() != value.Integer {
		return 0, false
	}
	return v.v.Int(), true
}

// Addr returns the value as an IP address, and reports whether it is one.
func (v Value) Addr() (addr netip.Addr, ok bool) {
	if v.v.Kind() != value.IPv4 && v.v.Kind() != value.IPv6 {
		return netip.Addr{}, false
	}
	return v.v.Addr(), true
}

// String returns the value as it is written in NKPL.
func (v Value) String() string { return v.v.String() }

// MarshalJSON encodes an integer as a number. One beyond ±2^53 is encoded as a
// string of digits, which no JSON reader rounds. An address or an interface name is a
// string.
func (v Value) MarshalJSON() ([]byte, error) { return describe.AppendValue(nil, v.v), nil }
