//go:build cgo

package treesitter

// const void *tree_sitter_nkpl(void);
import "C"

import (
	"context"
	"strings"
	"sync"
	"unicode/utf8"

	sitter "github.com/smacker/go-tree-sitter"

	"nkpl/syntax"
)

// Available reports whether this build has tree-sitter, which needs cgo.
const Available = true

var language = sitter.NewLanguage(C.tree_sitter_nkpl())

// kinds holds a Node's Kind and Named for each grammar symbol, which saves
// converting a C string for every node.
var kinds = sync.OnceValue(func() []Node {
	kinds := make([]Node, language.SymbolCount())
	for i := range kinds {
		symbol := sitter.Symbol(i)
		kinds[i] = Node{Kind: language.SymbolName(symbol), Named: language.SymbolType(symbol) == sitter.SymbolTypeRegular}
	}
	return kinds
})

// parsed is the version of a document that was read last.
type parsed struct {
	mu   sync.Mutex
	text string
	tree *sitter.Tree // nil before the first walk and after close
}

func (p *parsed) close() {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.tree != nil {
		p.tree.Close()
	}
	p.tree, p.text = nil, ""
}

// copyOfTree returns the tree of text, for the caller to close. It is a private
// copy, because even reading a tree writes to it.
func (p *parsed) copyOfTree(text string) *sitter.Tree {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.tree != nil && p.text == text {
		return p.tree.Copy()
	}
	old := p.tree
	if old != nil {
		defer old.Close()
		old.Edit(difference(p.text, text))
		p.tree = nil
	}
	parser := sitter.NewParser()
	defer parser.Close()
	parser.SetLanguage(language)
	// No token of a generated lexer can hold a NUL.
	input := []byte(strings.ReplaceAll(text, "\x00", "\x01"))
	// The parse is never cancelled, because that can break the next one.
	// MaxSize bounds the time that it takes.
	tree, err := parser.ParseCtx(context.Background(), old, input)
	if err != nil {
		panic("treesitter: the parser must be generated with --abi 14: " + err.Error())
	}
	p.tree, p.text = tree, text
	return tree.Copy()
}

// difference returns one edit that turns a text into another. It has no rows
// and columns: the binding garbles them, and nothing here reads them.
func difference(before, after string) sitter.EditInput {
	shorter := min(len(before), len(after))
	start := 0
	for start < shorter && before[start] == after[start] {
		start++
	}
	suffix := 0
	for suffix < shorter-start && before[len(before)-1-suffix] == after[len(after)-1-suffix] {
		suffix++
	}
	// Tree-sitter counts the character after a token as one byte of lookahead,
	// so the edit must not start in the middle of one.
	start = max(0, start-(utf8.UTFMax-1))
	return sitter.EditInput{
		StartIndex:  uint32(start),
		OldEndIndex: uint32(len(before) - suffix),
		NewEndIndex: uint32(len(after) - suffix),
	}
}

func (p *parsed) walk(text string, within syntax.Span, visit func(Node) bool) {
	tree := p.copyOfTree(text)
	defer tree.Close()
	cursor := sitter.NewTreeCursor(tree.RootNode())
	defer cursor.Close()

	for depth := 0; ; {
		current := cursor.CurrentNode()
		node := Node{Kind: "ERROR", Named: true}
		if symbol := int(current.Symbol()); symbol < len(kinds()) {
			node = kinds()[symbol]
		}
		node.Span, node.Depth = syntax.Span{Start: current.StartByte(), End: current.EndByte()}, depth
		if node.Start > within.End {
			return
		}
		if node.End >= within.Start && visit(node) && descend(cursor, node, within.Start) {
			depth++
			continue
		}
		for !cursor.GoToNextSibling() {
			if !cursor.GoToParent() {
				return
			}
			depth--
		}
	}
}

// descend moves the cursor to a child of node, and reports whether there is
// one. Where it can, it skips the children that end before offset.
func descend(cursor *sitter.TreeCursor, node Node, offset uint32) bool {
	// GoToFirstChildForByte can fail if the child at the offset is a hidden node.
	return offset > node.Start && cursor.GoToFirstChildForByte(offset-1) >= 0 || cursor.GoToFirstChild()
}
