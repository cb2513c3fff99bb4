// Package syntax turns NKPL text into statements.
//
// Parsing always gives a tree and a list of diagnostics. A statement is
// immutable, keeps no reference to the file's text, and counts its offsets from
// its own start. So it stays valid when another part of the file is edited.
//
// A statement's expressions are one flat slice of nodes without pointers,
// because a real routing table is a single statement with millions of atoms.
// The nodes are in postorder, so operands come before their operator:
//
//	a ⋅ b ∪ c⋆    is stored as    a, b, Seq, c, Star, Union
package syntax

import (
	"sync/atomic"

	"nkpl/syntax/value"
)

// A Span is a half-open range of byte offsets.
type Span struct{ Start, End uint32 }

// Shift moves the span by offset, from a statement's offsets to its file's.
func (s Span) Shift(offset uint32) Span { return Span{s.Start + offset, s.End + offset} }

// A File is a parsed text.
type File struct {
	Text  string
	Stmts []Placed
	// Refused is set, and Stmts is empty, when the whole text is past a limit
	// or is not text at all. Its span counts from the start of the file.
	Refused *Diagnostic
}

// Placed is a statement and the offset of its first token in a file.
type Placed struct {
	*Stmt
	Offset uint32
}

// StmtKind says what a statement does.
type StmtKind uint8

// The kinds of statement. A `for` is not one: see [Stmt.Loops].
const (
	// Unknown is text that starts like no statement. It is always Broken.
	Unknown StmtKind = iota
	// Bind is `name = e`, and any broken statement that starts with a name.
	Bind
	Check
	Import
	// Print is `print e`, and also `forward e` and `backward e`, whose root is
	// then a Forward or Backward node.
	Print
	Graphviz
	// Declare is `field @a, @b : type`. It has no nodes.
	Declare
)

// Relation is what a check claims about its two sides.
type Relation uint8

// The relations ≡, ≢ and ⊑.
const (
	Equivalent Relation = iota
	Inequivalent
	Included
)

// A Stmt is one statement, with the loops around it.
type Stmt struct {
	Header

	Nodes []Node
	// Left is the root of the statement's expression, and Right that of a
	// check's second side.
	Left, Right NodeID
	// ListedQuantifiers has, in order, the Exists and Forall nodes that have no keyword
	// of their own. In `exists @a, @b p`, that is the inner node, whose text is `@b p`.
	ListedQuantifiers []NodeID

	// Derived is where the analysis keeps the statement's lowered form, for as long as
	// the statement lives. Nothing else may use it.
	Derived atomic.Value
}

// A Header is all of a statement but its expressions.
type Header struct {
	Kind StmtKind
	// Broken means that Diagnostics holds an error. Kind, Name and the loop
	// variables are filled in as far as they could be read, and the statement
	// has no nodes.
	Broken bool
	// Conflict means that the error is an unresolved merge conflict, which the
	// statement holds whole.
	Conflict bool
	Relation Relation
	// looped is set for a statement with a `for` header. underLoop is set for one that
	// is indented under a looped statement, as if a loop could have a second statement
	// in its body. That is an error, and the statement then counts as looped too.
	looped, underLoop bool
	// Len reaches to the end of the last token: a comment after it is outside.
	Len uint32
	// Body is the offset of the statement proper, after any `for` headers.
	Body  uint32
	Loops []Loop // outermost first

	// Name is what a Bind binds, or the path of an Import or Graphviz, with
	// backslashes turned to slashes. A path's span includes its quotes. Here
	// and below, names and fields are in the form that [Canonical] gives.
	Name     string
	NameSpan Span

	// The symbol tables that nodes and loops refer to, in order of first
	// appearance. Names and Fields hold no duplicates, and Literals has an entry for
	// each occurrence.
	Names    []NameUse
	Fields   []string
	Numbers  []int64
	Literals []value.Value
	// ValueNodes has the parts of all compound values.
	ValueNodes []ValueNode

	// Declaration is set in a Declare, even in a broken one.
	Declaration *Declaration

	Diagnostics []Diagnostic
	// Doubts is nil unless the statement is broken.
	Doubts *Doubts
}

// A Declaration gives fields a type. A broken one has the fields and the members
// that could be read.
type Declaration struct {
	// Fields are without their @, but their spans include it.
	Fields []Word
	// Class is [value.Untyped] only if the statement is broken. An IntegerRange has
	// Bounds, and an Enumeration has Members.
	Class    value.Class
	Bounds   Bounds
	Members  []Word
	TypeSpan Span
}

// A Word is a name or a field, in the form that [Canonical] gives, and its place.
type Word struct {
	Text string
	Span Span
}

// A Loop is the header `for Var ∈ Low..High do`.
type Loop struct {
	Var     string
	VarSpan Span
	Bounds
}

// Bounds are the two ends of `Low..High`, both included.
type Bounds struct {
	Low, High         Value
	LowSpan, HighSpan Span
}

// A NameUse is a name that a statement refers to. AsValue is the first place
// where it stands for a value, and AsPolicy the first where it stands for a
// policy. An empty span means that there is no such place.
//
// The b in `a = b` or `print b`, in parentheses or not, may be either a value
// or a policy. It counts as AsPolicy.
type NameUse struct {
	Text              string
	AsValue, AsPolicy Span
}

// Severity tells errors from warnings and hints.
type Severity uint8

// The severities, gravest first.
const (
	Error Severity = iota
	Warning
	Hint
)

// A Diagnostic is a problem in a statement. All its spans count from the
// statement's start.
type Diagnostic struct {
	Severity Severity
	Code     string
	Span     Span
	Message  string
	Notes    []Note
	Fixes    []Fix
}

// A Note points at a second place that explains a diagnostic.
type Note struct {
	Span    Span
	Message string
}

// A Fix is a set of edits that would remove a diagnostic.
type Fix struct {
	Title string
	Edits []Edit
}

// ChangeTo returns the fix that puts a text in place of a span.
func ChangeTo(span Span, text string) Fix {
	return Fix{"Change to `" + text + "`", []Edit{{span, text}}}
}

// An Edit replaces a span of text.
type Edit struct {
	Span Span
	Text string
}
