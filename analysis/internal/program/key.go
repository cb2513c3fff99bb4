package program

import (
	"encoding/binary"
	"hash/maphash"

	"nkpl/analysis/internal/core"
	"nkpl/syntax"
)

// A Key stands for the meaning of a step. It covers the step's core nodes, its
// fields and values, and the keys of the definitions that it uses. It does not cover
// comments, spacing, spelling, names or positions. Keys are valid only within one
// process.
//
// A key is a 128-bit hash with a random seed, so nobody can write two texts that
// collide.
type Key [2]uint64

var seeds = [2]maphash.Seed{maphash.MakeSeed(), maphash.MakeSeed()}

type hasher struct{ buffer []byte }

const hashBlock = 16 << 10

func newHasher() *hasher { return &hasher{} }

func (h *hasher) word(w uint64) {
	if len(h.buffer) >= hashBlock {
		h.chain()
	}
	h.buffer = binary.LittleEndian.AppendUint64(h.buffer, w)
}

// chain replaces the buffer by its hash, to keep it small.
func (h *hasher) chain() {
	key := h.sum()
	h.word(key[0])
	h.word(key[1])
}

func (h *hasher) sum() Key {
	key := Key{maphash.Bytes(seeds[0], h.buffer), maphash.Bytes(seeds[1], h.buffer)}
	h.buffer = h.buffer[:0]
	return key
}

type shapeKey Key

// shape hashes all of a statement but what its names mean.
func (h *hasher) shape(stmt *core.Stmt) shapeKey {
	h.word(uint64(stmt.Kind)<<8 | uint64(stmt.Relation))
	h.word(uint64(len(stmt.Nodes)))
	for _, node := range stmt.Nodes {
		h.word(node.Shape())
	}
	h.word(uint64(len(stmt.Numbers)))
	for _, number := range numbersInBody(stmt) {
		h.word(uint64(number))
	}
	h.word(uint64(len(stmt.ValueNodes)))
	for _, node := range stmt.ValueNodes {
		h.word(uint64(node.Op)<<56 | uint64(node.Size)<<28 | uint64(node.Index))
	}
	for _, field := range stmt.Fields {
		h.word(uint64(len(field)))
		h.buffer = append(h.buffer, field...)
	}
	return shapeKey(h.sum())
}

// numbersInBody returns stmt.Numbers, with 0 in place of those that are used only as
// a loop's bounds. Widening a loop then keeps the keys of the iterations that it
// already had.
func numbersInBody(stmt *core.Stmt) []int64 {
	if len(stmt.Loops) == 0 {
		return stmt.Numbers
	}
	numbers := make([]int64, len(stmt.Numbers))
	keep := func(value syntax.Value, _ syntax.Span) {
		if !value.IsName() {
			numbers[^value] = stmt.Numbers[^value]
		}
	}
	for _, node := range stmt.Nodes {
		if node.Op().HasValues() || node.Op() == core.Number {
			eachLeaf(stmt, node, keep)
		}
	}
	return numbers
}

func (h *hasher) key(step *Step) Key {
	shape := core.Memo(step.Stmt, h.shape)
	h.word(shape[0])
	h.word(shape[1])
	for _, ref := range step.Refs {
		switch {
		case ref == nil:
			h.word(0)
		case ref.Kind == Value:
			h.word(uint64(Value))
			h.word(uint64(ref.Value.Int()))
		default:
			h.word(uint64(Policy))
			h.word(ref.Step.Key[0])
			h.word(ref.Step.Key[1])
		}
	}
	return h.sum()
}
