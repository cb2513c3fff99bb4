package syntax

import (
	"cmp"
	"slices"
	"sort"
	"strings"
)

// Span returns the statement's span in its file.
func (s Placed) Span() Span { return Span{s.Offset, s.Offset + s.Len} }

// StmtAt returns the index of the statement that holds offset, or ends at it.
func (f *File) StmtAt(offset uint32) (index int, ok bool) {
	i := sort.Search(len(f.Stmts), func(i int) bool { return f.Stmts[i].Offset > offset }) - 1
	if i < 0 || offset > f.Stmts[i].Span().End {
		return 0, false
	}
	return i, true
}

// NodeAt returns the innermost node that holds the character at offset, which
// counts from the statement's start. On an operator or a parenthesis that is the
// operator's or the parentheses' node. Just after a whole expression, it is the
// node that ends there.
func (s *Stmt) NodeAt(offset uint32) (NodeID, bool) {
	// In postorder, nodes are sorted by their ends. The first one to end after
	// offset either holds it, or is the leftmost leaf of an operand of the node
	// that does.
	first := sort.Search(len(s.Nodes), func(i int) bool { return s.Nodes[i].End > offset })
	for id := first; id < len(s.Nodes); id++ {
		if s.Nodes[id].Start <= offset {
			return NodeID(id), true
		}
	}
	id := sort.Search(len(s.Nodes), func(i int) bool { return s.Nodes[i].End >= offset })
	if id < len(s.Nodes) && s.Nodes[id].End == offset {
		return NodeID(id), true
	}
	return 0, false
}

// Path returns the nodes from the root of id's expression down to id, both included.
func (s *Stmt) Path(id NodeID) []NodeID {
	var path []NodeID
	for at := NodeID(len(s.Nodes) - 1); at >= id; {
		if first := s.First(at); first > id {
			at = first - 1
			continue
		}
		path = append(path, at)
		at--
	}
	return path
}

// Apply returns text with the edits made. They must not overlap; insertions at
// one offset keep their order.
func Apply(text string, edits []Edit) string {
	byPlace := func(a, b Edit) int {
		return cmp.Or(cmp.Compare(a.Span.Start, b.Span.Start), cmp.Compare(a.Span.End, b.Span.End))
	}
	if !slices.IsSortedFunc(edits, byPlace) {
		edits = slices.SortedStableFunc(slices.Values(edits), byPlace)
	}
	size := len(text)
	for _, edit := range edits {
		size += len(edit.Text) - int(edit.Span.End-edit.Span.Start)
	}
	var out strings.Builder
	out.Grow(size)
	var done uint32
	for _, edit := range edits {
		out.WriteString(text[done:edit.Span.Start])
		out.WriteString(edit.Text)
		done = edit.Span.End
	}
	out.WriteString(text[done:])
	return out.String()
}
