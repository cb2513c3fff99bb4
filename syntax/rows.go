package syntax

import (
	"math/bits"
	"strings"
)

// A table is a long union whose rows are sequences of tests and assignments,
// and the same few thousand pieces of text make up its millions of atoms. This
// file cuts the text at each @, works out once what a piece means, and from then
// on looks it up. Any row with another kind of piece is left to the
// token-by-token parser, with which tests hold it to agree.

// minRows is the length from which a union is taken for a table. Only tests change it.
var minRows = 16

const (
	// pieceReach is more bytes than a piece has, with the @ after it.
	pieceReach = 1 + 8*len(pieceKey{})
	// maxRowAtoms bounds the work wasted on a row that turns out not to be simple.
	maxRowAtoms = 64

	pieceSlotBits = 16
	maxPieces     = 1 << (pieceSlotBits - 2)
)

// A pieceKey is the bytes after one @, up to and including the next.
type pieceKey [4]uint64

// A piece is an atom, any `?` after it, and the ⋅ or ∪ before the next atom.
type piece struct {
	key pieceKey
	// head and tail are the atom's node in the statement numbered stmt.
	stmt, head uint32
	tail       int32

	// operator is TokSeq or TokUnion, or TokInvalid if the text is anything else.
	operator, valueKind TokenKind
	// Offsets from the @. operandEnd is after the `?`s.
	fieldEnd, valueStart, valueEnd, operandEnd, operatorStart, operatorEnd uint8
}

// A pieceTable is an open-addressed table of the pieces met in a whole parse.
type pieceTable struct {
	slots  *[1 << pieceSlotBits]uint16 // an index into pieces, plus one
	pieces []piece
}

// rows parses the simple rows from the current token on, each with the ∪ after
// it, and returns their number and greatest height.
func (p *parser) rows() (count, height int) {
	if p.kind != TokField || p.nesting+1 >= MaxDepth {
		return 0, 0
	}
	if p.pieces.slots == nil {
		p.pieces.slots = new([1 << pieceSlotBits]uint16)
	}
	nodes, at := p.nodes[:cap(p.nodes)], p.start
	n, first, operatorStart, operatorEnd := len(p.nodes), len(p.nodes), 0, 0
	for n+1 < len(nodes) && n-first < maxRowAtoms && at+pieceReach <= len(p.text) {
		piece, length := p.pieces.find(p.text[at : at+pieceReach])
		if piece == nil || piece.stmt != p.serial && !p.enterPiece(piece, at) {
			break
		}
		start := uint32(at - p.base)
		nodes[n] = Node{Span{start, start + uint32(piece.valueEnd)}, piece.head, piece.tail}
		if n++; piece.operator == TokUnion {
			if atoms := n - first; atoms > 1 {
				span := Span{nodes[first].Start, start + uint32(piece.operandEnd)}
				nodes[n] = Node{span, uint32(atoms)<<8 | uint32(Seq), int32(atoms + 1)}
				n, height = n+1, 2
			}
			first, count = n, count+1
			operatorStart, operatorEnd = at+int(piece.operatorStart), at+int(piece.operatorEnd)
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

// enterPiece puts the symbols of the piece at an offset in the statement's
// tables, unless it is not simple or they are nearly full.
func (p *parser) enterPiece(piece *piece, at int) bool {
	if piece.operator == TokInvalid || p.symbolCount()+2 > MaxSymbols {
		return false
	}
	field := p.fieldAt(at, at+int(piece.fieldEnd))
	value := p.valueAt(piece.valueKind, at+int(piece.valueStart), at+int(piece.valueEnd))
	piece.stmt, piece.head, piece.tail = p.serial, uint32(field)<<8|piece.head&0xFF, int32(value)
	return true
}

// find returns the piece that text starts with and its length, or nil if there
// is no other @ within reach. The piece is valid until the next call.
func (t *pieceTable) find(text string) (*piece, int) {
	_ = text[pieceReach-1]
	var key pieceKey
	var hash uint64
	length := 0
	for i := 0; ; i++ {
		if i == len(key) {
			return nil, 0
		}
		w := load8(text, 1+8*i)
		// The lowest bit set is the top one of the first @.
		x := w ^ '@'*eachByte
		if signs := (x - eachByte) &^ x & topBits; signs != 0 {
			w &= signs ^ (signs - 1)
			key[i], hash, length = w, (hash^w)*slotFactor, 1+8*i+bits.TrailingZeros64(signs)/8
			break
		}
		key[i], hash = w, bits.RotateLeft64((hash^w)*slotFactor, 32)
	}
	for slot := uint16((hash ^ hash>>32) * golden >> (64 - pieceSlotBits)); ; slot++ {
		index := t.slots[slot]
		if index == 0 {
			return t.add(slot, key, text[:length+1]), length
		}
		piece := &t.pieces[index-1]
		if k := &piece.key; (k[0]^key[0])|(k[1]^key[1])|(k[2]^key[2])|(k[3]^key[3]) == 0 {
			return piece, length
		}
	}
}

func (t *pieceTable) add(slot uint16, key pieceKey, text string) *piece {
	if len(t.pieces) == maxPieces {
		// Starting afresh may leave this piece where no search finds it; the next adds it again.
		clear(t.slots[:])
		t.pieces = t.pieces[:0]
	}
	t.pieces = append(t.pieces, readPiece(key, text))
	t.slots[slot] = uint16(len(t.pieces))
	return &t.pieces[len(t.pieces)-1]
}

// readPiece works out what the text from one @ to the next, both included, means.
func readPiece(key pieceKey, text string) piece {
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
		return piece{key: key}
	}
	return piece{
		key: key, head: uint32(Test + Op(relation.Kind-TokEquals)), operator: operator.Kind, valueKind: value.Kind,
		fieldEnd: uint8(field.End), valueStart: uint8(value.Start), valueEnd: uint8(value.End),
		operandEnd: uint8(operandEnd), operatorStart: uint8(operator.Start), operatorEnd: uint8(operator.End),
	}
}
