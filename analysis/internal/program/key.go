package program

import (
	"encoding/binary"
	"hash/maphash"
	"math"

	"nkpl/analysis/internal/core"
	"nkpl/syntax"
	"nkpl/syntax/value"
)

// A Key stands for the meaning of a step. It covers the step's core nodes, its
// fields, their types, its values, and the keys of the definitions that it uses. It does not cover
// comments, spacing, spelling, names or positions. Keys are valid only within one
// process.
//
// A key is a 128-bit hash with a random seed, so nobody can write two texts that
// collide.
type Key [2]uint64

var seeds = [2]maphash.Seed{maphash.MakeSeed(), maphash.MakeSeed()}

type hasher struct {
	buffer []byte
	// The iterations of a loop share the shape of their statement.
	last      *core.Stmt
	lastShape shapeKey
}

const hashBlock = 16 << 10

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
	h.word(uint64(len(stmt.Literals)))
	for _, literal := range stmt.Literals {
		h.value(literal)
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
	eachLeafInBody(stmt, keep)
	return numbers
}

func (h *hasher) value(v value.Value) {
	h.word(uint64(v.Kind()))
	if v.Kind() == value.IPv6 || v.Kind() == value.Interface {
		h.word(v.Bits().High)
	}
	h.word(v.Bits().Low)
}

// start begins the hash of a run of a statement.
func (h *hasher) start(stmt *core.Stmt) {
	if h.last != stmt {
		h.last, h.lastShape = stmt, core.Memo(stmt, h.shape)
	}
	h.word(h.lastShape[0])
	h.word(h.lastShape[1])
}

// binding adds what a name means. Its first word is never that of a value.
func (h *hasher) binding(b *Binding) {
	const none, key = math.MaxUint64, math.MaxUint64 - 1
	switch {
	case b == nil:
		h.word(none)
	case b.Kind == Value:
		h.value(b.Value)
	case b.Kind == Set:
		h.word(key)
		h.word(b.set.key[0])
		h.word(b.set.key[1])
	default:
		h.word(key)
		h.word(b.Step.Key[0])
		h.word(b.Step.Key[1])
	}
}

// setKey returns the key of the set that a step defines, as read in an enumeration.
func (h *hasher) setKey(step *Step, enum *enumeration) Key {
	h.start(step.Stmt)
	for _, ref := range step.Refs {
		if ref != nil {
			ref = ref.in(enum)
		}
		h.binding(ref)
	}
	return h.sum()
}

// key returns the key of a step. typed has its fields that have a type, by index.
func (h *hasher) key(step *Step, typed []*field) Key {
	h.start(step.Stmt)
	isAmbiguous := false
	for _, ref := range step.Refs {
		if ref != nil && ref.IsAmbiguous() {
			ref, isAmbiguous = nil, true
		}
		h.binding(ref)
	}
	for i, f := range typed {
		if f != nil {
			h.word(uint64(i)<<8 | uint64(f.Type.Class))
			h.word(uint64(f.Type.Low))
			h.word(uint64(f.Type.High))
		}
	}
	if isAmbiguous {
		for _, pairing := range Pairings(step.Stmt) {
			h.binding(step.Refs[pairing.Name].in(typed[pairing.Field].enumeration()))
		}
	}
	return h.sum()
}
