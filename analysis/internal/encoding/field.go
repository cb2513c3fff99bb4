package encoding

import (
	"fmt"
	"math"
	"slices"
	"sort"

	"nkpl/analysis/internal/valueset"
	"nkpl/engine"
	"nkpl/syntax/value"
)

// A Field is a field of the program, and its place among the fields of the engine.
// Two that are equal are encoded alike.
type Field struct {
	Name string
	Type value.Type
	// The field's digits are so many fields of the engine, from first on.
	first  engine.Field
	digits int
}

// A Layout has fields in the order of the diagrams, from the root down.
type Layout []Field

// With returns the layout with one more field at its end. isWide asks for digits for
// an untyped field, so that its ranges cost the same whatever their size.
func (l Layout) With(name string, t value.Type, isWide bool) Layout {
	f := Field{Name: name, Type: t, digits: 1}
	if len(l) > 0 {
		f.first = l[len(l)-1].end()
	}
	if t.Class != value.Untyped || isWide {
		f.digits = digitsOf(t)
	}
	if int(f.first)+f.digits > int(engine.MaxField) {
		panic("encoding: the program's limits allow more digits than the engine has fields")
	}
	return append(l, f)
}

// IsPlain reports whether all the fields are plain.
func (l Layout) IsPlain() bool {
	return !slices.ContainsFunc(l, func(f Field) bool { return !f.IsPlain() })
}

// indexAt returns the index of the field that has a digit.
func (l Layout) indexAt(digit engine.Field) int {
	return sort.Search(len(l), func(i int) bool { return l[i].end() > digit })
}

// Renumber returns the function that [engine.Store.Copy] needs to copy a term of this
// layout. to gives each field of the other layout, which it [Field.Matches].
func (l Layout) Renumber(to func(name string) Field) func(engine.Field) engine.Field {
	return func(digit engine.Field) engine.Field {
		from := l[l.indexAt(digit)]
		return to(from.Name).first + digit - from.first
	}
}

// Matches reports whether two fields differ at most in their places.
func (f Field) Matches(other Field) bool {
	other.first = f.first
	return f == other
}

// IsPlain reports whether the field is one field of the engine, with the same values.
// It then has no aliases.
func (f Field) IsPlain() bool { return f.Type.Class == value.Untyped && f.digits == 1 }

func (f Field) end() engine.Field { return f.first + engine.Field(f.digits) }

// maxOneDigit is the most members for which an enumeration has a single digit. A table
// of switches then branches once, as it does without a type.
const maxOneDigit = 4096

func digitsOf(t value.Type) int {
	switch t.Class {
	case value.Untyped, value.IntegerRange, value.Enumeration:
		last := valueset.IntegersOf(t).LastRank()
		if t.Class == value.Enumeration && last.Low < maxOneDigit {
			return 1
		}
		return max(1, (last.Len()+digitBits-1)/digitBits)
	case value.IPv4Type:
		return value.IPv4.Width() / digitBits
	case value.IPv6Type:
		return value.IPv6.Width() / digitBits
	case value.MACType:
		return value.MAC.Width() / digitBits
	case value.IPType:
		return 1 + value.IPv6.Width()/digitBits
	case value.InterfaceType:
		return 1 + value.MaxNameLength
	default:
		panic(fmt.Sprintf("encoding: unknown class of type %d", t.Class))
	}
}

// The values of `ip` and `interface` come in variants, which use different digits. The
// field's first digit, its selector, then says which: the family of an address, or the
// length of a name. Other types have one variant, and no selector.

// selector returns the field's selector, if it has one.
func (f Field) selector() (number, bool) {
	switch f.Type.Class {
	case value.IPType:
		return number{f.first, 1, value.Bits{Low: 1}}, true
	case value.InterfaceType:
		return number{f.first, 1, value.Bits{Low: value.MaxNameLength}}, true
	default:
		return number{}, false
	}
}

// numbers returns the numbers that make up a value of a variant. They come one after
// another, and the digits after the last are not needed.
func (f Field) numbers(variant int) []number {
	address := func(first engine.Field, kind value.Kind) []number {
		return []number{{first, kind.Width() / digitBits, value.Ones(kind.Width())}}
	}
	switch f.Type.Class {
	case value.Untyped, value.IntegerRange, value.Enumeration:
		return []number{{f.first, f.digits, valueset.IntegersOf(f.Type).LastRank()}}
	case value.IPv4Type, value.IPv6Type, value.MACType:
		return address(f.first, f.kind(variant))
	case value.IPType:
		return address(f.first+1, f.kind(variant))
	case value.InterfaceType:
		bytes := make([]number, variant)
		for i := range bytes {
			bytes[i] = number{f.first + 1 + engine.Field(i), 1, value.Bits{Low: math.MaxUint8 - value.LeastNameByte}}
		}
		return bytes
	default:
		panic(fmt.Sprintf("encoding: unknown class of type %d", f.Type.Class))
	}
}

// kind returns the kind of a variant's values.
func (f Field) kind(variant int) value.Kind {
	if f.Type.Class == value.IPType && variant == 1 {
		return value.IPv6
	}
	kinds := []value.Kind{value.Integer, value.IPv4, value.IPv6, value.MAC, value.Interface}
	return kinds[slices.IndexFunc(kinds, f.Type.Admits)]
}

func (f Field) variantOf(v value.Value) int {
	switch {
	case f.Type.Class == value.InterfaceType:
		return len(v.Name())
	case f.Type.Class == value.IPType && v.Kind() == value.IPv6:
		return 1
	}
	return 0
}

// codeOf returns the i'th of the numbers that make up a value.
func (f Field) codeOf(v value.Value, i int) value.Bits {
	switch v.Kind() {
	case value.Integer:
		return valueset.IntegersOf(f.Type).Rank(v.Int())
	case value.Interface:
		return value.Bits{Low: uint64(v.Name()[i] - value.LeastNameByte)}
	default:
		return v.Bits()
	}
}

// appendDigits appends the code of a value of the field's type.
func (f Field) appendDigits(digits []int64, v value.Value) []int64 {
	if f.IsPlain() {
		return append(digits, v.Int())
	}
	if !f.Type.Contains(v) {
		panic(fmt.Sprintf("encoding: %v is not a value of @%s", v, f.Name))
	}
	end, variant := len(digits)+f.digits, f.variantOf(v)
	if _, ok := f.selector(); ok {
		digits = append(digits, int64(variant))
	}
	for i, n := range f.numbers(variant) {
		for at := range n.digits {
			digits = append(digits, n.digit(f.codeOf(v, i), at))
		}
	}
	return append(digits, make([]int64, end-len(digits))...)
}

// valueOf is the inverse of [Field.appendDigits].
func (f Field) valueOf(digits []int64) (v value.Value) {
	if f.IsPlain() {
		return value.Int(digits[0])
	}
	variant := 0
	if _, ok := f.selector(); ok {
		variant = int(digits[0])
	}
	var name []byte
	for _, n := range f.numbers(variant) {
		code := n.join(digits[n.first-f.first:])
		v, name = value.FromBits(f.kind(variant), code), append(name, byte(code.Low)+value.LeastNameByte)
	}
	if kind := f.kind(variant); kind == value.Integer {
		v = value.Int(valueset.IntegersOf(f.Type).At(v.Bits()))
	} else if kind == value.Interface {
		v, _ = value.Name(string(name)) // The test below catches an error.
	}
	if !slices.Equal(f.appendDigits(nil, v), digits) {
		panic(fmt.Sprintf("encoding: the engine gave an alias of %v for @%s", v, f.Name))
	}
	return v
}
