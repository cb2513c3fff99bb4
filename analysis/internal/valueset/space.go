package valueset

import (
	"iter"
	"math"

	"nkpl/syntax/value"
)

// A Space has the values of one type. The bits of a value are
//
//   - for an integer, those of its rank;
//   - for an address, its own. In the type `ip`, bit 128 is 1 for IPv6;
//   - for an interface name, its bytes and then zeros, up to the greatest length.
type Space struct {
	*Store
	Type value.Type
	// All is the set of the type's values. Every other set lies within it.
	All      Node
	families []family
	width    int
}

// A family is the values of one kind. They differ only in their lowest width bits.
type family struct {
	kind  value.Kind
	width int
	all   Node
}

const nameWidth = 8 * value.MaxNameLength

// Space returns the values of a type.
func (s *Store) Space(t value.Type) *Space {
	space := &Space{Store: s, Type: t}
	for kind := range value.Interface + 1 {
		if !t.Admits(kind) {
			continue
		}
		f := family{kind, kind.Width(), Yes}
		switch {
		case kind == value.Integer:
			last := IntegersOf(t).LastRank()
			f.width, f.all = last.Len(), s.within(block{free: last.Len()}, Intervals{{High: last}})
		case kind == value.Interface:
			f.width, f.all = nameWidth, No
			for length := range value.MaxNameLength + 1 {
				f.all = s.Or(f.all, space.OfLength(length))
			}
		case t.Class == value.IPType && kind == value.IPv4:
			f.all = s.node(Input.level(128), s.cube(Input, value.Bits{}, value.Ones(128).AndNot(value.Ones(f.width))), No)
		case t.Class == value.IPType:
			f.all = s.node(Input.level(128), No, Yes)
		}
		space.families, space.All, space.width = append(space.families, f), s.Or(space.All, f.all), f.width+len(space.families)
	}
	return space
}

func (s *Space) family(kind value.Kind) family {
	if s.families[0].kind == kind {
		return s.families[0]
	}
	return s.families[1]
}

// OfKind returns the values of a kind that the type admits.
func (s *Space) OfKind(kind value.Kind) Node { return s.family(kind).all }

// OfLength returns the interface names that have a length.
func (s *Space) OfLength(length int) Node {
	end := nameWidth - 8*length
	set := s.cube(Input, value.Bits{}, value.Ones(end))
	unusable := make([]Entry, value.LeastNameByte)
	for b := range unusable {
		unusable[b].Key = int64(b)
	}
	for shift := end; shift < nameWidth; shift += 8 {
		set = s.Table(Input, shift, 8, unusable, set)
	}
	return set
}

// lowBits returns the values of a family in a set, without the bits that they all share.
func (s *Space) lowBits(f family, set Node) Node {
	for bit := s.width - 1; bit >= f.width; bit-- {
		zero, one := s.children(set, Input.level(bit))
		if set = zero; f.kind == value.IPv6 {
			set = one
		}
	}
	return set
}

func only(bit int) value.Bits { return value.Bits{Low: 1}.ShiftLeft(bit) }

func has(bits value.Bits, bit int) bool { return bits.ShiftRight(bit).Low&1 == 1 }

// either returns the node that goes on to same if a bit is as in bits, and else to other.
func (s *Store) either(side Side, bit int, bits value.Bits, same, other Node) Node {
	if has(bits, bit) {
		same, other = other, same
	}
	return s.node(side.level(bit), same, other)
}

// cube returns the numbers that agree with bits where mask has a 1.
func (s *Store) cube(side Side, bits, mask value.Bits) Node {
	set := Yes
	for bit := range mask.Len() {
		if has(mask, bit) {
			set = s.either(side, bit, bits, set, No)
		}
	}
	return set
}

// Of returns the values of some items, which must suit the type.
func (s *Space) Of(items ...value.Item) (set Node) {
	byKind, others := Merge(s.Type, items)
	for _, f := range s.families {
		if f.kind != value.Interface {
			set = s.Or(set, s.And(f.all, s.within(block{free: f.width}, byKind[f.kind])))
		}
	}
	return s.Or(set, s.ofOthers(others))
}

// within returns the free bits of the values of a block that are in some intervals.
func (s *Store) within(b block, intervals Intervals) Node {
	intervals, hasAll := intervals.Meeting(b.bits, b.last())
	switch {
	case hasAll:
		return Yes
	case len(intervals) == 0:
		return No
	}
	zero, one := b.halves()
	return s.node(Input.level(b.free-1), s.within(zero, intervals), s.within(one, intervals))
}

