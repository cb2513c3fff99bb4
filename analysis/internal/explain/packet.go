package explain

import (
	"encoding/binary"

	"nkpl/engine"
)

// A packet is an [engine.Packet] as a string, so that it can be part of a map's key.
type packet string

const valueBytes = 8

func pack(values engine.Packet) packet {
	data := make([]byte, 0, len(values)*valueBytes)
	for _, value := range values {
		data = binary.LittleEndian.AppendUint64(data, uint64(value))
	}
	return packet(data)
}

func (p packet) get(field int) int64 {
	return int64(binary.LittleEndian.Uint64([]byte(p[field*valueBytes : (field+1)*valueBytes])))
}

func (p packet) with(field int, value int64) packet {
	data := []byte(p)
	binary.LittleEndian.PutUint64(data[field*valueBytes:], uint64(value))
	return packet(data)
}

func (p packet) unpack() engine.Packet {
	values := make(engine.Packet, len(p)/valueBytes)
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
