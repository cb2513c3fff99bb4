//go:build cgo

package treesitter

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"nkpl/internal/testenv"
	"nkpl/syntax"
)

// A part is a statement, a loop or an expression, as either reader sees it.
type part struct {
	kind string
	syntax.Span
}

var (
	statementKinds = map[syntax.StmtKind]string{
		syntax.Bind: "binding", syntax.Check: "check_statement", syntax.Import: "import_statement",
		syntax.Print: "print_statement", syntax.Graphviz: "graphviz_statement",
	}
	expressionKinds = map[syntax.Op]string{
		syntax.Drop: "drop", syntax.Skip: "skip", syntax.Dup: "dup", syntax.Test: "test", syntax.TestNot: "test",
		syntax.Assign: "assignment", syntax.InRange: "range_test", syntax.Name: "identifier", syntax.Number: "number",
		syntax.Paren: "parenthesized", syntax.Not: "negation", syntax.Star: "star",
		syntax.Forward: "packet_set", syntax.Backward: "packet_set", syntax.Exists: "quantifier", syntax.Forall: "quantifier",
		syntax.Union: "union", syntax.Seq: "sequence",
		syntax.Intersect: "set_operation", syntax.Difference: "set_operation", syntax.Xor: "set_operation",
	}
)

// goParts lists the parts of a sound statement, parents first.
func goParts(stmt syntax.Placed) []part {
	var parts []part
	var add func(id syntax.NodeID, parent part)
	add = func(id syntax.NodeID, parent part) {
		node := stmt.Nodes[id]
		p := part{expressionKinds[node.Op()], node.Shift(stmt.Offset)}
		// Tree-sitter has one node for a run of mixed ∩, ∖ and ⊕.
		if p.kind != "set_operation" || p.kind != parent.kind || p.Start != parent.Start {
			parts = append(parts, p)
		}
		for _, operand := range stmt.Operands(id) {
			add(operand, p)
		}
	}
	parts = append(parts, part{statementKinds[stmt.Kind], syntax.Span{Start: stmt.Body, End: stmt.Len}.Shift(stmt.Offset)})
	for _, loop := range stmt.Loops {
		parts = append(parts, part{"range", syntax.Span{Start: loop.LowSpan.Start, End: loop.HighSpan.End}.Shift(stmt.Offset)})
	}
	parts = append(parts[1:], parts[0])
	if stmt.Kind == syntax.Bind {
		parts = append(parts, part{"identifier", stmt.NameSpan.Shift(stmt.Offset)})
	}
	if stmt.Kind != syntax.Import {
		add(stmt.Left, part{})
	}
	if stmt.Kind == syntax.Check {
		add(stmt.Right, part{})
	}
	return parts
}

// treeParts lists the same for the statement that has the given span.
func treeParts(tree *Tree, span syntax.Span) []part {
	var parts []part
	inHeader := false
	tree.Walk(span, func(n Node) bool {
		if n.Depth == 1 && n.Span != span {
			return false
		}
		switch n.Kind {
		case "for_statement":
			inHeader = true
			return true
		case "source_file", "query", "comment", "field", "path":
			return true
		case "range_sum":
			n.Kind = "range_test"
		}
		if !n.Named || inHeader && n.Kind == "identifier" {
			return false
		}
		inHeader = n.Kind == "range"
		parts = append(parts, part{n.Kind, n.Span})
		return !slices.Contains([]string{"test", "assignment", "range_test", "range"}, n.Kind)
	})
	return parts
}

// compareReaders checks each sound statement, and returns how many there are. It
// leaves out those indented under a broken one, whose end each reader must guess.
func compareReaders(t interface{ Fatalf(string, ...any) }, text string) (sound int) {
	tree := Parse(text)
	defer tree.Close()
	guessing := false
	for _, stmt := range syntax.Parse(text).Stmts {
		if guessing = stmt.Broken || guessing && !strings.ContainsAny(text[stmt.Offset-1:stmt.Offset], "\r\n"); guessing {
			continue
		}
		sound++
		if got, want := treeParts(tree, stmt.Span()), goParts(stmt); !slices.Equal(got, want) {
			t.Fatalf("in %.500q, statement %.500q:\ntree-sitter %.1000s\n         Go %.1000s",
				text, stmt.Span().In(text), fmt.Sprint(got), fmt.Sprint(want))
		}
	}
	return sound
}

// A writer makes up a program with every spelling and layout.
type writer struct {
	*rapid.T
	strings.Builder
}

func (w *writer) pick(choices ...string) { w.WriteString(rapid.SampledFrom(choices).Draw(w.T, "text")) }
func (w *writer) upTo(n int) int         { return rapid.IntRange(0, n).Draw(w.T, "choice") }
func (w *writer) gap()                   { w.pick(" ", " ", "\u00a0", "\n\t", " -- c\r\n\n−− d\n  ") }
func (w *writer) name() {
	w.pick("a", "in", "do", "checked", "δx", "h₁", "A′", "b'", "𝒻_2", "xored")
}

