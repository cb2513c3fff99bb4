// Package syntaxtest makes NKPL texts for tests, and describes their trees.
package syntaxtest

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"nkpl/internal/testenv"
	"nkpl/syntax"
)

// EachCorpusFile runs a subtest for each program in the corpus. The path is
// relative to the corpus, with slashes.
func EachCorpusFile(t *testing.T, test func(t *testing.T, path, text string)) {
	corpus, files := os.DirFS(testenv.Corpus(t)), 0
	err := fs.WalkDir(corpus, ".", func(path string, _ fs.DirEntry, err error) error {
		if err != nil || filepath.Ext(path) != ".nkpl" {
			return err
		}
		files++
		t.Run(path, func(t *testing.T) {
			data, err := fs.ReadFile(corpus, path)
			if err != nil {
				t.Fatal(err)
			}
			text, err := syntax.Decode(data)
			if err != nil {
				t.Fatal(err)
			}
			test(t, path, text)
		})
		return nil
	})
	if err != nil || files == 0 {
		t.Fatalf("found %d programs: %v", files, err)
	}
}

// Describe writes a file's statements one a line, with no positions or spellings
// and with each operator before its operands.
func Describe(file *syntax.File) string {
	var d describer
	for _, s := range file.Stmts {
		d.stmt = s.Stmt
		d.statement()
		d.WriteByte('\n')
	}
	return d.String()
}

type describer struct {
	strings.Builder
	stmt *syntax.Stmt
}

var (
	kindNames     = [...]string{"unknown", "bind", "check", "import", "print", "graphviz"}
	relationNames = [...]string{"≡", "≢", "⊑"}
	opNames       = map[syntax.Op]string{
		syntax.Drop: "drop", syntax.Skip: "skip", syntax.Dup: "dup",
		syntax.Test: "=", syntax.TestNot: "≠", syntax.Assign: "←", syntax.InRange: "∈",
		syntax.Paren: "paren", syntax.Not: "not", syntax.Star: "star",
		syntax.Forward: "forward", syntax.Backward: "backward", syntax.Exists: "exists", syntax.Forall: "forall",
		syntax.Union: "union", syntax.Seq: "seq",
		syntax.Intersect: "intersect", syntax.Difference: "difference", syntax.Xor: "xor",
	}
)

func (d *describer) statement() {
	s := d.stmt
	for _, loop := range s.Loops {
		d.WriteString("for " + loop.Var + " ")
		if !s.Broken {
			d.WriteString(d.bounds(loop.Bounds) + " ")
		}
	}
	d.WriteString(kindNames[s.Kind])
	if s.Name != "" {
		d.WriteString(" " + s.Name)
	}
	if s.Broken {
		d.WriteString(" !" + s.Diagnostics[0].Code)
		return
	}
	if s.Kind != syntax.Import {
		d.expr(s.Left)
	}
	if s.Kind == syntax.Check {
		d.WriteString(" " + relationNames[s.Relation])
		d.expr(s.Right)
	}
}

func (d *describer) expr(id syntax.NodeID) {
	d.WriteByte(' ')
	node := d.stmt.Nodes[id]
	name := opNames[node.Op()]
	switch node.Op() {
	case syntax.Drop, syntax.Skip, syntax.Dup:
		d.WriteString(name)
	case syntax.Name, syntax.Number:
		d.WriteString(d.value(node.Value()))
	case syntax.Test, syntax.TestNot, syntax.Assign, syntax.InRange:
		d.WriteString("@" + d.stmt.Fields[node.Field()] + name + d.value(node.Value()))
	case syntax.Exists, syntax.Forall:
		d.operation(name+" @"+d.stmt.Fields[node.Field()], id)
	case syntax.Paren, syntax.Not, syntax.Star, syntax.Forward, syntax.Backward,
		syntax.Union, syntax.Seq, syntax.Intersect, syntax.Difference, syntax.Xor:
		d.operation(name, id)
	default:
		panic(fmt.Sprintf("syntaxtest: unknown operator %d", node.Op()))
	}
}

// operation writes an operator and the operands of id, in parentheses.
func (d *describer) operation(operator string, id syntax.NodeID) {
	d.WriteString("(" + operator)
	for _, operand := range d.stmt.Operands(id) {
		d.expr(operand)
	}
	d.WriteByte(')')
}

func (d *describer) value(v syntax.Value) string {
	if v.IsName() {
		return d.stmt.Names[v].Text
	}
	if v.IsNumber() {
		return fmt.Sprint(d.stmt.Numbers[v.Number()])
	}
	var ends []string
	for _, leaf := range d.stmt.ValueSubtree(v.Root())[:2] {
		if leaf.Op == syntax.ValueName {
			ends = append(ends, d.value(syntax.Value(leaf.Index)))
		} else {
			ends = append(ends, d.value(^syntax.Value(leaf.Index)))
		}
	}
	return strings.Join(ends, "..")
}

func (d *describer) bounds(b syntax.Bounds) string { return d.value(b.Low) + ".." + d.value(b.High) }
