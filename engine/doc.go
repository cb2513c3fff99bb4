// Package engine decides NetKAT symbolically, after Moeller et al., "KATch: A
// Fast Symbolic Verifier for NetKAT" (PLDI 2024).
//
// A [Term] maps an input packet to a set of traces. One without δ is normally
// held as a canonical decision diagram, the paper's SPP, so that equal meanings
// are equal handles. A [Set] of packets, the paper's SP, is such a diagram that
// assigns nothing. Other terms are hash-consed trees over diagrams, and are the
// states of a deterministic automaton whose transitions are their derivatives.
//
// All of them are 32-bit handles into a [Store]. A store has one user at a time.
// To share work, [Store.Freeze] it and give each goroutine a [Store.Fork].
// Nothing is ever freed: memory comes back by dropping a store.
//
// Operations can take exponential time. Call them inside [Store.Run] to bound
// their time and memory.
//
// The engine knows no names. Fields are numbers, and their order is that of the
// diagrams' levels, which can change the cost of a query but never its answer.
package engine
