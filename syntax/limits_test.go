package syntax_test

import (
	"fmt"
	"strings"
	"testing"

	"nkpl/internal/syntaxtest"
	"nkpl/syntax"
)

func TestDepthLimit(t *testing.T) {
	// Each makes a statement of depth n+1.
	for name, nest := range map[string]func(n int) string{
		"parentheses":   func(n int) string { return "x = " + strings.Repeat("(", n) + "a" + strings.Repeat(")", n) },
		"negations":     func(n int) string { return "x = " + strings.Repeat("¬", n) + "a" },
		"quantifiers":   func(n int) string { return "x = " + strings.Repeat("exists @f ", n) + "a" },
		"listed fields": func(n int) string { return "x = exists @f" + strings.Repeat(", @f", n-1) + " a" },
		"braces":        func(n int) string { return "x = " + strings.Repeat("{", n) + "1" + strings.Repeat("}", n) },
		"arithmetic":    func(n int) string { return "x = " + strings.Repeat("(", n) + "1" + strings.Repeat(")", n) },
		"sums":          func(n int) string { return "x = (1" + strings.Repeat("-1", n-1) + ")" },
		"products":      func(n int) string { return "x = (1" + strings.Repeat("*a", n-1) + ")" },
		"stars":         func(n int) string { return "x = a" + strings.Repeat("⋆?", n) },
		"set ops":       func(n int) string { return "x = a" + strings.Repeat("∩a-a", n/2) + strings.Repeat("^a", n%2) },
		"a table": func(n int) string {
			return "x = " + strings.Repeat("(", n-2) + strings.Repeat("@a=1⋅@b=2 ∪ ", 50) + "a" + strings.Repeat(")", n-2)
		},
		"loops": func(n int) string { return strings.Repeat("for i=0..0 do ", n) + "x = a" },
		"all at once": func(n int) string {
			return strings.Repeat("for i=0..0 do ", 1000) + "x = " + strings.Repeat("(a∪", 1000) + "a" +
				strings.Repeat(")", 1000) + strings.Repeat("⋆", n-3000)
		},
	} {
		if s := syntax.Parse(nest(syntax.MaxDepth - 1)).Stmts[0]; s.Broken {
			t.Errorf("%s at the limit: %s", name, s.Diagnostics[0].Message)
		}
		for _, n := range []int{syntax.MaxDepth, 3 * syntax.MaxDepth} {
			got := syntaxtest.Describe(syntax.Parse(nest(n) + "\ny = a"))
			if !strings.HasSuffix(got, "bind x !too-deep\nbind y a\n") {
				t.Errorf("%s, %d deep: got %s", name, n, got[max(0, len(got)-80):])
			}
		}
	}
}

func TestSizeLimits(t *testing.T) {
	var names strings.Builder
	for i := range syntax.MaxSymbols + 1 {
		fmt.Fprintf(&names, "+n%x", i)
	}
	for name, text := range map[string]func() string{
		"symbols":  func() string { return "x = ⊥" + names.String() },
		"a table":  func() string { return "x = ⊥" + strings.ReplaceAll(names.String(), "+", "+@f=") },
		"members":  func() string { return "field @f : {a" + strings.ReplaceAll(names.String(), "+", ",") + "}" },
		"values":   func() string { return "x = {" + strings.Repeat("1,", syntax.MaxValueNodes) + "}" },
		"operands": func() string { return "x = a" + strings.Repeat("+a", syntax.MaxOperands) },
		"nodes":    func() string { return "x = a" + strings.Repeat("+a***", syntax.MaxNodes/4) },
	} {
		if got := syntax.Parse(text()).Stmts[0]; !got.Broken || got.Diagnostics[0].Code != syntax.CodeStatementTooLarge {
			t.Errorf("too many %s: got %+v", name, got.Diagnostics)
		}
	}

	full := syntax.Parse(strings.Repeat("x=⊥\n", syntax.MaxStatements))
	if full.Refused != nil {
		t.Fatal(full.Refused.Message)
	}
	for _, text := range []string{"y=⊥\n" + full.Text, strings.Repeat(" ", syntax.MaxFileSize+1)} {
		file := syntax.Reparse(full, text)
		if file.Refused == nil || file.Refused.Code != syntax.CodeFileTooLarge || file.Stmts != nil {
			t.Fatalf("a text of %d bytes was not refused", len(text))
		}
		checkReparse(t, file, "x = a")
	}
}

func TestLargeStatementsWasteNoMemory(t *testing.T) {
	table := routingTable(200)
	nodes := len(syntax.Parse(table).Stmts[0].Nodes)
	if want := 2 + 200*(5+200*3); nodes != want {
		t.Errorf("got %d nodes, want %d", nodes, want)
	}
	if allocs := testing.AllocsPerRun(1, func() { syntax.Parse(table) }); allocs > 1000 {
		t.Errorf("%v allocations for %d nodes", allocs, nodes)
	}
	checks := allPairs(50)
	if allocs := testing.AllocsPerRun(1, func() { syntax.Parse(checks) }); allocs > 4*50*50 {
		t.Errorf("%v allocations for %d statements", allocs, 50*50)
	}
}

func TestAMillionPrefixesFit(t *testing.T) {
	const rules = 1_000_000
	s := syntax.Parse(prefixTable(rules)).Stmts[0]
	if s.Broken || len(s.Literals) != rules || len(s.ValueNodes) != 3*rules {
		t.Errorf("got %d literals, %d parts of values and %+v", len(s.Literals), len(s.ValueNodes), s.Diagnostics)
	}
}

func TestWarningsAreBounded(t *testing.T) {
	s := syntax.Parse("x = a" + strings.Repeat(" ∪ a⋅b∩c", 1000)).Stmts[0]
	if s.Broken || len(s.Diagnostics) != 100 {
		t.Errorf("got %d diagnostics", len(s.Diagnostics))
	}
	s = syntax.Parse("x = " + strings.Repeat("a⋅", 5000) + "b∩c").Stmts[0]
	if len(s.Diagnostics) != 1 || s.Diagnostics[0].Span != span(s.Len-4, s.Len-1) || s.Diagnostics[0].Fixes != nil {
		t.Errorf("got %+v", s.Diagnostics)
	}
}
