//go:build !cgo

package treesitter

import "nkpl/syntax"

// Available reports whether this build has tree-sitter, which needs cgo.
const Available = false

// parsed is never made, since every Tree is nil.
type parsed struct{}

func (*parsed) close()                                    {}
func (*parsed) walk(string, syntax.Span, func(Node) bool) {}
