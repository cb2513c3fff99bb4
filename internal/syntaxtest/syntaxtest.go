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
	"nkpl/syntax/value"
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
	kindNames     = [...]string{"unknown", "bind", "check", "import", "print", "graphviz", "declare"}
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
	if s.Kind == syntax.Declare {
		d.declaration(s.Declaration)
	}
	if s.Broken {
		d.WriteString(" !" + s.Diagnostics[0].Code)
		return
	}
	if s.Kind != syntax.Import && s.Kind != syntax.Declare {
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
	case syntax.Rewrite:
		d.WriteString("(rewrite @" + d.stmt.Fields[node.Field()] + " " + d.value(node.Value()) + ")")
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
	return d.valueNode(v.Root())
}

var valueOperators = map[syntax.ValueOp]string{
	syntax.ValueAdd: "+", syntax.ValueSubtract: "-", syntax.ValueMultiply: "*", syntax.ValueRange: "..", syntax.ValueSlash: "/",
}

// valueNode writes a value as NKPL does, but with each operation of arithmetic in brackets.
func (d *describer) valueNode(root int) string {
	var operands []string
	for _, operand := range d.stmt.ValueOperands(root) {
		operands = append(operands, d.valueNode(operand))
	}
	switch node := d.stmt.ValueNodes[root]; node.Op {
	case syntax.ValueName:
		return d.stmt.Names[node.Index].Text
	case syntax.ValueNumber:
		return fmt.Sprint(d.stmt.Numbers[node.Index])
	case syntax.ValueLiteral:
		return d.stmt.Literals[node.Index].String()
	case syntax.ValueNamePrefix:
		return value.Item{Form: value.NamePrefix, First: d.stmt.Literals[node.Index]}.String()
	case syntax.ValueParen:
		return "(" + operands[0] + ")"
	case syntax.ValueAdd, syntax.ValueSubtract, syntax.ValueMultiply:
		return "[" + strings.Join(operands, " "+valueOperators[node.Op]+" ") + "]"
	case syntax.ValueRange, syntax.ValueSlash:
		return strings.Join(operands, valueOperators[node.Op])
	case syntax.ValueSet:
		return "{" + strings.Join(operands, ", ") + "}"
	default:
		panic(fmt.Sprintf("syntaxtest: unknown form of value %d", node.Op))
	}
}

func (d *describer) bounds(b syntax.Bounds) string { return d.value(b.Low) + ".." + d.value(b.High) }

// declaration writes the fields and the type, as far as they could be read.
func (d *describer) declaration(declared *syntax.Declaration) {
	for _, field := range declared.Fields {
		d.WriteString(" @" + field.Text)
	}
	var members []string
	for _, member := range declared.Members {
		members = append(members, member.Text)
	}
	switch {
	case len(members) > 0:
		d.WriteString(" {" + strings.Join(members, ", ") + "}")
	case d.stmt.Broken:
	case declared.Class == value.IntegerRange:
		d.WriteString(" " + d.bounds(declared.Bounds))
	default:
		d.WriteString(" " + value.Type{Class: declared.Class}.String())
	}
}
