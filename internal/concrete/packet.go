package concrete

import (
	"cmp"
	"fmt"
	"slices"
)

// A Packet has a [Value] for each field, end to end. It is a string so that it can be a
// map's key.
type Packet string

// At returns the value of a field.
func (p Packet) At(field int) Value { return Value(p[field*valueBytes : (field+1)*valueBytes]) }

// Set returns the packet with one field changed.
func (p Packet) Set(field int, v Value) Packet {
	return p[:field*valueBytes] + Packet(v) + p[(field+1)*valueBytes:]
}

// Fields returns the value of each field.
func (p Packet) Fields() []Value {
	values := make([]Value, len(p)/valueBytes)
	for field := range values {
		values[field] = p.At(field)
	}
	return values
}

func (p Packet) String() string { return fmt.Sprint(p.Fields()) }

// NewPacket returns the packet with the given integers.
func NewPacket(values []int64) (packet Packet) {
	for _, value := range values {
		packet += Packet(Int(value))
	}
	return packet
}

// Get is [Packet.At] for an integer.
func (p Packet) Get(field int) int64 { return p.At(field).Int() }

// With is [Packet.Set] for an integer.
func (p Packet) With(field int, value int64) Packet { return p.Set(field, Int(value)) }

// Values is [Packet.Fields] for integers.
func (p Packet) Values() []int64 {
	values := make([]int64, len(p)/valueBytes)
	for field := range values {
		values[field] = p.Get(field)
	}
	return values
}

// A Trace is the packet at each δ, and then the output.
type Trace []Packet

// NewTrace returns the trace of packets with the given values.
func NewTrace[P ~[]int64](packets []P) Trace {
	trace := make(Trace, len(packets))
	for i, packet := range packets {
		trace[i] = NewPacket(packet)
	}
	return trace
}

// Compare orders packets field by field. Integers go 0, 1, 2, … and then -1, -2, …,
// IPv4 comes before IPv6, and names go by length and then by bytes.
func Compare(a, b Packet) int {
	for field := range len(a) / valueBytes {
		if order := compareValues(a.At(field), b.At(field)); order != 0 {
			return order
		}
	}
	return 0
}

// CompareTraces puts shorter traces first, and orders the others hop by hop.
func CompareTraces(a, b Trace) int {
	return cmp.Or(cmp.Compare(len(a), len(b)), slices.CompareFunc(a, b, Compare))
}
