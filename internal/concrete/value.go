package concrete

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"math/big"
	"net"
	"net/netip"
	"strconv"
	"strings"
	"unicode/utf8"
)

// A Kind is a sort of value.
type Kind byte

// The kinds, with IPv4 before IPv6 as in the order of values.
const (
	Integer Kind = iota
	IPv4
	IPv6
	MAC
	Name
)

// width returns the number of bits in a value of any kind but Name.
func (k Kind) width() int { return [...]int{Integer: 64, IPv4: 32, IPv6: 128, MAC: 48}[k] }

// A Value is a byte for its kind, and then its own bytes with zeros before them. An
// integer is in two's complement. No name has a zero byte.
type Value string

const (
	valueBytes = 1 + 16

	longestName = 15
	leastByte   = '!'
)

// NewValue returns the value with some bytes, the most significant first.
func NewValue(kind Kind, data []byte) Value {
	var all [valueBytes]byte
	all[0] = byte(kind)
	copy(all[valueBytes-len(data):], data)
	return Value(all[:])
}

// Int returns an integer as a value.
func Int(n int64) Value { return NewValue(Integer, binary.BigEndian.AppendUint64(nil, uint64(n))) }

// Kind returns the value's kind.
func (v Value) Kind() Kind { return Kind(v[0]) }

// Bytes is the inverse of [NewValue].
func (v Value) Bytes() []byte {
	if v.Kind() == Name {
		return []byte(v.name())
	}
	return []byte(v[valueBytes-v.Kind().width()/8:])
}

// Int returns a value whose kind is Integer.
func (v Value) Int() int64 { return int64(binary.BigEndian.Uint64([]byte(v[valueBytes-8:]))) }

func (v Value) name() string { return strings.TrimLeft(string(v[1:]), "\x00") }

// number returns an integer or an address as a number.
func (v Value) number() *big.Int {
	if v.Kind() == Integer {
		return big.NewInt(v.Int())
	}
	return new(big.Int).SetBytes(v.Bytes())
}

// plus returns a value of the same kind that is n more, if there is one.
func (v Value) plus(n int64) (Value, bool) {
	if v.Kind() == Name {
		return "", false
	}
	sum, width := new(big.Int).Add(v.number(), big.NewInt(n)), v.Kind().width()
	switch {
	case v.Kind() == Integer:
		return Int(sum.Int64()), sum.IsInt64()
	case sum.Sign() < 0 || sum.BitLen() > width:
		return "", false
	}
	return NewValue(v.Kind(), sum.Bytes()), true
}

// bits returns an integer or an address as 0s and 1s.
func (v Value) bits() string {
	data := v.Bytes()
	bits := make([]byte, 8*len(data))
	for i := range bits {
		bits[i] = '0' + data[i/8]>>(7-i%8)&1
	}
	return string(bits)
}

// fromBits is the inverse of [Value.bits].
func fromBits(kind Kind, bits string) Value {
	data := make([]byte, len(bits)/8)
	for i := range len(bits) {
		data[i/8] = data[i/8]<<1 | (bits[i] - '0')
	}
	return NewValue(kind, data)
}

// compareValues is the order in which counter-examples prefer values. Integers go 0, 1,
// 2, … and then -1, -2, …. Names go by length and then by bytes, thanks to the zeros.
func compareValues(a, b Value) int {
	if a.Kind() == Integer && b.Kind() == Integer && (a.Int() < 0 || b.Int() < 0) {
		return cmp.Compare(b.Int(), a.Int())
	}
	return cmp.Compare(a, b)
}

// String returns the value as NKPL.
func (v Value) String() string {
	switch v.Kind() {
	case Integer:
		return strconv.FormatInt(v.Int(), 10)
	case MAC:
		return net.HardwareAddr(v.Bytes()).String()
	case Name:
		return `"` + escape(v.name()) + `"`
	default:
		address, _ := netip.AddrFromSlice(v.Bytes())
		return address.String()
	}
}

func escape(name string) string {
	var text strings.Builder
	for _, b := range []byte(name) {
		switch {
		case strings.IndexByte(`"*\`, b) >= 0:
			text.Write([]byte{'\\', b})
		case b >= utf8.RuneSelf-1:
			fmt.Fprintf(&text, `\x%02x`, b)
		default:
			text.WriteByte(b)
		}
	}
	return text.String()
}
