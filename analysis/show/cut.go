package show

import (
	"cmp"
	"slices"
)

// A fitter cuts expressions. They share their parts, so it remembers its answers.
type fitter struct {
	*exprs
	parts map[fitting]*expr
}

type fitting struct {
	e    *expr
	room int
}

// fit returns a part of e that takes at most room bytes, or ⊥ if it finds none.
func (x fitter) fit(e *expr, room int) *expr {
	part, ok := x.parts[fitting{e, room}]
	if !ok {
		part = x.findPart(e, room)
		x.parts[fitting{e, room}] = part
	}
	return part
}

func (x fitter) findPart(e *expr, room int) *expr {
	switch {
	case e.size <= room:
		return e
	case room <= 0:
		return drop
	case e.sample != nil:
		return x.fit(e.sample, room)
	case e.op == opUnion:
		return x.fitUnion(e, room)
	case e.op == opSeq:
		return x.fitSeq(e, room)
	case e.op == opStar:
		if part := x.fit(e.operands[0], room-len("()⋆")); part != drop {
			return x.apply(opStar, part)
		}
	}
	// Leaving something out under ∖ or ⊕ could add traces.
	return drop
}

// fitUnion keeps the first branches, and cuts one only if no whole one comes before it.
func (x fitter) fitUnion(e *expr, room int) *expr {
	count := 0
	for left := room; count < len(e.operands); count++ {
		if left -= sizeUnder(opUnion, e.operands[count]); left < 0 {
			break
		}
		left -= len(symbols[opUnion])
	}
	if count == 0 {
		return x.fit(e.operands[0], room)
	}
	return x.apply(opUnion, slices.Clone(e.operands[:count])...)
}

// fitSeq shares the room among the factors. The short ones go first, and pass
// on what they do not need.
func (x fitter) fitSeq(e *expr, room int) *expr {
	factors := slices.Clone(e.operands)
	order := make([]int, len(factors))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(factors[i].size, factors[j].size) })
	room -= (len(factors) - 1) * len(symbols[opSeq])
	for done, i := range order {
		share := room / (len(order) - done)
		if sizeUnder(opSeq, factors[i]) > share && (factors[i].op != opAtom || sizeUnder(opSeq, factors[i]) > room) {
			if factors[i] = x.fit(factors[i], share-len("()")); factors[i] == drop {
				return drop
			}
		}
		room -= sizeUnder(opSeq, factors[i])
	}
	return x.apply(opSeq, factors...)
}
