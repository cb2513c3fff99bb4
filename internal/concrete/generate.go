package concrete

import (
	"pgregory.net/rapid"

	"nkpl/syntax"
)

// A Grammar says which random expressions to draw.
type Grammar struct {
	Fields int
	// Values are the operands of tests and assignments, and the bounds of ranges.
	Values []int64
	// Typed, if it is not nil, gives the fields and their operands instead.
	Typed []*Field
	Depth int
	// Width is the most operands that a union or sequence may have. The default is 3.
	Width int

	// Assignments, Dups and Booleans (∩ ∖ ⊕) allow those forms. Sets allows
	// ¬, exists, forall, forward and backward.
	Assignments, Dups, Booleans, Sets bool
}

// Generator draws expressions of the grammar.
func (g Grammar) Generator() *rapid.Generator[*Expr] {
	return rapid.Custom(func(t *rapid.T) *Expr { return g.draw(t, g.Depth) })
}

func (g Grammar) draw(t *rapid.T, depth int) *Expr {
	var ops []syntax.Op
	allow := func(allowed bool, more ...syntax.Op) {
		if allowed {
			ops = append(ops, more...)
		}
	}
	// rapid favours the front of the list.
	allow(depth > 0, syntax.Union, syntax.Seq, syntax.Union, syntax.Seq, syntax.Union, syntax.Seq, syntax.Star)
	allow(depth > 0 && g.Booleans, syntax.Difference, syntax.Xor, syntax.Intersect)
	allow(depth > 0 && g.Sets, syntax.Not, syntax.Exists, syntax.Forall, syntax.Forward, syntax.Backward)
	allow(g.Assignments, syntax.Assign, syntax.Assign)
	allow(g.Assignments && g.Typed != nil, syntax.Rewrite)
	allow(true, syntax.Test)
	allow(g.Dups, syntax.Dup)
	allow(true, syntax.InRange, syntax.TestNot)
	allow(depth == 0, syntax.Test, syntax.Skip, syntax.Drop)

	e := &Expr{Op: rapid.SampledFrom(ops).Draw(t, "op")}
	if e.hasField() {
		e.Field = rapid.IntRange(0, max(g.Fields, len(g.Typed))-1).Draw(t, "field")
	}
	if e.hasValues() && g.Typed != nil {
		return g.Typed[e.Field].Atom(t, e.Op, e.Field)
	}
	arity := 0
	switch e.Op {
	case syntax.Test, syntax.TestNot, syntax.Assign:
		e.Value = rapid.SampledFrom(g.Values).Draw(t, "value")
	case syntax.InRange:
		e.Value, e.High = g.drawBounds(t)
		e.IsRangesum = rapid.Bool().Draw(t, "rangesum")
	case syntax.Not, syntax.Exists, syntax.Forall:
		arity, g.Assignments, g.Dups = 1, false, false
	case syntax.Star, syntax.Forward, syntax.Backward:
		arity = 1
	case syntax.Union, syntax.Seq:
		arity = rapid.IntRange(2, max(g.Width, 3)).Draw(t, "arity")
	case syntax.Intersect, syntax.Difference, syntax.Xor:
		arity = rapid.SampledFrom([]int{2, 2, 2, 3}).Draw(t, "arity")
	case syntax.Drop, syntax.Skip, syntax.Dup:
	default:
		panic(unexpectedOp(e.Op))
	}
	for range arity {
		e.Operands = append(e.Operands, g.draw(t, depth-1))
	}
	if g.Typed != nil && e.hasField() && rapid.Bool().Draw(t, "several fields") {
		e.IsJoined, e.Operands = true, []*Expr{{Op: e.Op, Field: (e.Field + 1) % len(g.Typed), Operands: e.Operands}}
	}
	e.HasQuestionMark = rapid.IntRange(0, 15).Draw(t, "question mark") == 7
	return e
}

// drawBounds returns two of the values as the bounds of a range. Most ranges have
// several values, but some have one or none. None is long, since the interpreter
// tries every value.
func (g Grammar) drawBounds(t *rapid.T) (low, high int64) {
	const longest = 8
	low = rapid.SampledFrom(g.Values).Draw(t, "low")
	high = rapid.SampledFrom(g.Values).Draw(t, "high")
	low, high = min(low, high), max(low, high)
	if uint64(high-low) >= longest || rapid.IntRange(0, 4).Draw(t, "reversed") == 4 {
		return high, low
	}
	return low, high
}
