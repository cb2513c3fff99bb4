package engine

import "math/bits"

// An index is an open-addressed set of handles, at most half full.
type index struct {
	slots []slot
	used  int
}

// A slot holds a hash in its high half and a handle in its low half. With the
// hash at hand, the index can grow, and reject most mismatches, without reading
// any node. An empty slot is 0.
type slot uint64

func (s slot) hash() uint32 { return uint32(s >> 32) }

func newIndex() index { return index{slots: make([]slot, 256)} }

func (x *index) add(hash, handle uint32) {
	mask := uint32(len(x.slots) - 1)
	i := hash & mask
	for x.slots[i] != 0 {
		i = (i + 1) & mask
	}
	x.slots[i] = slot(hash)<<32 | slot(handle)
	x.used++
}

// makeRoom ensures that x can take another handle. It replaces x only once the
// larger index is complete, so that an interruption leaves x valid.
func (s *Store) makeRoom(x *index) {
	if 2*x.used < len(x.slots) {
		return
	}
	growth := int64(len(x.slots)) * edgeBytes
	s.checkBudget(2 * growth)
	larger := index{slots: make([]slot, 2*len(x.slots))}
	for _, slot := range x.slots {
		if slot != 0 {
			larger.add(slot.hash(), uint32(slot))
			s.tick(1)
		}
	}
	s.bytes += growth
	*x = larger
}

func mix(a, b uint64) uint64 {
	high, low := bits.Mul64(a^0x9e3779b97f4a7c15, b^0xd1b54a32d192ed03)
	return (high ^ low) * 0x94d049bb133111eb >> 32
}

func hashEdges(edges []edge) uint32 {
	state := uint64(len(edges))
	for ; len(edges) >= 2; edges = edges[2:] {
		high, low := bits.Mul64(uint64(edges[0])^0x9e3779b97f4a7c15, uint64(edges[1])^state^0xd1b54a32d192ed03)
		state = high ^ low
	}
	var last uint64
	if len(edges) == 1 {
		last = uint64(edges[0])
	}
	return uint32(mix(last, state))
}
