package valueset

import (
	"nkpl/syntax/value"
)

// hasMasks reports whether masks can be written on the type.
func (s *Space) hasMasks() bool {
	return s.Type.Class != value.Untyped && s.Type.Class != value.InterfaceType && s.Type.Low == 0
}

// masks returns masks that make up a set, none of which could be left out. It is the
// method of Minato and Morreale for an irredundant sum of products. The result is nil if
// that takes more masks than limit, or much memory.
func (s *Space) masks(set Node, limit int) (items value.Set) {
	const maxGrowth = 1 << 22 // nodes
	nodes := len(s.branches)
	isStopped := func() bool { return len(items) > limit || len(s.branches) > nodes+maxGrowth }
	for _, f := range s.families {
		// cover adds masks that have all of needed and none of barred, and returns their union.
		var cover func(needed, barred Node, bits, mask value.Bits) Node
		cover = func(needed, barred Node, bits, mask value.Bits) Node {
			switch {
			case needed == No || isStopped():
				return No
			case barred == No:
				items = append(items, s.masked(f, bits, mask))
				return Yes
			}
			level, zero, one := s.split([3]Node{needed, barred})
			bit := only(int(level-1) / 2)
			withZero := cover(s.And(zero[0], one[1]), zero[1], bits, mask.Or(bit))
			withOne := cover(s.And(one[0], zero[1]), one[1], bits.Or(bit), mask.Or(bit))
			if isStopped() {
				return No
			}
			withBoth := cover(s.Or(s.Minus(zero[0], withZero), s.Minus(one[0], withOne)), s.Or(zero[1], one[1]), bits, mask)
			return s.Or(s.node(level, withZero, withOne), withBoth)
		}
		cover(s.lowBits(f, set), s.lowBits(f, s.Minus(s.All, set)), value.Bits{}, value.Bits{})
	}
	if isStopped() {
		return nil
	}
	return items
}

// masked returns the item for a mask. On integers, it is a range if it can be.
func (s *Space) masked(f family, bits, mask value.Bits) value.Item {
	if free := value.Ones(f.width).AndNot(mask); f.kind == value.Integer && free == value.Ones(free.Len()) {
		return value.Item{First: s.value(f, bits), Last: value.Int(min(int64(bits.Or(free).Low), s.Type.High))}
	}
	return value.Masked(s.value(f, bits), mask)
}

// sharedBits returns the mask of the bits on which all of a family's values in a set agree.
func (s *Space) sharedBits(f family, set Node) (mask value.Bits) {
	set = s.lowBits(f, set)
	for bit := f.width - 1; bit >= 0; bit-- {
		zero, one := s.children(set, Input.level(bit))
		if set = s.Or(zero, one); zero == No || one == No {
			mask = mask.Or(only(bit))
		}
	}
	return mask
}

// hull returns the narrowest mask of each family that has all of a set.
func (s *Space) hull(set Node) (hull Node) {
	for _, f := range s.families {
		if own := s.And(f.all, set); own != No {
			_, bits := s.least(own)
			hull = s.Or(hull, s.And(f.all, s.cube(Input, bits, s.sharedBits(f, own))))
		}
	}
	return hull
}
