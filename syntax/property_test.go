package syntax_test

import (
	"reflect"
	"slices"
	"strings"
	"testing"
	"unicode"
	"unicode/utf8"

	"pgregory.net/rapid"

	"nkpl/internal/syntaxtest"
	"nkpl/syntax"
)

type failer interface{ Fatalf(string, ...any) }

// checkInvariants tests what the package promises of any parse.
func checkInvariants(t failer, file *syntax.File) {
	var covered uint32
	onlyCommentsUpTo := func(end uint32) {
		for token := range syntax.Tokens(file.Text, covered) {
			if token.Start >= end {
				break
			} else if token.Kind != syntax.TokComment {
				t.Fatalf("%q: the token at %d is in no statement", file.Text, token.Start)
			}
		}
	}
	for _, s := range file.Stmts {
		if s.Offset < covered || s.Len == 0 || s.Body > s.Len {
			t.Fatalf("%q: the statement at %d is out of place", file.Text, s.Offset)
		}
		onlyCommentsUpTo(s.Offset)
		covered = s.Span().End
		if s.Broken && (len(s.Diagnostics) != 1 || len(s.Nodes) != 0) || s.Kind == syntax.Unknown && !s.Broken || s.Broken != (s.Doubts != nil) {
			t.Fatalf("%q: a broken statement has one error and no nodes", file.Text)
		}
		for _, d := range s.Diagnostics {
			checkDiagnostic(t, s.Span().In(file.Text), d)
		}
		checkValueNodes(t, s.Stmt, s.Span().In(file.Text))
		for id := range syntax.NodeID(len(s.Nodes)) {
			node, operands := s.Nodes[id], s.Operands(id)
			at := node.Start
			for _, operand := range operands {
				if s.Nodes[operand].Start < at {
					t.Fatalf("%q: operands overlap", file.Text)
				}
				at = s.Nodes[operand].End
			}
			if len(operands) != node.Arity() || at > node.End || node.End > s.Len {
				t.Fatalf("%q: node %d does not hold its operands", file.Text, id)
			}
		}
	}
	onlyCommentsUpTo(uint32(len(file.Text)))
}

// checkValueNodes tests that a value's span holds those of its operands, and that only
// brackets reach beyond them.
func checkValueNodes(t failer, s *syntax.Stmt, text string) {
	for root, node := range s.ValueNodes {
		operands, at := s.ValueOperands(root), node.Start
		for _, operand := range operands {
			if s.ValueNodes[operand].Start < at {
				t.Fatalf("%q: the operands of value %d overlap", text, root)
			}
			at = s.ValueNodes[operand].End
		}
		isInfix := node.Op > syntax.ValueParen && node.Op < syntax.ValueSet
		if at > node.End || node.End > s.Len || isInfix && (at != node.End || s.ValueNodes[operands[0]].Start != node.Start) {
			t.Fatalf("%q: value %d has the span %v", text, root, node.Span)
		}
	}
}

func checkDiagnostic(t failer, stmt string, d syntax.Diagnostic) {
	spans := []syntax.Span{d.Span}
	for _, note := range d.Notes {
		spans = append(spans, note.Span)
	}
	for _, fix := range d.Fixes {
		for _, edit := range fix.Edits {
			spans = append(spans, edit.Span)
		}
	}
	if slices.ContainsFunc(spans, func(s syntax.Span) bool { return s.Start > s.End || int(s.End) > len(stmt) }) || d.Span.Start == d.Span.End {
		t.Fatalf("%q: bad spans in %+v", stmt, d)
	}
	if d.Code == "" || !utf8.ValidString(d.Message) || strings.ContainsFunc(d.Message, unicode.IsControl) || len(d.Message) > 500 {
		t.Fatalf("%q: bad message in %+v", stmt, d)
	}
}

func checkReparse(t failer, old *syntax.File, text string) *syntax.File {
	got, want := syntax.Reparse(old, text), syntax.Parse(text)
	if len(got.Stmts)+len(want.Stmts) > 0 && !reflect.DeepEqual(got, want) {
		t.Fatalf("from %q to %q: got\n%swant\n%s", old.Text, text, syntaxtest.Describe(got), syntaxtest.Describe(want))
	}
	checkInvariants(t, got)
	return got
}

