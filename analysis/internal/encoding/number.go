package encoding

import (
	"nkpl/analysis/internal/valueset"
	"nkpl/engine"
	"nkpl/syntax/value"
)

// digitBits is the width of a digit. Narrower digits make diagrams deep, and wider ones
// make a prefix that ends inside a digit list many values.
const digitBits = 4

// A number is some digits in a row, the most significant first, that hold a code from 0
// to last. The first digit has all the bits that the others leave over.
type number struct {
	first  engine.Field
	digits int
	last   value.Bits
}

func (n number) field(at int) engine.Field { return n.first + engine.Field(at) }

// digit returns one digit of a code, or of a mask.
func (n number) digit(code value.Bits, at int) int64 {
	digit := int64(code.ShiftRight(digitBits * (n.digits - 1 - at)).Low)
	if at == 0 {
		return digit
	}
	return digit & (1<<digitBits - 1)
}

// join returns the code that some digits start with.
func (n number) join(digits []int64) (code value.Bits) {
	for _, digit := range digits[:n.digits] {
		code = code.ShiftLeft(digitBits).Or(value.Bits{Low: uint64(digit)})
	}
	return code
}

// greatest returns the greatest value of a digit.
func (n number) greatest(at int) int64 {
	if at == 0 {
		return n.digit(n.last, 0)
	}
	return 1<<digitBits - 1
}

// isFull reports whether no digits up to their greatest values make more than last.
func (n number) isFull() bool {
	lower := value.Ones(digitBits * (n.digits - 1))
	return n.last.And(lower) == lower
}

// branch returns the set that goes on to next(d) for each value d of a digit.
func (n number) branch(s *engine.Store, at int, next func(digit int64) engine.Set) engine.Set {
	cases := make([]engine.Set, 0, 1<<digitBits)
	for digit := range n.greatest(at) {
		cases = append(cases, next(digit))
	}
	return s.Branch(n.field(at), 0, cases, next(n.greatest(at)))
}

// digitIs returns the packets of rest, which has only later digits, that have a digit.
func (n number) digitIs(s *engine.Store, at int, digit int64, rest engine.Set) engine.Set {
	if digit < n.greatest(at) {
		return s.Branch(n.field(at), digit, []engine.Set{rest}, engine.None)
	}
	return s.Branch(n.field(at), 0, make([]engine.Set, digit), rest)
}

// equals returns the packets in which the number is code.
func (n number) equals(s *engine.Store, code value.Bits) engine.Set {
	if code == n.last {
		return n.within(s, valueset.Intervals{{Low: code, High: code}})
	}
	set := engine.All
	for at := n.digits - 1; at >= 0; at-- {
		set = n.digitIs(s, at, n.digit(code, at), set)
	}
	return set
}

// beyond returns the packets whose digits make more than last.
func (n number) beyond(s *engine.Store) engine.Set {
	next := value.Bits{Low: n.last.Low + 1} // Only integers have numbers beyond their last.
	return n.withinFrom(s, 0, value.Bits{}, valueset.Intervals{{Low: next, High: value.Ones(128)}})
}

// within returns the packets in which the number is in one of some intervals, which it may change.
func (n number) within(s *engine.Store, intervals valueset.Intervals) engine.Set {
	if len(intervals) == 0 {
		return engine.None
	}
	end := &intervals[len(intervals)-1].High
	if end.Compare(n.last) > 0 {
		panic("encoding: a range goes beyond the field's type")
	} else if *end == n.last { // The numbers beyond stand for it.
		*end = n.last.Or(value.Ones(digitBits * (n.digits - 1)))
	}
	return n.withinFrom(s, 0, value.Bits{}, intervals)
}

// withinFrom is [number.within] for the digits from one on. The others are those of start.
func (n number) withinFrom(s *engine.Store, at int, start value.Bits, intervals valueset.Intervals) engine.Set {
	free := digitBits * (n.digits - 1 - at)
	return n.branch(s, at, func(digit int64) engine.Set {
		low := start.Or(value.Bits{Low: uint64(digit)}.ShiftLeft(free))
		switch meeting, hasAll := intervals.Meeting(low, low.Or(value.Ones(free))); {
		case hasAll:
			return engine.All
		case len(meeting) == 0:
			return engine.None
		default:
			return n.withinFrom(s, at+1, low, meeting)
		}
	})
}

// masked returns the packets in which the number has the given bits where mask has a 1.
func (n number) masked(s *engine.Store, bits, mask value.Bits) engine.Set {
	set := engine.All
	for at := n.digits - 1; at >= 0; at-- {
		wanted, fixed := n.digit(bits, at), n.digit(mask, at)
		switch {
		case fixed == 0:
		case at > 0 && fixed == n.greatest(at):
			set = n.digitIs(s, at, wanted, set)
		default:
			set = n.branch(s, at, func(digit int64) engine.Set {
				if digit&fixed == wanted {
					return set
				}
				return engine.None
			})
		}
	}
	switch {
	case n.isFull():
		return set
	case n.last.And(mask) == bits:
		return s.Or(set, n.equals(s, n.last))
	}
	return s.Minus(set, n.equals(s, n.last))
}

// assign returns the policy that sets the number to code.
func (n number) assign(s *engine.Store, code value.Bits) engine.Term {
	return n.eachDigit(s, func(at int) engine.Term { return s.Assign(n.field(at), n.digit(code, at)) })
}

// eachDigit returns the sequence of a policy for each digit.
func (n number) eachDigit(s *engine.Store, policy func(at int) engine.Term) engine.Term {
	t := engine.Skip
	for at := n.digits - 1; at >= 0; at-- {
		t = s.Seq(policy(at), t)
	}
	return t
}

// normalizer returns the policy that turns each alias of the number into its code.
func (n number) normalizer(s *engine.Store) engine.Term {
	onlyIf := func(set engine.Set, t engine.Term) engine.Term {
		return s.Union(s.Seq(set.Term(), t), s.Not(set).Term())
	}
	t := n.eachDigit(s, func(at int) engine.Term {
		return onlyIf(n.digitIs(s, at, n.greatest(at), engine.All), s.Assign(n.field(at), n.greatest(at)))
	})
	if n.isFull() {
		return t
	}
	return s.Seq(t, onlyIf(n.equals(s, n.last), n.assign(s, n.last)))
}

// assignAny returns the policy that sets each digit to each value up to its greatest.
func (n number) assignAny(s *engine.Store) engine.Term {
	return n.eachDigit(s, func(at int) engine.Term {
		choices := make([]engine.Term, n.greatest(at)+1)
		for digit := range choices {
			choices[digit] = s.Assign(n.field(at), int64(digit))
		}
		return s.Union(choices...)
	})
}

// rewrite returns the policy that gives the number the given bits where mask has a 1.
// It drops a packet if the result would be more than last.
func (n number) rewrite(s *engine.Store, bits, mask value.Bits) engine.Term {
	t := n.eachDigit(s, func(at int) engine.Term {
		if n.digit(mask, at) == 0 {
			return engine.Skip
		}
		var rules []engine.Term
		for digit := range n.greatest(at) + 1 {
			if result := digit&^n.digit(mask, at) | n.digit(bits, at); result <= n.greatest(at) {
				rules = append(rules, s.Seq(n.digitIs(s, at, digit, engine.All).Term(), s.Assign(n.field(at), result)))
			}
		}
		return s.Union(rules...)
	})
	if n.isFull() {
		return t
	}
	return s.Seq(n.normalizer(s), t, s.Not(n.beyond(s)).Term())
}
