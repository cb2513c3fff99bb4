package encoding

import (
	"math"

	"nkpl/syntax/value"
)

// integers are those from low to high. Their codes count from 0 in the order in which
// counter-examples prefer them: 0, 1, 2, … and then -1, -2, …. In a range from 0, each
// integer is thus its own code.
type integers struct{ low, high int64 }

func integersOf(t value.Type) integers {
	if t.Class == value.Untyped {
		return integers{math.MinInt64, math.MaxInt64}
	}
	return integers{t.Low, t.High}
}

func (r integers) lastCode() value.Bits { return value.Bits{Low: uint64(r.high) - uint64(r.low)} }

// naturals counts the integers that are not negative.
func (r integers) naturals() uint64 {
	if r.high < 0 {
		return 0
	}
	return uint64(r.high-max(r.low, 0)) + 1
}

func (r integers) code(n int64) value.Bits {
	if n >= 0 {
		return value.Bits{Low: uint64(n - max(r.low, 0))}
	}
	return value.Bits{Low: r.naturals() + uint64(min(r.high, -1)-n)}
}

// at is the inverse of code.
func (r integers) at(code value.Bits) int64 {
	if code.Low < r.naturals() {
		return max(r.low, 0) + int64(code.Low)
	}
	return min(r.high, -1) - int64(code.Low-r.naturals())
}