func TestGeneratedProgramsParse(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		file := syntax.Parse(syntaxtest.Program().Draw(t, "text"))
		checkInvariants(t, file)
		if described := syntaxtest.Describe(file); strings.Contains(described, "!") {
			t.Fatal(described)
		}
	})
}

func TestReparseEqualsParse(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		file := syntax.Parse(syntaxtest.Program().Draw(t, "text"))
		for range 60 {
			edited := checkReparse(t, file, syntaxtest.Edit(t, file.Text))
			checkReparse(t, edited, file.Text)
			file = edited
		}
	})
}

func TestReparseKeepsUntouchedStatements(t *testing.T) {
	const text = "a = 1\nb = 2 -- two\nc = 3\n  d = 4\n  e = 5\ncheck a ≡ b\n"
	for _, c := range []struct{ old, new, fresh string }{
		{"c = 3", "c = 33", "c = 33"},
		{"two", "deux", ""},
		{"a = 1", "-- top\na = 1", ""},
		{"d = 4", "d = (4", "d = (4"},
		{"e = 5", "e = 6", "e = 6"},
		{"check", "check b ≡ b\ncheck", "check b ≡ b"},
		{"b = 2 -- two\n", "", ""},
		{"c = 3", "∪ c", "b = 2 -- two\n∪ c"},
	} {
		old := syntax.Parse(text)
		file := checkReparse(t, old, strings.Replace(text, c.old, c.new, 1))
		fresh := ""
		for _, s := range file.Stmts {
			if !slices.ContainsFunc(old.Stmts, func(o syntax.Placed) bool { return o.Stmt == s.Stmt }) {
				fresh += s.Span().In(file.Text)
			}
		}
		if fresh != c.fresh {
			t.Errorf("%q to %q: made %q anew, want %q", c.old, c.new, fresh, c.fresh)
		}
	}
}

func TestPrecedenceFixThatKeepsTheMeaningDoes(t *testing.T) {
	withoutParens := func(s syntax.Placed) (shape []uint64) {
		for _, node := range s.Nodes {
			if node.Op() != syntax.Paren {
				shape = append(shape, uint64(node.Op())<<32|uint64(node.Arity()))
			}
		}
		return shape
	}
	rapid.Check(t, func(t *rapid.T) {
		file := syntax.Parse(syntaxtest.Program().Draw(t, "text"))
		for _, s := range file.Stmts {
			for _, d := range s.Diagnostics {
				for i, fix := range d.Fixes {
					fixed := syntax.Parse(syntax.Apply(s.Span().In(file.Text), fix.Edits)).Stmts[0]
					same := slices.Equal(withoutParens(fixed), withoutParens(s))
					if fixed.Broken || len(fixed.Diagnostics) != len(s.Diagnostics)-1 || same != (i == 0) {
						t.Fatalf("%q goes wrong: %+v", fix.Title, fixed.Diagnostics)
					}
				}
			}
		}
	})
}

func seedTexts(f *testing.F) (texts []string) {
	for _, c := range append(readCases(f, "trees.txt"), readCases(f, "diagnostics.txt")...) {
		texts = append(texts, unmark.Replace(c.program))
	}
	return texts
}

func FuzzParse(f *testing.F) {
	for _, text := range seedTexts(f) {
		f.Add(text)
	}
	f.Add("x = @a=1 ∪ @a=b?⋅@c←-1 ∪ @a != b ; @c := 2\n  + @a=b?⋅@c←-1 ∪ @a=1")
	f.Fuzz(func(t *testing.T, text string) {
		checkInvariants(t, syntax.Parse(text))
		checkParts(t, text, 1+len(text)%7)
		checkFastUnions(t, text)
	})
}

func FuzzReparse(f *testing.F) {
	for i, text := range seedTexts(f) {
		f.Add(text, uint(i), uint(i%3), "\n ")
	}
	f.Fuzz(func(t *testing.T, text string, at, length uint, inserted string) {
		at %= uint(len(text)) + 1
		length %= uint(len(text)) - at + 1
		edited := checkReparse(t, syntax.Parse(text), text[:at]+inserted+text[at+length:])
		checkReparse(t, edited, text)
	})
}
