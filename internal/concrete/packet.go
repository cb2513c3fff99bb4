package concrete

import (
	"cmp"
	"encoding/binary"
	"slices"
)

// A Packet has a value for each field. It is a string so that it can be a map's key.
type Packet string

const valueBytes = 8

// NewPacket returns the packet with the given values.
func NewPacket(values []int64) Packet {
	var data []byte
	for _, value := range values {
		data = binary.BigEndian.AppendUint64(data, uint64(value))
	}
	return Packet(data)
}

// Get returns the value of a field.
func (p Packet) Get(field int) int64 {
	return int64(binary.BigEndian.Uint64([]byte(p[field*valueBytes : (field+1)*valueBytes])))
}

// With returns the packet with one field changed.
func (p Packet) With(field int, value int64) Packet {
	return p[:field*valueBytes] + NewPacket([]int64{value}) + p[(field+1)*valueBytes:]
}

// Values returns the value of each field.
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

// Compare orders packets field by field, with values in the order 0, 1, 2, …
// and then -1, -2, ….
func Compare(a, b Packet) int {
	return slices.CompareFunc(a.Values(), b.Values(), func(x, y int64) int {
		if x >= 0 && y >= 0 {
			return cmp.Compare(x, y)
		}
		return cmp.Compare(y, x)
	})
}

// CompareTraces puts shorter traces first, and orders the others hop by hop.
func CompareTraces(a, b Trace) int {
	return cmp.Or(cmp.Compare(len(a), len(b)), slices.CompareFunc(a, b, Compare))
}
