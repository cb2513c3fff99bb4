package core_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"nkpl/analysis/internal/core"
	"nkpl/internal/concrete"
	"nkpl/internal/testenv"
	"nkpl/syntax"
)

func TestMain(m *testing.M) { testenv.Main(m) }

// View depends on the two kinds of node having one layout.
func TestAViewAgreesWithTheParsersNodes(t *testing.T) {
	grammar := concrete.Grammar{Fields: 3, Values: []int64{-1, 0, 7}, Depth: 4, Assignments: true, Dups: true, Booleans: true, Sets: true}
	rapid.Check(t, func(t *rapid.T) {
		parsed := syntax.Parse(fmt.Sprintf("p = q ∪ @c ∈ 2..n ∪ %v", grammar.Generator().Draw(t, "expression"))).Stmts[0]
		nodes, notCore := core.View(parsed.Nodes)
		for id, want := range parsed.Nodes {
			got, op := nodes[id], want.Op()
			if isCore := !slices.Contains(notCore, syntax.NodeID(id)); isCore != (op != syntax.Forall) {
				t.Fatalf("whether kind %d is a core form is %v", op, isCore)
			} else if !isCore {
				continue
			}
			if got.Span != want.Span || got.Origin() != core.Written || got.Arity() != want.Arity() || int(got.Size()) != int(want.Size()) ||
				got.Op().HasField() && got.Field() != want.Field() || got.Op().IsLeaf() && got.Value() != want.Value() {
				t.Fatalf("node %d is %+v, and not %+v", id, got, want)
			}
			if got.IsNegated() != (op == syntax.TestNot) || got.IsRewrite() != (op == syntax.Rewrite) {
				t.Fatalf("node %d, of kind %d, has the wrong flags", id, op)
			}
		}
	})
}

// parse returns the header and the nodes of a definition that has only core forms.
func parse(text string) (*syntax.Header, []core.Node) {
	parsed := syntax.Parse(text).Stmts[0]
	nodes, _ := core.View(parsed.Nodes)
	return &parsed.Header, nodes
}

func TestTheBuilderPanicsAtAMalformedNode(t *testing.T) {
	_, nodes := parse("p = ⊤ ⋅ δ")
	_, quantified := parse("p = forall @a ⊤")
	all := syntax.Span{End: 100}
	for want, build := range map[string]func(b *core.Builder){
		"Star cannot have 2 operands":       func(b *core.Builder) { b.Wrap(core.Star, 0, all, core.Implicit) },
		"Union cannot have 1 operands":      func(b *core.Builder) { b.Wrap(core.Union, 1, all, core.Implicit) },
		"Dup has no operands":               func(b *core.Builder) { b.Wrap(core.Dup, 1, all, core.Implicit) },
		"Exists needs a field":              func(b *core.Builder) { b.Wrap(core.Exists, 1, all, core.Implicit) },
		"unexpected form Op(99)":            func(b *core.Builder) { b.Wrap(99, 1, all, core.Implicit) },
		"does not cover":                    func(b *core.Builder) { b.Wrap(core.Seq, 0, nodes[0].Span, core.Implicit) },
		"Dup cannot be an operand of Table": func(b *core.Builder) { b.Wrap(core.Table, 0, all, core.Implicit) },
		"Row cannot be an operand of Not": func(b *core.Builder) {
			b.Wrap(core.Row, 0, all, core.Implicit)
			b.Wrap(core.Not, 0, all, core.Implicit)
		},
		"start inside another expression":     func(b *core.Builder) { b.Append(nodes[2]); b.Wrap(core.Not, 1, all, core.Implicit) },
		"Op(0) cannot be an operand of Group": func(b *core.Builder) { b.Append(quantified...); b.Wrap(core.Group, 2, all, core.Implicit) },
	} {
		func() {
			defer func() {
				if got := fmt.Sprint(recover()); !strings.Contains(got, want) {
					t.Errorf("got %q, want %q", got, want)
				}
			}()
			build(&core.Builder{Nodes: slices.Clone(nodes[:2])})
		}()
	}
}

// The definition is built as a lowering might build it: b ⋅ (a ⋅ b)⋆, with b twice
// and before a.
func TestTheTextHasNoImplicitNodes(t *testing.T) {
	const text = "p = @a=1 ⋅ @b←2"
	header, nodes := parse(text)
	a, b, whole := nodes[0], nodes[1], nodes[2].Span
	var builder core.Builder
	builder.Append(b, a)
	builder.Repeat(0)
	builder.Wrap(core.Seq, 1, whole, core.Implicit)
	builder.Wrap(core.Star, 1, whole, core.Implicit)
	builder.Wrap(core.Seq, 0, whole, core.Expanded)
	stmt := &core.Stmt{Header: header, Nodes: builder.Nodes, Left: 5}

	for at, want := range map[string]string{"p": "{[] []}", "@a": "{[5 1] []}", "⋅": "{[5] [1]}", "2": "{[5 0] []}"} {
		if got := fmt.Sprint(stmt.CursorAt(uint32(strings.Index(text, at)))); got != want {
			t.Errorf("the cursor on %s is %s, want %s", at, got, want)
		}
	}
	if got := stmt.WrittenOperands(5); !slices.Equal(got, []core.NodeID{1, 0}) {
		t.Errorf("the written operands are %v", got)
	}
	if repeat := stmt.Nodes[2]; repeat.Op() != core.Assign || repeat.Field() != b.Field() || repeat.Value() != b.Value() || repeat.Span != b.Span {
		t.Errorf("%+v is no copy of %+v", repeat, b)
	}
	if root := stmt.Nodes[5]; root.IsInfix() || !root.NeedsParentheses() {
		t.Error("an expanded construct was taken for the sequence that it means")
	}
}
