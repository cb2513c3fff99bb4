package concrete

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
	Single     Form = iota // First
	Range                  // First..Second
	Prefix                 // First/Length
	Mask                   // First/Second
	NamePrefix             // the names that start with First
)

// An Item is a set of values that is written without braces.
type Item struct {
	Form          Form
	First, Second Value
	Length        int
}

// pattern returns the bits that a prefix or a mask fixes, with an x for each other bit.
func (it Item) pattern() string {
	pattern := []byte(it.First.bits())
	fixed := strings.Repeat("1", it.Length) + strings.Repeat("0", len(pattern)-it.Length)
	if it.Form == Mask {
		fixed = it.Second.bits()
	}
	for i := range pattern {
		if fixed[i] == '0' {
			pattern[i] = 'x'
		}
	}
	return string(pattern)
}

// overlay returns a value with the bits that a pattern fixes put in.
func overlay(v Value, pattern string) Value {
	bits := []byte(v.bits())
	for i := range bits {
		if pattern[i] != 'x' {
			bits[i] = pattern[i]
		}
	}
	return fromBits(v.Kind(), string(bits))
}

func (it Item) contains(v Value) bool {
	switch {
	case it.Form == Single || v.Kind() != it.First.Kind():
		return v == it.First
	case it.Form == Range:
		return it.First.number().Cmp(v.number()) <= 0 && v.number().Cmp(it.Second.number()) <= 0
	case it.Form == NamePrefix:
		return strings.HasPrefix(v.name(), it.First.name())
	}
	return overlay(v, it.pattern()) == v
}

// write returns the item as NKPL, given a function that writes its values.
func (it Item) write(value func(Value) string) string {
	switch it.Form {
	case Range:
		return value(it.First) + ".." + value(it.Second)
	case Prefix:
		return value(it.First) + "/" + value(Int(int64(it.Length)))
	case Mask:
		return value(it.First) + "/" + value(it.Second)
	case NamePrefix:
		return `"` + escape(it.First.name()) + `*"`
	default:
		return value(it.First)
	}
}

// A Set is the union of some items.
type Set struct{ Items []Item }

// Contains reports whether v is in the set.
func (s *Set) Contains(v Value) bool {
	return slices.ContainsFunc(s.Items, func(it Item) bool { return it.contains(v) })
}

// String returns the set as NKPL.
func (s *Set) String() string {
	var items []string
	for _, it := range s.Items {
		items = append(items, it.write(Value.String))
	}
	if len(items) == 1 {
		return items[0]
	}
	return "{" + strings.Join(items, ", ") + "}"
}

func (s *Set) isSingle() bool { return len(s.Items) == 1 && s.Items[0].Form == Single }

// rewritten returns what `rewrite` makes of a value of a type, for each item.
func (s *Set) rewritten(v Value, t Type) (results []Value) {
	for _, it := range s.Items {
		if it.Form == Single {
			results = append(results, it.First)
		} else if it.First.Kind() == v.Kind() {
			results = append(results, overlay(v, it.pattern()))
		}
	}
	return slices.DeleteFunc(results, func(v Value) bool { return !t.Contains(v) })
}

// A Type says which values a field can hold.
type Type struct {
	// Word is the type as it is declared, if it is one word, and else empty. The values
	// are then the integers from Low to High.
	Word      string
	Low, High int64
}

// Untyped has the values of a field without a type.
var Untyped = Type{Low: math.MinInt64, High: math.MaxInt64}

var kindsOf = map[string][]Kind{"": {Integer}, "ipv4": {IPv4}, "ipv6": {IPv6}, "ip": {IPv4, IPv6}, "mac": {MAC}, "interface": {Name}}

func (t Type) kinds() []Kind { return kindsOf[t.Word] }

// Contains reports whether v is one of the type's values.
func (t Type) Contains(v Value) bool {
	switch {
	case !slices.Contains(t.kinds(), v.Kind()):
		return false
	case v.Kind() == Integer:
		return t.Low <= v.Int() && v.Int() <= t.High
	case v.Kind() == Name:
		return len(v.name()) <= longestName && !slices.ContainsFunc(v.Bytes(), func(b byte) bool { return b < leastByte })
	}
	return true
}

// all returns the type's values if there are at most so many, and else nil.
func (t Type) all(most uint64) (values []Value) {
	if span := uint64(t.High) - uint64(t.Low); t.Word == "" && t.Low <= t.High && span < most {
		for i := range int64(span) + 1 {
			values = append(values, Int(t.Low+i))
		}
	}
	return values
}

// ends returns the lowest and the highest value of one of the type's kinds.
func (t Type) ends(kind Kind) []Value {
	switch kind {
	case Integer:
		return []Value{Int(t.Low), Int(t.High)}
	case Name:
		return []Value{NewValue(Name, nil), NewValue(Name, slices.Repeat([]byte{0xff}, longestName))}
	default:
		return []Value{NewValue(kind, nil), NewValue(kind, slices.Repeat([]byte{0xff}, kind.width()/8))}
	}
}

func (t Type) String() string {
	if t.Word != "" {
		return t.Word
	}
	return fmt.Sprintf("%d..%d", t.Low, t.High)
}