// token writes one of the kinds between two gaps.
func (w *writer) token(kinds ...syntax.TokenKind) {
	kind := kinds[w.upTo(len(kinds)-1)]
	spelling := rapid.SampledFrom(kind.Spelling().All()).Draw(w.T, "spelling")
	if (kind.IsInfix() || kind == syntax.TokRParen) && !syntax.IsFieldName(spelling) && w.upTo(4) == 0 {
		w.WriteString("\n")
	} else {
		w.gap()
	}
	w.WriteString(spelling)
	w.gap()
}

func (w *writer) value() {
	if w.upTo(1) == 0 {
		w.name()
	} else {
		w.pick("0", "12", "-3", "−4")
	}
}

func (w *writer) bounds() {
	w.value()
	w.token(syntax.TokDotDot)
	w.value()
}

func (w *writer) expression(depth int) {
	switch w.upTo(3 + 7*min(depth, 1)) {
	case 0:
		w.name()
	case 1:
		w.token(syntax.TokDrop, syntax.TokSkip, syntax.TokDup)
	case 2:
		w.pick("@f", "@in", "@check", "@é₁")
		w.token(syntax.TokEquals, syntax.TokNotEquals, syntax.TokAssign)
		w.value()
	case 3:
		w.pick("@f ∈ ", "@f in ", "rangesum @f ")
		w.bounds()
	case 4:
		w.pick("¬", "! ", "~", "forward ", "backward ", "exists @f ", "forall @g ")
		w.expression(depth - 1)
	case 5:
		w.expression(depth - 1)
		w.token(syntax.TokStar, syntax.TokQuestion)
	case 6:
		w.token(syntax.TokLParen)
		w.expression(depth - 1)
		w.token(syntax.TokRParen)
	default:
		w.expression(depth - 1)
		w.token(syntax.TokUnion, syntax.TokSeq, syntax.TokIntersect, syntax.TokDifference, syntax.TokXor)
		w.expression(depth - 1)
	}
}

func (w *writer) statement() (loops int) {
	for loops = 0; w.upTo(4) == 4; loops++ {
		w.WriteString("for i")
		w.token(syntax.TokIn, syntax.TokEquals)
		w.bounds()
		w.WriteString(" do")
		w.gap()
	}
	switch w.upTo(3) {
	case 0:
		w.name()
		w.token(syntax.TokEquals)
	case 1:
		w.WriteString("check ")
		w.expression(3)
		w.token(syntax.TokEquivalent, syntax.TokInequivalent, syntax.TokIncluded)
	case 2:
		w.pick("print ", "forward ", "backward ", `graphviz "out" `, `graphviz "out” `)
	case 3:
		w.pick(`import "a -- b.nkpl"`, "import “é.nkpl”")
		return loops
	}
	w.expression(5)
	return loops
}

func TestReadersAgreeOnGeneratedPrograms(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		w := writer{T: t}
		w.pick("", "\ufeff", "  ", "-- c\n")
		const statements = 6
		for range statements {
			if w.statement() > 0 {
				w.WriteString("\n")
			} else {
				w.pick("\n", "\r\n", "\r", " -- c\n\n", "\n  ")
			}
		}
		if sound := compareReaders(t, w.String()); sound != statements {
			t.Fatalf("%q has %d sound statements, want %d", w.String(), sound, statements)
		}
	})
}

// No text above a statement in column 1 can change how that statement is read.
func TestReadersAgreeAfterBrokenText(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		w := writer{T: t}
		w.WriteString(soup(30).Draw(t, "broken") + "\n")
		start := uint32(w.Len())
		w.statement()
		tree := Parse(w.String())
		defer tree.Close()
		stmts := syntax.Parse(w.String()).Stmts
		last := stmts[len(stmts)-1]
		if got := treeParts(tree, last.Span()); last.Offset != start || !slices.Equal(got, goParts(last)) {
			t.Fatalf("%q:\ntree-sitter %v\n         Go %v", w.String(), got, goParts(last))
		}
	})
}

func TestReadersAgreeOnCorpus(t *testing.T) {
	sound := 0
	err := filepath.WalkDir(testenv.Corpus(t), func(path string, _ fs.DirEntry, err error) error {
		if err != nil || filepath.Ext(path) != ".nkpl" {
			return err
		}
		data, err := os.ReadFile(path)
		if err == nil && len(data) <= MaxSize {
			sound += compareReaders(t, string(data))
		}
		return err
	})
	if err != nil || sound == 0 {
		t.Fatalf("compared %d statements: %v", sound, err)
	}
}

// The readers agree on each sound statement, whatever edits have left around it.
func TestReadersAgreeAfterEdits(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		w := writer{T: t}
		for range 4 {
			w.statement()
			w.WriteString("\n")
		}
		text := w.String()
		for range 8 {
			start := rapid.IntRange(0, len(text)).Draw(t, "start")
			end := min(len(text), start+rapid.IntRange(0, 6).Draw(t, "length"))
			text = text[:start] + soup(3).Draw(t, "insertion") + text[end:]
			compareReaders(t, text)
		}
	})
}
