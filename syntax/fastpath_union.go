package syntax

import (
	"math/bits"
	"strings"
)

// This file is a fast path for long unions, such as generated routing tables.
// It handles simple branches, which are sequences of tests and assignments. It
// splits the text at each @ into chunks:
//
//	@dst=1⋅@pt←2 ∪ @dst=2⋅@pt←2 ∪ …
//	"@dst=1⋅"  "@pt←2 ∪ "  "@dst=2⋅"  "@pt←2 ∪ "  …
//
// Millions of atoms are made of only a few thousand different chunks, so each
// chunk is parsed once and is then looked up in a cache. A branch that is not
// simple is left to the token-by-token parser. Tests check that the two agree.

// fastPathFrom is how many branches of a union are parsed before the fast path
// is tried. Only tests change it.
var fastPathFrom = 16

const (
	// chunkLookahead is the most bytes that a chunk can have, with the @ after it.
	chunkLookahead = 1 + 8*len(chunkKey{})
	// maxBranchAtoms bounds the work wasted on a branch that turns out not to be simple.
	maxBranchAtoms = 64

	chunkSlotBits = 16
	maxChunks     = 1 << (chunkSlotBits - 2)
)

// A chunkKey is the bytes after one @, up to and including the next.
type chunkKey [4]uint64

// A chunk is an atom, any `?` after it, and the ⋅ or ∪ before the next atom.
type chunk struct {
	key chunkKey
	// head and tail are those of the atom's [Node]. They index the symbol
	// tables of one statement, so they are valid only in the statement numbered
	// stmt.
	stmt, head uint32
	tail       int32

	// operator is TokSeq or TokUnion, or TokInvalid if the text is anything else.
	operator, valueKind TokenKind
	// Offsets from the @. operandEnd is after the `?`s.
	fieldEnd, valueStart, valueEnd, operandEnd, operatorStart, operatorEnd uint8
}

// A chunkCache is an open-addressed hash table of chunks. It lasts for a whole parse.
type chunkCache struct {
	slots  *[1 << chunkSlotBits]uint16 // an index into chunks, plus one
	chunks []chunk
}

// fastBranches parses as many simple branches as follow, each with the ∪ after
// it. It returns their number and their greatest height.
func (p *parser) fastBranches() (count, height int) {
	if p.kind != TokField || p.nesting+1 >= MaxDepth {
		return 0, 0
	}
	if p.chunks.slots == nil {
		p.chunks.slots = new([1 << chunkSlotBits]uint16)
	}
	nodes, at := p.nodes[:cap(p.nodes)], p.start
	n, first, operatorStart, operatorEnd := len(p.nodes), len(p.nodes), 0, 0
	for n+1 < len(nodes) && n-first < maxBranchAtoms && at+chunkLookahead <= len(p.text) {
		chunk, length := p.chunks.find(p.text[at : at+chunkLookahead])
		if chunk == nil || chunk.stmt != p.serial && !p.enterChunk(chunk, at) {
			break
		}
		start := uint32(at - p.base)
		nodes[n] = Node{Span{start, start + uint32(chunk.valueEnd)}, chunk.head, chunk.tail}
		if n++; chunk.operator == TokUnion {
			if atoms := n - first; atoms > 1 {
				span := Span{nodes[first].Start, start + uint32(chunk.operandEnd)}
				nodes[n] = Node{span, uint32(atoms)<<8 | uint32(Seq), int32(atoms + 1)}
				n, height = n+1, 2
			}
			first, count = n, count+1
			operatorStart, operatorEnd = at+int(chunk.operatorStart), at+int(chunk.operatorEnd)
		}
		at += length
	}
	if count == 0 {
		return 0, 0
	}
	p.nodes = nodes[:first]
	p.kind, p.start, p.end = TokUnion, operatorStart, operatorEnd
	p.next()
	return count, max(height, 1)
}