// ofOthers is [Space.Of] for masks and interface names.
func (s *Space) ofOthers(items value.Set) Node {
	if len(items) == 0 {
		return No
	} else if half := len(items) / 2; half > 0 {
		return s.Or(s.ofOthers(items[:half]), s.ofOthers(items[half:]))
	}
	f, first := s.family(items[0].First.Kind()), items[0].First
	fixed := value.Ones(f.width)
	switch {
	case items[0].Form == value.NamePrefix:
		fixed = fixed.AndNot(value.Ones(nameWidth - 8*len(first.Name())))
	case items[0].Form == value.Mask && first.Bits().Len() > f.width:
		return No
	case items[0].Form == value.Mask:
		fixed = fixed.And(items[0].Last.Bits())
	}
	return s.And(f.all, s.cube(Input, first.Bits(), fixed))
}

func (s *Space) value(f family, bits value.Bits) value.Value {
	switch f.kind {
	case value.Integer:
		return value.Int(IntegersOf(s.Type).At(bits))
	case value.Interface:
		length := 0
		for length < value.MaxNameLength && bits.And(value.Ones(nameWidth-8*length)) != (value.Bits{}) {
			length++
		}
		bits = bits.Or(value.Bits{Low: uint64(length)}.ShiftLeft(nameWidth))
	}
	return value.FromBits(f.kind, bits)
}

// least returns the lowest bits in a set that is not empty, and their family.
func (s *Space) least(set Node) (f family, bits value.Bits) {
	if f = s.families[0]; s.lowBits(f, set) == No {
		f = s.families[1]
	}
	for n := s.lowBits(f, set); n != Yes; {
		b := s.branches[n]
		if n = b.zero; n == No {
			n, bits = b.one, bits.Or(only(int(b.level-1)/2))
		}
	}
	return f, bits
}

// Least returns the value that a counter-example would take from a set that is not empty.
func (s *Space) Least(set Node) value.Value {
	for length := 0; s.Type.Class == value.InterfaceType; length++ {
		if shortest := s.And(s.OfLength(length), set); shortest != No {
			return s.value(s.least(shortest))
		}
	}
	return s.value(s.least(set))
}

// Count returns the number of values in a set. It is exact below 2⁵³.
func (s *Space) Count(set Node) float64 { return math.Ldexp(s.share(set), s.width) }

// countRuns returns the number of intervals in a set.
func (s *Space) countRuns(set Node) float64 {
	// A tally is for the combinations of so many low bits.
	type tally struct {
		runs              float64
		hasFirst, hasLast bool
		bits              int
	}
	join := func(lower, upper tally) tally {
		both := tally{lower.runs + upper.runs, lower.hasFirst, upper.hasLast, lower.bits + 1}
		if lower.hasLast && upper.hasFirst {
			both.runs--
		}
		return both
	}
	widen := func(t tally, bits int) tally {
		for t.bits < bits {
			t = join(t, t)
		}
		return t
	}
	count := fold(s.Store, func(number int) tally { return tally{float64(number), number == 1, number == 1, 0} },
		func(level int32, zero, one tally) tally {
			bit := int(level-1) / 2
			return join(widen(zero, bit), widen(one, bit))
		})
	return widen(count(set), s.width).runs
}

// A block is the values that start with some bits, and have so many more that are free.
type block struct {
	bits value.Bits
	free int
}

func (b block) last() value.Bits { return b.bits.Or(value.Ones(b.free)) }

func (b block) halves() (zero, one block) {
	return block{b.bits, b.free - 1}, block{b.bits.Or(only(b.free - 1)), b.free - 1}
}

// blocks yields the largest blocks that make up a set of integers or addresses.
func (s *Space) blocks(f family, set Node, isBackward bool) iter.Seq[block] {
	return func(yield func(block) bool) {
		var visit func(Node, block) bool
		visit = func(n Node, b block) bool {
			if n <= 0 {
				return n == No || yield(b)
			}
			zero, one := s.children(n, Input.level(b.free-1))
			lower, upper := b.halves()
			if isBackward {
				return visit(one, upper) && visit(zero, lower)
			}
			return visit(zero, lower) && visit(one, upper)
		}
		visit(s.lowBits(f, set), block{free: f.width})
	}
}

// A Run is the integers from Low to High.
type Run struct{ Low, High int64 }

// Runs yields the longest runs of a set of integers, from the lowest up.
func (s *Space) Runs(set Node) iter.Seq[Run] {
	f, integers := s.families[0], IntegersOf(s.Type)
	negative := No
	if integers.low < 0 {
		negative = s.And(set, s.Of(value.Item{First: value.Int(integers.low), Last: value.Int(min(integers.high, -1))}))
	}
	return func(yield func(Run) bool) {
		var run *Run
		for i, half := range []Node{negative, s.Minus(set, negative)} {
			for b := range s.blocks(f, half, i == 0) {
				one, other := integers.At(b.bits), integers.At(b.last())
				switch low, high := min(one, other), max(one, other); {
				case run != nil && run.High+1 == low:
					run.High = high
				case run != nil && !yield(*run):
					return
				default:
					run = &Run{low, high}
				}
			}
		}
		if run != nil {
			yield(*run)
		}
	}
}
