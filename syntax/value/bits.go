package value

import (
	"cmp"
	"encoding/binary"
	"math/bits"
)

// Bits is an unsigned number of 128 bits.
type Bits struct{ High, Low uint64 }

// Ones returns the number whose n lowest bits are 1, for n up to 128.
func Ones(n int) Bits { return Bits{^uint64(0), ^uint64(0)}.ShiftRight(128 - n) }

func bitsOf(data [16]byte) Bits {
	return Bits{binary.BigEndian.Uint64(data[:8]), binary.BigEndian.Uint64(data[8:])}
}

func (b Bits) bytes() (data [16]byte) {
	binary.BigEndian.PutUint64(data[:8], b.High)
	binary.BigEndian.PutUint64(data[8:], b.Low)
	return data
}

// Compare orders two numbers by size.
func (b Bits) Compare(c Bits) int {
	return cmp.Or(cmp.Compare(b.High, c.High), cmp.Compare(b.Low, c.Low))
}

// And returns b & c.
func (b Bits) And(c Bits) Bits { return Bits{b.High & c.High, b.Low & c.Low} }

// AndNot returns b &^ c.
func (b Bits) AndNot(c Bits) Bits { return Bits{b.High &^ c.High, b.Low &^ c.Low} }

// Or returns b | c.
func (b Bits) Or(c Bits) Bits { return Bits{b.High | c.High, b.Low | c.Low} }

// ShiftLeft returns b << n.
func (b Bits) ShiftLeft(n int) Bits {
	if n >= 64 {
		return Bits{High: b.Low << (n - 64)}
	}
	return Bits{b.High<<n | b.Low>>(64-n), b.Low << n}
}

// ShiftRight returns b >> n.
func (b Bits) ShiftRight(n int) Bits {
	if n >= 64 {
		return Bits{Low: b.High >> (n - 64)}
	}
	return Bits{b.High >> n, b.Low>>n | b.High<<(64-n)}
}

// Len returns the number of bits up to the highest 1.
func (b Bits) Len() int {
	if b.High != 0 {
		return 64 + bits.Len64(b.High)
	}
	return bits.Len64(b.Low)
}

// OnesCount returns the number of bits that are 1.
func (b Bits) OnesCount() int { return bits.OnesCount64(b.High) + bits.OnesCount64(b.Low) }
