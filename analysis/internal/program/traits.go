package program

import (
	"math/bits"

	"nkpl/syntax/value"
)

// kinds is a set of kinds of value.
type kinds uint8

// unknownKind stands for a value that an error hides. No type admits it.
const unknownKind kinds = 1 << 7

func kindsOf(kind value.Kind) kinds { return 1 << kind }

// first returns the first kind of a set that has a known one.
func (k kinds) first() value.Kind { return value.Kind(bits.TrailingZeros8(uint8(k))) }

// outside returns the kinds that a type does not admit.
func (k kinds) outside(t value.Type) kinds {
	for rest := k &^ unknownKind; rest != 0; rest &= rest - 1 {
		if t.Admits(rest.first()) {
			k &^= kindsOf(rest.first())
		}
	}
	return k
}

// traits are all that decides whether some values suit a field, however many they are.
type traits struct {
	kinds kinds
	// hasIntegers says whether there is an integer outside masks and empty ranges.
	// They are then all from low to high.
	hasIntegers    bool
	hasIntegerMask bool
	// hasRange is set for a range or a prefix of names, which fix no bits to rewrite.
	hasRange bool
	// isFaulty means that some value could not be evaluated.
	isFaulty  bool
	low, high int64
	// size counts the items and the named sets among the values, up to maxSize.
	size int
}

const maxSize = 1 << 20

func traitsOf(item value.Item) traits {
	t := traits{size: 1, kinds: kindsOf(item.First.Kind()), hasRange: item.Form != value.Mask && item != value.Only(item.First)}
	if item.First.Kind() == value.Integer {
		t.low, t.high = item.First.Int(), item.Last.Int()
		t.hasIntegerMask, t.hasIntegers = item.Form == value.Mask, item.Form == value.Range && t.low <= t.high
	}
	return t
}

func (b *Binding) traits() traits {
	if b.Kind == Set {
		return b.set.traits
	}
	return traitsOf(value.Only(b.Value))
}

// traits returns those of one of a term's elements.
func (e evaluator) traits(element term) (traits, *fault) {
	switch item, set, fault := e.element(element); {
	case fault != nil && fault.Code == CodeBadPrefix: // Its family is plain to see.
		return traits{kinds: kindsOf(item.First.Kind()), isFaulty: true}, fault
	case fault != nil:
		return traits{kinds: unknownKind, isFaulty: true}, fault
	case set != nil:
		return set.traits, nil
	default:
		return traitsOf(item), nil
	}
}

func (t *traits) add(other traits) {
	switch {
	case !t.hasIntegers:
		t.hasIntegers, t.low, t.high = other.hasIntegers, other.low, other.high
	case other.hasIntegers:
		t.low, t.high = min(t.low, other.low), max(t.high, other.high)
	}
	t.kinds |= other.kinds
	t.size = min(t.size+other.size, maxSize)
	t.hasIntegerMask = t.hasIntegerMask || other.hasIntegerMask
	t.hasRange = t.hasRange || other.hasRange
	t.isFaulty = t.isFaulty || other.isFaulty
}

// A misfit is the reason why some values do not suit a field.
type misfit uint8

const (
	fits misfit = iota
	wrongKind
	faulty
	outOfRange
	unsuitedMask
	rangeInRewrite
)

func (t traits) misfit(on value.Type, isRewrite bool) misfit {
	isBounded := on.Class == value.IntegerRange || on.Class == value.Enumeration
	switch {
	case t.kinds.outside(on) != 0:
		return wrongKind
	case t.isFaulty:
		return faulty
	case t.hasIntegers && isBounded && (t.low < on.Low || t.high > on.High):
		return outOfRange
	case t.hasIntegerMask && (!isBounded || on.Low != 0):
		return unsuitedMask
	case t.hasRange && isRewrite:
		return rangeInRewrite
	}
	return fits
}
