package explain

import (
	"encoding/binary"

	"nkpl/syntax/value"
)

// A packet is a [value.Packet] as a string, so that it can be part of a map's key.
type packet string

// A value takes a byte for its kind, and then its bits.
const valueBytes = 1 + 16

func pack(values value.Packet) packet {
	data := make([]byte, len(values)*valueBytes)
	for field, v := range values {
		putValue(data[field*valueBytes:], v)
	}
	return packet(data)
}

func putValue(data []byte, v value.Value) {
	data[0] = byte(v.Kind())
	binary.LittleEndian.PutUint64(data[1:], v.Bits().High)
	binary.LittleEndian.PutUint64(data[9:], v.Bits().Low)
}

func (p packet) get(field int) value.Value {
	data := []byte(p[field*valueBytes : (field+1)*valueBytes])
	return value.FromBits(value.Kind(data[0]), value.Bits{High: binary.LittleEndian.Uint64(data[1:]), Low: binary.LittleEndian.Uint64(data[9:])})
}

func (p packet) with(field int, v value.Value) packet {
	data := []byte(p)
	putValue(data[field*valueBytes:], v)
	return packet(data)
}

func (p packet) unpack() value.Packet {
	values := make(value.Packet, len(p)/valueBytes)
	for field := range values {
		values[field] = p.get(field)
	}
	return values
}

// distance counts the fields in which two packets differ.
func (p packet) distance(other packet) int {
	count := 0
	for field := range len(p) / valueBytes {
		if p.get(field) != other.get(field) {
			count++
		}
	}
	return count
}
