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
	"nkpl/syntax/value"
)

// A part is a statement, a loop, an expression or a value, as either reader sees it.
type part struct {
	kind string
	syntax.Span
}

var (
	statementKinds = map[syntax.StmtKind]string{
		syntax.Bind: "binding", syntax.Check: "check_statement", syntax.Import: "import_statement",
		syntax.Print: "print_statement", syntax.Graphviz: "graphviz_statement", syntax.Declare: "declaration",
	}
	expressionKinds = map[syntax.Op]string{
		syntax.Drop: "drop", syntax.Skip: "skip", syntax.Dup: "dup", syntax.Test: "test", syntax.TestNot: "test",
		syntax.Assign: "assignment", syntax.InRange: "range_test", syntax.Name: "identifier", syntax.Rewrite: "rewrite",
		syntax.Paren: "parenthesized", syntax.Not: "negation", syntax.Star: "star",
		syntax.Forward: "packet_set", syntax.Backward: "packet_set", syntax.Exists: "quantifier", syntax.Forall: "quantifier",
		syntax.Union: "union", syntax.Seq: "sequence",
		syntax.Intersect: "set_operation", syntax.Difference: "set_operation", syntax.Xor: "set_operation",
	}
	valueKinds = map[syntax.ValueOp]string{
		syntax.ValueName: "identifier", syntax.ValueNumber: "number", syntax.ValueLiteral: "literal", syntax.ValueNamePrefix: "literal",
		syntax.ValueParen: "arithmetic", syntax.ValueAdd: "sum", syntax.ValueSubtract: "sum", syntax.ValueMultiply: "product",
		syntax.ValueRange: "range", syntax.ValueSlash: "prefix", syntax.ValueSet: "set",
	}
)

// goParts lists the parts of a sound statement, parents first.
func goParts(stmt syntax.Placed) []part {
	var parts []part
	// Tree-sitter has one node for a run of mixed ∩, ∖ and ⊕, and likewise in arithmetic.
	add := func(kind string, span syntax.Span, parent part) part {
		p := part{kind, span.Shift(stmt.Offset)}
		if kind != parent.kind || p.Start != parent.Start || !slices.Contains([]string{"set_operation", "sum", "product"}, kind) {
			parts = append(parts, p)
		}
		return p
	}
	var addValue func(root int, parent part)
	addValue = func(root int, parent part) {
		node := stmt.ValueNodes[root]
		p := add(valueKinds[node.Op], node.Span, parent)
		for _, operand := range stmt.ValueOperands(root) {
			addValue(operand, p)
		}
	}
	addAtom := func(v syntax.Value, span syntax.Span) {
		switch {
		case v.IsCompound():
			addValue(v.Root(), part{})
		case v.IsName():
			add("identifier", span, part{})
		default:
			add("number", span, part{})
		}
	}
	addBounds := func(b syntax.Bounds) {
		add("range", syntax.Span{Start: b.LowSpan.Start, End: b.HighSpan.End}, part{})
		addAtom(b.Low, b.LowSpan)
		addAtom(b.High, b.HighSpan)
	}
	var addNode func(id syntax.NodeID, parent part)
	addNode = func(id syntax.NodeID, parent part) {
		node := stmt.Nodes[id]
		if node.Op() == syntax.Number {
			addAtom(node.Value(), node.Span)
			return
		}
		if !slices.Contains(stmt.ListedQuantifiers, id) {
			parent = add(expressionKinds[node.Op()], node.Span, parent)
		}
		if hasValues(parent.kind) && node.Value().IsCompound() {
			addValue(node.Value().Root(), part{})
		}
		for _, operand := range stmt.Operands(id) {
			addNode(operand, parent)
		}
	}

	for _, loop := range stmt.Loops {
		add("identifier", loop.VarSpan, part{})
		addBounds(loop.Bounds)
	}
	add(statementKinds[stmt.Kind], syntax.Span{Start: stmt.Body, End: stmt.Len}, part{})
	if stmt.Kind == syntax.Bind {
		add("identifier", stmt.NameSpan, part{})
	}
	switch d := stmt.Declaration; {
	case stmt.Kind == syntax.Import:
	case d == nil:
		addNode(stmt.Left, part{})
	case d.Class == value.IntegerRange:
		addBounds(d.Bounds)
	case d.Class == value.Enumeration:
		add("enumeration", d.TypeSpan, part{})
		for _, member := range d.Members {
			add("identifier", member.Span, part{})
		}
	default:
		add("type_name", d.TypeSpan, part{})
	}
	if stmt.Kind == syntax.Check {
		addNode(stmt.Right, part{})
	}
	return parts
}

func hasValues(kind string) bool {
	return slices.Contains([]string{"test", "assignment", "range_test", "rewrite"}, kind)
}

// treeParts lists the same for the statement that has the given span.
func treeParts(tree *Tree, span syntax.Span) []part {
	var parts []part
	var parents []string
	tree.Walk(span, func(n Node) bool {
		if !n.Named || n.Depth == 1 && n.Span != span {
			return false
		}
		switch n.Kind {
		case "range_sum":
			n.Kind = "range_test"
		case "address", "string":
			n.Kind = "literal"
		}
		parents = append(parents[:n.Depth], n.Kind)
		switch n.Kind {
		case "source_file", "for_statement", "query", "comment", "field", "path":
			return true
		case "identifier", "number":
			if hasValues(parents[n.Depth-1]) { // The Go parser keeps no span for these.
				return false
			}
		}
		parts = append(parts, part{n.Kind, n.Span})
		return true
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
