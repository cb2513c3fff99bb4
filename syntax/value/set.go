package value

import (
	"fmt"
	"math"
	"slices"
	"strings"
)

// A Form is the shape of an [Item].
type Form uint8

// The forms.
const (
	// Range has the values from First to Last, which are of one kind. It is empty
	// if First is the greater. Interface names have only ranges of one value.
	Range Form = iota
	// Mask has the values of First's kind that agree with First on the 1 bits of
	// Last. The other bits of First are 0. A prefix of addresses is a Mask. A mask on
	// integers has no negative value.
	Mask
	// NamePrefix has the interface names that start with First.
	NamePrefix
)

// An Item is a set of values that can be written without braces.
type Item struct {
	Form        Form
	First, Last Value
}

// Only returns the item that has just v.
func Only(v Value) Item { return Item{Range, v, v} }

// Masked returns the item with the values that agree with v on the 1 bits of mask.
func Masked(v Value, mask Bits) Item {
	return Item{Mask, Value{v.kind, v.bits.And(mask)}, Value{v.kind, mask}}
}

// Prefix returns the item with the addresses whose first length bits are those of v.
func Prefix(v Value, length int) Item {
	return Masked(v, Ones(length).ShiftLeft(v.kind.Width()-length))
}

// PrefixLength reports whether the item is a prefix of addresses, and returns its length.
func (it Item) PrefixLength() (int, bool) {
	length := it.Last.bits.OnesCount()
	return length, it.Form == Mask && it.First.kind != Integer && it == Prefix(it.First, length)
}

// Greatest returns the last value of a range or a mask.
func (it Item) Greatest() Value {
	if it.Form == Range {
		return it.Last
	}
	all := Ones(it.First.kind.Width())
	if it.First.kind == Integer {
		all = Bits{Low: math.MaxInt64}
	}
	return Value{it.First.kind, it.First.bits.Or(all.AndNot(it.Last.bits))}
}

// Contains reports whether v is one of the item's values.
func (it Item) Contains(v Value) bool {
	switch {
	case v.kind != it.First.kind:
		return false
	case it.Form == Range:
		return Compare(it.First, v) <= 0 && Compare(v, it.Last) <= 0
	case it.Form == Mask:
		return v.bits.And(it.Last.bits) == it.First.bits && (v.kind != Integer || v.Int() >= 0)
	}
	return strings.HasPrefix(v.Name(), it.First.Name())
}

// String returns the item as it is written in NKPL.
func (it Item) String() string {
	length, isPrefix := it.PrefixLength()
	switch {
	case it.Form == NamePrefix:
		return `"` + escapeName(it.First.Name()) + `*"`
	case it.Form == Range && it.First == it.Last:
		return it.First.String()
	case it.Form == Range:
		return it.First.String() + ".." + it.Last.String()
	case isPrefix:
		return fmt.Sprintf("%v/%d", it.First, length)
	case it.First.kind == Integer:
		return fmt.Sprintf("0x%02x/0x%02x", it.First.Int(), it.Last.Int())
	}
	return it.First.String() + "/" + it.Last.String()
}

// A Set is the union of some items, which may overlap.
type Set []Item

// Contains reports whether v is in the set.
func (s Set) Contains(v Value) bool {
	return slices.ContainsFunc(s, func(it Item) bool { return it.Contains(v) })
}

// String returns the set as it is written in NKPL.
func (s Set) String() string {
	if len(s) == 1 {
		return s[0].String()
	}
	items := make([]string, len(s))
	for i, it := range s {
		items[i] = it.String()
	}
	return "{" + strings.Join(items, ", ") + "}"
}
