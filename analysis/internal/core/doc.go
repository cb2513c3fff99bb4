// Package core defines the small language that the analysis works on.
//
// Package lower turns each parsed statement into a core statement, once.
// Compiling, ordering fields, explaining, linting and hovering then read only
// that. So a construct that can be written in terms of the forms here is known
// to the parser, the grammar, the formatter and the lowering, and to nothing else.
//
// # Nodes
//
// A statement's expressions are one flat array of nodes in postorder: the
// operands of a node come just before it. Each node has the span of the text
// that it came from. For example, lowering turns
//
//	forall @pt @sw=1
//
// into ¬(exists @pt ¬@sw=1), which is:
//
//	id  op      span                origin
//	0   Test    "@sw=1"             Written
//	1   Not     "forall @pt @sw=1"  Implicit
//	2   Exists  "forall @pt @sw=1"  Implicit
//	3   Not     "forall @pt @sw=1"  Expanded
//
// A message about any of these nodes points at the user's own text. A hover
// looks only at the nodes that are not [Implicit].
//
// # Places
//
// A span counts from the start of its statement, and a statement knows neither
// its file nor its offset there. Package program supplies both each time that it
// runs the statement. Thus a statement stays valid when the text above it is
// edited. The file need not be NKPL, and operands need not come in the order of
// their text: the only rule is that a node's span covers those of its operands.
//
// # Names
//
// A statement does not say what its names mean. Each run of it binds them, to
// values or to other statements. The iterations of a loop therefore share one
// core statement, and a definition with arguments needs no form of its own: a
// call is a [Name] that stands for one more run of the definition.
//
// A statement is also the unit that is hashed, compiled and cached. An expression
// that is split into several statements, joined by names, is compiled again only
// in the parts that have changed.
//
// # Cost
//
// A routing table is one statement with millions of nodes. A core node has the
// layout of a syntax node, so a statement with nothing to expand shares the
// parser's array, and lowering it copies no node. See [View].
package core
