// Package value has the values that a packet's fields hold, sets of them, and the
// types of fields.
package value

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"net"
	"net/netip"
	"strconv"
)

// A Kind is a sort of value. Values of different kinds are never equal.
type Kind uint8

// The kinds. A member of an enumeration is an Integer.
const (
	Integer Kind = iota
	IPv4
	IPv6
	MAC
	Interface
)

// Width returns the number of bits in a value of the kind.
func (k Kind) Width() int {
	return [...]int{Integer: 64, IPv4: 32, IPv6: 128, MAC: 48, Interface: 128}[k]
}

// String returns the kind as a noun with its article, such as "an IPv4 address".
func (k Kind) String() string {
	return [...]string{Integer: "a number", IPv4: "an IPv4 address", IPv6: "an IPv6 address", MAC: "a MAC address", Interface: "an interface name"}[k]
}

// A Value is an integer, an address or an interface's name. Values can be compared
// with ==. The zero Value is the integer 0.
type Value struct {
	kind Kind
	bits Bits
}

// Int returns an integer as a value.
func Int(n int64) Value { return Value{Integer, Bits{Low: uint64(n)}} }

// Addr returns an IP address as a value, without any zone. An IPv4-mapped address,
// such as ::ffff:10.0.0.1, is an IPv6 address.
func Addr(addr netip.Addr) Value {
	data := addr.As16()
	if addr.Is4() {
		return Value{IPv4, Bits{Low: uint64(binary.BigEndian.Uint32(data[12:]))}}
	}
	return Value{IPv6, bitsOf(data)}
}

// FromBits is the inverse of [Value.Bits].
func FromBits(kind Kind, bits Bits) Value { return Value{kind, bits} }

// Kind returns the value's kind.
func (v Value) Kind() Kind { return v.kind }

// Bits returns the value as an unsigned number of [Kind.Width] bits. An integer is in
// two's complement. An interface name has its length in the first byte, and then its
// own bytes, followed by zeros.
func (v Value) Bits() Bits { return v.bits }

// Int returns a value whose kind is Integer.
func (v Value) Int() int64 { return int64(v.bits.Low) }

// Addr returns a value whose kind is IPv4 or IPv6.
func (v Value) Addr() netip.Addr {
	data := v.bits.bytes()
	if v.kind == IPv4 {
		return netip.AddrFrom4([4]byte(data[12:]))
	}
	return netip.AddrFrom16(data)
}

// Compare orders values by kind, and then as ranges do: integers and addresses by
// size, and interface names by length and then by bytes.
func Compare(a, b Value) int {
	if a.kind == Integer && b.kind == Integer {
		return cmp.Compare(a.Int(), b.Int())
	}
	return cmp.Or(cmp.Compare(a.kind, b.kind), a.bits.Compare(b.bits))
}

// String returns the value as it is written in NKPL.
func (v Value) String() string {
	switch v.kind {
	case Integer:
		return strconv.FormatInt(v.Int(), 10)
	case IPv4, IPv6:
		return v.Addr().String()
	case MAC:
		data := v.bits.bytes()
		return net.HardwareAddr(data[10:]).String()
	case Interface:
		return `"` + escapeName(v.Name()) + `"`
	default:
		panic(fmt.Sprintf("value: unknown kind %d", v.kind))
	}
}

// A Packet has a value for each of a list of fields. Functions that take or return a
// packet also take that list.
type Packet []Value
