package engine

import (
	"cmp"
	"slices"
)

// A Packet has a value for each of a list of fields. Functions that take or
// return a packet also take that list.
type Packet []int64

// Singleton returns the set of packets that agree with packet on fields.
func (s *Store) Singleton(fields []Field, packet Packet) Set {
	positions := make([]int, len(fields))
	for i := range positions {
		positions[i] = i
	}
	slices.SortFunc(positions, func(i, j int) int { return cmp.Compare(fields[j], fields[i]) })
	set := skip
	for _, i := range positions {
		set = s.branch(fields[i], packet[i], set, drop)
	}
	return Set(set)
}

// Least returns the least packet of a set that is not empty. Packets compare
// field by field in the order given, and values in the order 0, 1, 2, … and
// then -1, -2, …. So the result does not depend on the order of the levels.
func (s *Store) Least(fields []Field, set Set) Packet {
	if set == None {
		panic("engine: Least of the empty set")
	}
	// In the sets along a trace, most fields have only one possible value.
	// Reading those straight off the top of the diagram saves projecting each
	// of them.
	rest, forced := ref(set), map[Field]int64{}
	for n := s.node(rest); n.rest == drop && len(s.edges(n.cases)) == 1; n = s.node(rest) {
		only := s.edges(n.cases)[0]
		forced[n.field], rest = s.value(only.key()), only.ref()
	}
	packet := make(Packet, len(fields))
	for i, field := range fields {
		value, ok := forced[field]
		if !ok && rest != skip {
			value = s.leastValue(s.project(field, rest))
			rest = s.quantify(opExists, field, s.apply(opIntersect, rest, ref(s.Test(field, value))))
		}
		packet[i] = value
	}
	s.tick(len(fields))
	return packet
}

// leastValue returns the least value in a set over one field.
func (s *Store) leastValue(values ref) int64 {
	n := s.node(values)
	cases := s.edges(n.cases)
	s.tick(len(cases))
	if values == skip || n.rest == skip {
		var value int64
		for find(cases, s.key(value)) != absent {
			value++
		}
		return value
	}
	rank := func(e edge) uint64 {
		value := s.value(e.key())
		if value < 0 {
			return 1<<63 | uint64(^value)
		}
		return uint64(value)
	}
	return s.value(slices.MinFunc(cases, func(a, b edge) int { return cmp.Compare(rank(a), rank(b)) }).key())
}
