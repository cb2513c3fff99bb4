package value

import "fmt"

// A Class is a sort of type.
type Class uint8

// The classes.
const (
	// Untyped has every integer of 64 bits.
	Untyped Class = iota
	// IntegerRange and Enumeration have the integers from Low to High.
	IntegerRange
	Enumeration
	IPv4Type
	IPv6Type
	// IPType has both IPv4 and IPv6 addresses.
	IPType
	MACType
	InterfaceType
)

// A Type says which values a field can hold. Types can be compared with ==. A type
// has no names in it: those of an enumeration's members belong to the program.
type Type struct {
	Class     Class
	Low, High int64
}

// typeWords has the word for each type that is written as one.
var typeWords = map[Class]string{IPv4Type: "ipv4", IPv6Type: "ipv6", IPType: "ip", MACType: "mac", InterfaceType: "interface"}

// TypeNamed returns the type that a word such as "ipv4" stands for.
func TypeNamed(word string) (Type, bool) {
	for class, name := range typeWords {
		if name == word {
			return Type{Class: class}, true
		}
	}
	return Type{}, false
}

// Admits reports whether the type has values of a kind.
func (t Type) Admits(kind Kind) bool {
	switch kind {
	case Integer:
		return t.Class <= Enumeration
	case IPv4:
		return t.Class == IPv4Type || t.Class == IPType
	case IPv6:
		return t.Class == IPv6Type || t.Class == IPType
	case MAC:
		return t.Class == MACType
	case Interface:
		return t.Class == InterfaceType
	default:
		panic(fmt.Sprintf("value: unknown kind %d", kind))
	}
}

// Contains reports whether v is one of the type's values.
func (t Type) Contains(v Value) bool {
	return t.Admits(v.kind) && (v.kind != Integer || t.Class == Untyped || t.Low <= v.Int() && v.Int() <= t.High)
}

// String returns the type as it is written in a declaration, or "untyped". An
// enumeration is written as the range of its numbers.
func (t Type) String() string {
	switch t.Class {
	case Untyped:
		return "untyped"
	case IntegerRange, Enumeration:
		return fmt.Sprintf("%d..%d", t.Low, t.High)
	default:
		return typeWords[t.Class]
	}
}
