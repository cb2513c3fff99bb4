package program

import (
	"math"
	"math/bits"

	"nkpl/syntax"
	"nkpl/syntax/value"
)

var signs = [...]string{syntax.ValueAdd: "+", syntax.ValueSubtract: "-", syntax.ValueMultiply: "*"}

// calculate applies a term's arithmetic operator to two values.
func calculate(t term, a, b value.Value) (value.Value, *fault) {
	address, offset := a, b
	if t.Op == syntax.ValueAdd && a.Kind() == value.Integer {
		address, offset = b, a
	}
	switch {
	case a.Kind() == value.Integer && b.Kind() == value.Integer:
		if n, ok := calculateIntegers(t.Op, a.Int(), b.Int()); ok {
			return value.Int(n), nil
		}
		return a, newFault(t.Span, CodeOverflow, "%v %s %v does not fit in a signed 64-bit integer", a, signs[t.Op], b)
	case t.Op != syntax.ValueMultiply && isAddress(address.Kind()) && offset.Kind() == value.Integer:
		if moved, ok := moveAddress(address, offset.Int(), t.Op == syntax.ValueSubtract); ok {
			return moved, nil
		}
		kind := address.Kind()
		return a, newFault(t.Span, CodeOverflow, "%v %s %v is outside the addresses from %v to %v",
			a, signs[t.Op], b, value.FromBits(kind, value.Bits{}), value.FromBits(kind, value.Ones(kind.Width())))
	}
	return a, newFault(t.Span, CodeTypeConflict, "`%s` cannot take %v and %v; arithmetic is on numbers, or moves an address by a number with `+` or `-`",
		signs[t.Op], a.Kind(), b.Kind())
}

// calculateIntegers reports false on overflow.
func calculateIntegers(op syntax.ValueOp, a, b int64) (int64, bool) {
	if op == syntax.ValueAdd {
		return a + b, a+b > a == (b > 0)
	}
	if op == syntax.ValueSubtract {
		return a - b, a-b < a == (b > 0)
	}
	return a * b, a == 0 || a*b/a == b && (a != -1 || b != math.MinInt64)
}

// moveAddress adds or subtracts an offset. It reports false if no address is there.
func moveAddress(address value.Value, offset int64, subtracts bool) (value.Value, bool) {
	distance, step := uint64(offset), bits.Add64
	if offset < 0 {
		distance = -distance
	}
	if offset < 0 != subtracts {
		step = bits.Sub64
	}
	low, carry := step(address.Bits().Low, distance, 0)
	high, carry := step(address.Bits().High, 0, carry)
	moved := value.Bits{High: high, Low: low}
	return value.FromBits(address.Kind(), moved), carry == 0 && moved.Len() <= address.Kind().Width()
}