// enterChunk adds the field and value of the chunk at an offset to the
// statement's symbol tables. It returns false if the chunk is not simple, or
// the symbol tables are nearly full.
func (p *parser) enterChunk(chunk *chunk, at int) bool {
	if chunk.operator == TokInvalid || p.symbolCount()+2 > MaxSymbols {
		return false
	}
	field := p.fieldAt(at, at+int(chunk.fieldEnd))
	value := p.valueAt(chunk.valueKind, at+int(chunk.valueStart), at+int(chunk.valueEnd))
	chunk.stmt, chunk.head, chunk.tail = p.serial, uint32(field)<<8|chunk.head&0xFF, int32(value)
	return true
}

// find returns the chunk that text starts with, and its length. It returns nil
// if the next @ is too far away. The chunk is valid until the next call.
func (t *chunkCache) find(text string) (*chunk, int) {
	_ = text[chunkLookahead-1]
	var key chunkKey
	var hash uint64
	length := 0
	for i := 0; ; i++ {
		if i == len(key) {
			return nil, 0
		}
		w := load8(text, 1+8*i)
		// x has a zero byte for each @. The lowest bit set in signs is the top
		// bit of the first of them.
		x := w ^ '@'*eachByte
		if signs := (x - eachByte) &^ x & topBits; signs != 0 {
			w &= signs ^ (signs - 1)
			key[i], hash, length = w, (hash^w)*slotFactor, 1+8*i+bits.TrailingZeros64(signs)/8
			break
		}
		key[i], hash = w, bits.RotateLeft64((hash^w)*slotFactor, 32)
	}
	for slot := uint16((hash ^ hash>>32) * golden >> (64 - chunkSlotBits)); ; slot++ {
		index := t.slots[slot]
		if index == 0 {
			return t.add(slot, key, text[:length+1]), length
		}
		chunk := &t.chunks[index-1]
		if k := &chunk.key; (k[0]^key[0])|(k[1]^key[1])|(k[2]^key[2])|(k[3]^key[3]) == 0 {
			return chunk, length
		}
	}
}

func (t *chunkCache) add(slot uint16, key chunkKey, text string) *chunk {
	if len(t.chunks) == maxChunks {
		// Once the cache is cleared, slot may be the wrong place for this
		// chunk. That is harmless: the next search misses it, and adds it
		// again.
		clear(t.slots[:])
		t.chunks = t.chunks[:0]
	}
	t.chunks = append(t.chunks, readChunk(key, text))
	t.slots[slot] = uint16(len(t.chunks))
	return &t.chunks[len(t.chunks)-1]
}

// readChunk parses the text from one @ to the next, both included.
func readChunk(key chunkKey, text string) chunk {
	field := NextToken(text, 0)
	relation := NextToken(text, field.End)
	value := NextToken(text, relation.End)
	operandEnd, operator := value.End, NextToken(text, value.End)
	for ; operator.Kind == TokQuestion; operator = NextToken(text, operandEnd) {
		operandEnd = operator.End
	}
	next := NextToken(text, operator.End)
	_, fits := parseNumber(value.In(text))
	if field.Kind != TokField || relation.Kind < TokEquals || relation.Kind > TokAssign ||
		value.Kind != TokName && (value.Kind != TokNumber || !fits) ||
		operator.Kind != TokSeq && operator.Kind != TokUnion || next.Kind != TokAt ||
		strings.ContainsAny(text[:operandEnd], "\r\n") || startsInColumn1(text, next) {
		return chunk{key: key}
	}
	return chunk{
		key: key, head: uint32(Test + Op(relation.Kind-TokEquals)), operator: operator.Kind, valueKind: value.Kind,
		fieldEnd: uint8(field.End), valueStart: uint8(value.Start), valueEnd: uint8(value.End),
		operandEnd: uint8(operandEnd), operatorStart: uint8(operator.Start), operatorEnd: uint8(operator.End),
	}
}
