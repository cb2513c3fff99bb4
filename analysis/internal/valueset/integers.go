package valueset

import (
	"math"

	"nkpl/syntax/value"
)

// Integers are those of a type. Their ranks count from 0 in the order in which
// counter-examples prefer them: 0, 1, 2, … and then -1, -2, …. In a range from 0, each
// integer is thus its own rank.
type Integers struct{ low, high int64 }

// IntegersOf returns the values of a type that has integers.
func IntegersOf(t value.Type) Integers {
	if t.Class == value.Untyped {
		return Integers{math.MinInt64, math.MaxInt64}
	}
	return Integers{t.Low, t.High}
}

// LastRank returns the greatest rank.
func (r Integers) LastRank() value.Bits { return value.Bits{Low: uint64(r.high) - uint64(r.low)} }

// naturals counts the integers that are not negative.
func (r Integers) naturals() uint64 {
	if r.high < 0 {
		return 0
	}
	return uint64(r.high-max(r.low, 0)) + 1
}

// Rank returns the rank of one of the integers.
func (r Integers) Rank(n int64) value.Bits {
	if n >= 0 {
		return value.Bits{Low: uint64(n - max(r.low, 0))}
	}
	return value.Bits{Low: r.naturals() + uint64(min(r.high, -1)-n)}
}

// At is the inverse of [Integers.Rank].
func (r Integers) At(rank value.Bits) int64 {
	if rank.Low < r.naturals() {
		return max(r.low, 0) + int64(rank.Low)
	}
	return min(r.high, -1) - int64(rank.Low-r.naturals())
}
