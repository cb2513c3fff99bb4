package syntax

// Limits on a whole file. Past one, [File.Refused] is set.
const (
	// MaxFileSize is the most bytes in a text.
	MaxFileSize = 256 << 20
	// maxStatements is the most statements in a file.
	maxStatements = 1_000_000
	// maxTreeSize is about the most bytes that the trees of a file may take.
	maxTreeSize = 768 << 20
)

// Limits on one statement. Past one, the statement is broken.
const (
	// MaxDepth bounds the height of an expression's tree plus the number of
	// loops around it, so that code may recurse on both. It also bounds the
	// height of a value's tree plus the nesting around it.
	MaxDepth = 50_000
	// maxNodes is the most nodes in a statement.
	maxNodes = 24_000_000
	// MaxOperands is the most operands in one run of an operator.
	MaxOperands = 16_000_000
	// maxValueNodes is the most parts in a statement's compound values. A prefix or a
	// range has three, so there is room for four million. It bounds the literals too.
	maxValueNodes = 12_000_000
	// MaxSymbols is the most different names, fields and numbers in a statement, and
	// the most fields or members in a declaration.
	MaxSymbols = 2_000_000
)

// treeSize estimates the bytes that s takes.
func (s *Stmt) treeSize() int {
	size := 16*len(s.Nodes) + 8*len(s.Numbers) + 24*(len(s.Literals)+len(s.ValueNodes)) + 48*(len(s.Names)+len(s.Fields)+len(s.Loops))
	size += 4 * len(s.ListedQuantifiers)
	if d := s.Declaration; d != nil {
		size += 48 * (len(d.Fields) + len(d.Members))
	}
	if s.Doubts != nil {
		size += 48 * (len(s.Doubts.MayBind) + len(s.Doubts.MayDeclare))
	}
	for _, d := range s.Diagnostics {
		size += 256
		for _, fix := range d.Fixes {
			size += 64 + 24*len(fix.Edits)
		}
	}
	return size
}
