package show

import (
	"cmp"
	"slices"
)

// A truncator shortens expressions. Subexpressions are shared, so it memoises
// its results.
type truncator struct {
	*exprs
	parts map[truncation]*expr
}

type truncation struct {
	e    *expr
	room int
}

// truncate returns an expression of at most room bytes that has a subset of e's
// traces. It returns ⊥ if it finds no other.
func (x truncator) truncate(e *expr, room int) *expr {
	part, ok := x.parts[truncation{e, room}]
	if !ok {
		part = x.findPart(e, room)
		x.parts[truncation{e, room}] = part
	}
	return part
}

func (x truncator) findPart(e *expr, room int) *expr {
	switch {
	case e.size <= room:
		return e
	case room <= 0:
		return drop
	case e.part != nil:
		if part := e.part(room); part.size <= room {
			return part
		}
	case e.op == opUnion:
		return x.truncateUnion(e, room)
	case e.op == opSeq:
		return x.truncateSeq(e, room)
	case e.op == opStar:
		if part := x.truncate(e.operands[0], room-len("()⋆")); part != drop {
			return x.apply(opStar, part)
		}
	case e.op == opDifference && len(e.operands) == 2:
		room -= len("()") + len(symbols[opDifference]) + sizeUnder(opDifference, e.operands[1])
		if part := x.truncate(e.operands[0], room); part != drop {
			return x.apply(opDifference, part, e.operands[1])
		}
	}
	// Leaving anything else out could add traces.
	return drop
}

// truncateUnion keeps as many of the first branches as fit whole. If not even
// the first one does, it truncates that one.
func (x truncator) truncateUnion(e *expr, room int) *expr {
	count := 0
	for left := room; count < len(e.operands); count++ {
		if left -= sizeUnder(opUnion, e.operands[count]); left < 0 {
			break
		}
		left -= len(symbols[opUnion])
	}
	if count == 0 {
		return x.truncate(e.operands[0], room)
	}
	return x.apply(opUnion, slices.Clone(e.operands[:count])...)
}

// truncateSeq divides the room equally among the factors. It takes the shortest
// first, so that the longer ones get the room that those do not need.
func (x truncator) truncateSeq(e *expr, room int) *expr {
	factors := slices.Clone(e.operands)
	order := make([]int, len(factors))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(factors[i].size, factors[j].size) })
	room -= (len(factors) - 1) * len(symbols[opSeq])
	for done, i := range order {
		share := room / (len(order) - done)
		if sizeUnder(opSeq, factors[i]) > share {
			if part := x.truncate(factors[i], share-len("()")); part != drop {
				factors[i] = part
			} else if factors[i].op != opAtom || factors[i].size > room {
				return drop
			}
		}
		room -= sizeUnder(opSeq, factors[i])
	}
	return x.apply(opSeq, factors...)
}
