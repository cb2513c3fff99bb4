package lower

import (
	"fmt"
	"strings"
	"testing"
	"unsafe"

	"nkpl/analysis/internal/core"
	"nkpl/syntax"
)

// outline writes a core expression with the text of each leaf. A node that
// lowering made has a ! if it is expanded, and a ? if it is implicit.
func outline(stmt *core.Stmt, id core.NodeID, text string) string {
	node := stmt.Nodes[id]
	if node.Op().IsLeaf() {
		return node.In(text)
	}
	parts := []string{node.Op().String() + [...]string{core.Written: "", core.Expanded: "!", core.Implicit: "?"}[node.Origin()]}
	if node.Op().HasField() {
		parts = append(parts, "@"+stmt.Fields[node.Field()])
	}
	for _, operand := range stmt.Operands(id) {
		parts = append(parts, outline(stmt, operand, text))
	}
	return "(" + strings.Join(parts, " ") + ")"
}

func TestLowering(t *testing.T) {
	for text, want := range map[string]string{
		"p = @a=1 ⋅ (δ ∪ q)⋆":                         "(Seq @a=1 (Star (Group (Union δ q))))",
		"p = forall @b @a=1":                          "(Not! (Exists? @b (Not? @a=1)))",
		"p = @a←1 ⋅ ¬(exists @c forall @b ⊤ ∖ ⊥) ∪ δ": "(Union (Seq @a←1 (Not (Group (Exists @c (Not! (Exists? @b (Not? (Difference ⊤ ⊥)))))))) δ)",
		"p = exists @a, @b exists @c ⊤":               "(Exists @a (Exists? @b (Exists @c ⊤)))",
		"p = forall @a, @b ⊤":                         "(Not! (Exists? @a (Not? (Not? (Exists? @b (Not? ⊤))))))",
		"check forall @a ⊤ ≡ forward forall @b ⊥":     "(Not! (Exists? @a (Not? ⊤))) and (Forward (Not! (Exists? @b (Not? ⊥))))",
	} {
		stmt := Stmt(syntax.Parse(text).Stmts[0].Stmt)
		got := outline(stmt, stmt.Left, text)
		if stmt.Kind == syntax.Check {
			got += " and " + outline(stmt, stmt.Right, text)
		}
		if got != want {
			t.Errorf("%s\n got %s\nwant %s", text, got, want)
		}
	}
}

func TestAStatementIsLoweredOnceAndATableIsNotCopied(t *testing.T) {
	text := "route = ⊥" + strings.Repeat(" ∪ @sw=1 ⋅ (@dst ∈ 1..2 ⋅ @pt←3 ∪ @dst≠4)", 1000) + "\nn = 1\n"
	before := syntax.Parse(text)
	parsed := before.Stmts[0].Stmt
	stmt := Stmt(parsed)
	if len(stmt.Nodes) != len(parsed.Nodes) || unsafe.Pointer(&stmt.Nodes[0]) != unsafe.Pointer(&parsed.Nodes[0]) {
		t.Error("the nodes were copied")
	}
	if after := syntax.Reparse(before, "m = 2\n"+text); Stmt(after.Stmts[1].Stmt) != stmt {
		t.Error("an edit above the statement made it be lowered again")
	}
}

func TestAnUnknownConstructPanics(t *testing.T) {
	defer func() {
		if cause := fmt.Sprint(recover()); !strings.Contains(cause, "unexpected kind") {
			t.Errorf("got %s", cause)
		}
	}()
	// The lowerer is told that ⊤ needs expanding, as a construct without a case would.
	parsed := syntax.Parse("p = ⊤").Stmts[0].Stmt
	(&lowerer{parsed: parsed, notCore: []syntax.NodeID{0}}).expr(0)
}

func TestEveryOperatorAndKeywordOfAnExpressionHasHelp(t *testing.T) {
	for kind := syntax.TokDrop; kind <= syntax.TokRangesum; kind++ {
		isPunctuation := kind == syntax.TokLParen || kind == syntax.TokRParen || kind == syntax.TokDotDot
		startsStatement := syntax.TokCheck <= kind && kind <= syntax.TokFor
		for _, word := range kind.Spelling().All() {
			if _, ok := HelpFor(word); ok == (isPunctuation || startsStatement) {
				t.Errorf("whether %s has help is %v", word, ok)
			}
		}
	}
}
