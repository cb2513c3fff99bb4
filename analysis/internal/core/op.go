package core

import "fmt"

// An Op is the form of an expression.
//
// A switch over an Op lists every form, and ends in a default that panics with
// [Unknown]. A test enforces that, and so finds each switch that a new form needs.
type Op uint8

// The forms. Zero is none of them.
const (
	// These have no operands.

	Drop   Op = iota + 1 // passes no packet
	Skip                 // passes every packet
	Dup                  // records the packet in its trace
	Test                 // passes the packets whose field has one of some values
	Assign               // sets a field to each of some values
	Name                 // a definition; in `a = b` and `print b` it may name a value
	Number               // a value or a set, only as all of `a = 5` or `print 5`

	// These have one operand.

	Group    // means its operand, and has a span of its own, as parentheses do
	Not      // passes the packets that a predicate drops
	Star     // repeats its operand any number of times
	Forward  // passes the packets that its operand can put out
	Backward // passes the inputs that its operand does not drop
	Exists   // passes a packet if a predicate does for some value of a field

	// These have several operands.

	Union      // has the traces of all its operands
	Seq        // runs each operand on the outputs of the one before
	Intersect  // has the traces that all its operands have
	Difference // has the traces that only its first operand has
	Xor        // has the traces that an odd number of its operands have

	// A Table has one Row or more as its operands. A packet takes the first row
	// whose guard passes it, and is dropped if there is none. It does not go on
	// to a later row if that row's action drops it.
	Table
	// A Row has two operands: its guard, which is a predicate, and its action.
	// Taken alone, it means the two in sequence.
	Row

	opCount
)

var opNames = [opCount]string{
	Drop: "Drop", Skip: "Skip", Dup: "Dup", Test: "Test", Assign: "Assign", Name: "Name", Number: "Number",
	Group: "Group", Not: "Not", Star: "Star", Forward: "Forward", Backward: "Backward", Exists: "Exists",
	Union: "Union", Seq: "Seq", Intersect: "Intersect", Difference: "Difference", Xor: "Xor", Table: "Table", Row: "Row",
}

func (op Op) String() string {
	if op == 0 || op >= opCount {
		return fmt.Sprintf("Op(%d)", uint8(op))
	}
	return opNames[op]
}

// Unknown is the value to panic with for a form that the caller cannot handle.
func Unknown(op Op) string { return "core: unexpected form " + op.String() }

// IsLeaf reports whether the form has no operands.
func (op Op) IsLeaf() bool { return op < Group }

// HasValues reports whether the form tests a field or assigns it.
func (op Op) HasValues() bool { return op == Test || op == Assign }

// HasField reports whether the form mentions a field.
func (op Op) HasField() bool { return op.HasValues() || op == Exists }

// IsSequence reports whether the form runs its operands one after another.
func (op Op) IsSequence() bool { return op == Seq || op == Row }

// IsChoice reports whether the form sends a packet into some of its operands,
// which are then its rules.
func (op Op) IsChoice() bool { return op == Union || op == Table }

// ComparesTraces reports whether the form keeps or drops whole traces of its
// operands, as ∩, ∖ and ⊕ do.
func (op Op) ComparesTraces() bool { return op == Intersect || op == Difference || op == Xor }
