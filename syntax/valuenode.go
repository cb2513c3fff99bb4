package syntax

import "slices"

// A Value is what stands where a value or a set of values is expected. It is one of
// three things:
//
//   - a name on its own, and then v indexes [Header.Names];
//   - a number on its own, and then [Value.Number] indexes [Header.Numbers];
//   - anything else, and then [Value.Root] indexes [Header.ValueNodes].
//
// Nearly all values of a large program are of the first two sorts, and take no node.
type Value int32

// compound marks the third sort, in the complement of a Value.
const compound = 1 << 30

// IsName reports whether v indexes [Header.Names].
func (v Value) IsName() bool { return v >= 0 }

// IsNumber reports whether v is a number on its own.
func (v Value) IsNumber() bool { return v < 0 && ^v < compound }

// IsCompound reports whether v is neither a name nor a number on its own.
func (v Value) IsCompound() bool { return ^v >= compound }

// Number returns the index of a number in [Header.Numbers].
func (v Value) Number() int { return int(^v) }

// Root returns the index of a compound value's root in [Header.ValueNodes].
func (v Value) Root() int { return int(^v - compound) }

func compoundValue(root int) Value { return ^Value(root + compound) }

// A ValueOp is the form of a [ValueNode].
type ValueOp uint8

// The forms. The first four have no operands.
const (
	ValueName       ValueOp = iota // Index is in Names
	ValueNumber                    // Index is in Numbers
	ValueLiteral                   // an address or an interface name; Index is in Literals
	ValueNamePrefix                // "eth*"; Index is that of "eth" in Literals

	ValueParen    // (a)
	ValueAdd      // a + b
	ValueSubtract // a - b
	ValueMultiply // a * b
	ValueRange    // a..b
	ValueSlash    // a/b, a prefix or a mask
	ValueSet      // {a, b}, with any number of operands
)

// A ValueNode is a part of a compound value. As in [Stmt.Nodes], the operands of a
// node come just before it.
type ValueNode struct {
	Span
	Op ValueOp
	// Index is the place of a node without operands in one of the symbol tables.
	Index int32
	// Size is the number of nodes in the subtree, this one included.
	Size int32
}

// ValueSubtree returns the nodes of the value whose root is at an index of ValueNodes.
func (h *Header) ValueSubtree(root int) []ValueNode {
	return h.ValueNodes[root+1-int(h.ValueNodes[root].Size) : root+1]
}

// ValueOperands returns the roots of a value node's operands, left to right.
func (h *Header) ValueOperands(root int) []int {
	var operands []int
	for at := root - 1; at > root-int(h.ValueNodes[root].Size); at -= int(h.ValueNodes[at].Size) {
		operands = append(operands, at)
	}
	slices.Reverse(operands)
	return operands
}
