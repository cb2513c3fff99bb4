// Package encoding stands between a program's fields and the engine's. No other
// package knows how a value is held in a diagram.
//
// # Digits
//
// The engine tests a field for one integer at a time, so a range costs as much as it
// has values. A field with a type, or with a wide range, is therefore split into
// digits, each of which is a field of the engine. Most digits have four bits. The test
// @dst ∈ 10.16.0.0/12 is then three tests, for the digits 0, a and 1, and a range has
// at most two nodes for each digit. Any other field is one field of the engine.
//
// # Aliases
//
// The engine gives each of its fields infinitely many values, and a type has only so
// many. Here, every combination of digits stands for some value of the type:
//
//   - A digit beyond its greatest value stands for that greatest value.
//   - A number beyond the type's last value stands for that last value.
//   - Digits that a value does not need are ignored, as those after the end of an
//     interface name are.
//
// The least combination for a value is its code, and the others are its aliases. So
// with `field @up : 0..1`, the test @up=1 is built as @up≠0, and @up=0 ∪ @up=1 is ⊤.
//
// A test passes a code together with all its aliases. So does each set that is made
// from tests, and two such sets are equal just if their handles are. The least packet of
// a set has only codes in it.
//
// An assignment writes a code. That matters in two places:
//
//   - The outputs of @up←1 have the code of 1, and not its aliases.
//   - On an alias of 1, @up←1 changes the digit and ⊤ does not, so the engine would
//     find that the two differ there.
//
// Both are mended with the normalizer, a policy that turns each alias into its code. A
// set of outputs is pulled back through it, and it runs before any two policies are
// compared. [Store] does that for the fields that are assigned. Other fields cost
// nothing, and so the addresses of a network without NAT cost nothing.
package encoding
