package show

import (
	"cmp"
	"encoding/binary"
	"math"
	"slices"
	"strings"
)

type operator uint8

// The operators, tightest first. ∩, ∖ and ⊕ are always put in parentheses,
// since few readers know how they group.
const (
	opAtom operator = iota
	opStar
	opSeq
	opUnion
	opIntersect
	opXor
	opDifference
)

var symbols = [...]string{opStar: "⋆", opSeq: " ⋅ ", opUnion: " ∪ ", opIntersect: " ∩ ", opXor: " ⊕ ", opDifference: " ∖ "}

// An expr is an expression whose text has not been written out yet. Exprs are
// interned, so equal ones are the same pointer.
type expr struct {
	op       operator
	id       uint32
	atom     string
	operands []*expr
	isTest   bool
	// size is the length of the text, or maxSize if it is longer than that.
	size int
	// part is set for the text of a set of values. Leaving out an exclusion, as in
	// @f ∉ {0, 2, 4}, would add packets. So a text that is too long is replaced by
	// part, which has some of the values, and tries to fit them in room bytes.
	part func(room int) *expr
}

const maxSize = math.MaxInt32 / 2

var (
	drop = &expr{id: 0, atom: "⊥", size: len("⊥"), isTest: true}
	skip = &expr{id: 1, atom: "⊤", size: len("⊤"), isTest: true}
)

// exprs interns expressions.
type exprs struct {
	table map[string]*expr
	key   []byte
}

func (x *exprs) intern(e expr) *expr {
	x.key = append(append(x.key[:0], byte(e.op)), e.atom...)
	for _, operand := range e.operands {
		x.key = binary.LittleEndian.AppendUint32(x.key, operand.id)
	}
	if old, ok := x.table[string(x.key)]; ok {
		return old
	}
	interned := e
	interned.id = skip.id + 1 + uint32(len(x.table))
	x.table[string(x.key)] = &interned
	return &interned
}

func (x *exprs) atom(text string) *expr { return x.intern(expr{atom: text, size: len(text)}) }

func (x *exprs) test(text string) *expr {
	return x.intern(expr{atom: text, size: len(text), isTest: true})
}

// apply returns op applied to operands, and may keep or change that slice. It
// leaves out ⊤ in a sequence and ⊥ in a union.
func (x *exprs) apply(op operator, operands ...*expr) *expr {
	if op == opSeq || op == opUnion {
		unit := drop
		if op == opSeq {
			if unit = skip; slices.Contains(operands, drop) {
				return drop
			}
		}
		switch operands = slices.DeleteFunc(operands, func(e *expr) bool { return e == unit }); len(operands) {
		case 0:
			return unit
		case 1:
			return operands[0]
		}
	}
	size := max(len(operands)-1, 1) * len(symbols[op])
	isTest := true
	for _, operand := range operands {
		size, isTest = min(size+sizeUnder(op, operand), maxSize), isTest && operand.isTest
	}
	return x.intern(expr{op: op, operands: operands, size: size, isTest: isTest})
}

// testsFirst returns the sequence of the factors, with tests moved before
// assignments, as people write rules. The factors must share no field, so that
// their order does not matter.
func (x *exprs) testsFirst(factors ...*expr) *expr {
	var tests, actions []*expr
	for _, factor := range factors {
		tests, actions = x.splitTests(factor, tests, actions)
	}
	return x.apply(opSeq, x.apply(opSeq, tests...), x.apply(opSeq, actions...))
}

// splitTests appends the tests that e starts with to one list, and the rest to the other.
func (x *exprs) splitTests(e *expr, tests, actions []*expr) (_, _ []*expr) {
	switch {
	case e.isTest:
		return append(tests, e), actions
	case e.op != opSeq:
		return tests, append(actions, e)
	}
	first := slices.IndexFunc(e.operands, func(operand *expr) bool { return !operand.isTest })
	tests, actions = x.splitTests(e.operands[first], append(tests, e.operands[:first]...), actions)
	return tests, append(actions, e.operands[first+1:]...)
}

func needsParens(parent operator, e *expr) bool {
	switch {
	case parent == opStar:
		return e.op != opAtom || e.atom != "δ"
	case parent >= opIntersect:
		return e.op >= opSeq
	}
	return e.op > parent
}

// sizeUnder returns the length of e's text as an operand of parent, with any parentheses.
func sizeUnder(parent operator, e *expr) int {
	if needsParens(parent, e) {
		return e.size + len("()")
	}
	return e.size
}

func (e *expr) write(out *strings.Builder) {
	out.WriteString(e.atom)
	for i, operand := range e.operands {
		if i > 0 {
			out.WriteString(symbols[e.op])
		}
		if needsParens(e.op, operand) {
			out.WriteByte('(')
			operand.write(out)
			out.WriteByte(')')
		} else {
			operand.write(out)
		}
	}
	if e.op == opStar {
		out.WriteString(symbols[opStar])
	}
}

// sortExprs puts expressions in an order that depends only on their texts.
func sortExprs(list []*expr) { slices.SortFunc(list, compareExprs) }

func compareExprs(a, b *expr) int {
	if a == b {
		return 0
	}
	if order := cmp.Or(cmp.Compare(a.size, b.size), cmp.Compare(a.op, b.op), cmp.Compare(a.atom, b.atom)); order != 0 {
		return order
	}
	return slices.CompareFunc(a.operands, b.operands, compareExprs)
}
