package concrete_test

import (
	"go/constant"
	"go/types"
	"math"
	"regexp"
	"slices"
	"strings"
	"testing"

	"golang.org/x/tools/go/packages"
	"pgregory.net/rapid"

	"nkpl/internal/concrete"
	"nkpl/internal/testenv"
	"nkpl/syntax"
)

func TestMain(m *testing.M) { testenv.Main(m) }

var everything = concrete.Grammar{Fields: 2, Values: []int64{0, 1, 2}, Depth: 3, Assignments: true, Dups: true, Booleans: true, Sets: true}

// constantsOf returns the exported constants of one of syntax's enumerations, by name.
func constantsOf[T ~uint8](t *testing.T, scope *types.Scope, typeName string) map[string]T {
	constants := map[string]T{}
	for _, name := range scope.Names() {
		if c, ok := scope.Lookup(name).(*types.Const); ok && c.Exported() && c.Type() == scope.Lookup(typeName).Type() {
			value, _ := constant.Uint64Val(c.Val())
			constants[name] = T(value)
		}
	}
	if len(constants) == 0 {
		t.Fatalf("syntax has no constant of the type %s", typeName)
	}
	return constants
}

// The lists come from the parser's source, so a new construct fails this test until
// it is drawn. Tokens count too, because `?` and `rangesum` have no form of their own.
func TestEveryConstructIsDrawn(t *testing.T) {
	forms, valueForms, tokens := map[syntax.Op]bool{}, map[syntax.ValueOp]bool{}, map[syntax.TokenKind]bool{}
	note := func(t *rapid.T, text string) {
		for _, stmt := range syntax.Parse(text).Stmts {
			if len(stmt.Diagnostics) > 0 {
				t.Fatalf("%s has the problems %v", text, stmt.Diagnostics)
			}
			for _, node := range stmt.Nodes {
				forms[node.Op()] = true
			}
			for _, node := range stmt.ValueNodes {
				valueForms[node.Op] = true
			}
		}
		for token := syntax.NextToken(text, 0); token.Kind != syntax.TokEnd; token = syntax.NextToken(text, token.End) {
			tokens[token.Kind] = true
		}
	}
	rapid.Check(t, func(t *rapid.T) {
		for range 10 {
			script := concrete.NewScript(t)
			last := "p = " + script.Write(everything.Generator().Draw(t, "expression"))
			note(t, script.Definitions()+last)
		}
		note(t, concrete.DrawCheck(t).Write(t))
	})

	loaded, err := packages.Load(&packages.Config{Mode: packages.NeedTypes}, "nkpl/syntax")
	if err != nil || packages.PrintErrors(loaded) > 0 {
		t.Fatalf("cannot load syntax: %v", err)
	}
	scope := loaded[0].Types.Scope()
	for name, op := range constantsOf[syntax.Op](t, scope, "Op") {
		if !forms[op] {
			t.Errorf("the form %s is never drawn", name)
		}
	}
	for name, op := range constantsOf[syntax.ValueOp](t, scope, "ValueOp") {
		if !valueForms[op] {
			t.Errorf("the form %s is never drawn", name)
		}
	}
	startsStatement := []syntax.TokenKind{syntax.TokCheck, syntax.TokImport, syntax.TokPrint, syntax.TokGraphviz, syntax.TokFor}
	for name, kind := range constantsOf[syntax.TokenKind](t, scope, "TokenKind") {
		if !tokens[kind] && len(kind.Spelling().All()) > 0 && !kind.IsRelation() && !slices.Contains(startsStatement, kind) {
			t.Errorf("the token %s is never drawn", name)
		}
	}
}

// Types and the meanings of values have no constants in the parser, so this looks at the text.
func TestEveryTypeAndEdgeIsDrawn(t *testing.T) {
	var texts strings.Builder
	rapid.Check(t, func(t *rapid.T) {
		for range 10 {
			texts.WriteString(concrete.DrawCheck(t).Write(t))
		}
	})
	const address, mac = `\d+\.\d+\.\d+\.\d+`, `(\w\w:){5}\w\w`
	for _, pattern := range []string{
		`: ipv4\n`, `: ipv6\n`, `: ip\n`, `: mac\n`, `: interface\n`, `: 0\.\.16\n`, `: -3\.\.3\n`, `: 5\.\.5\n`, `: -9223372036854775808\.\.9223372036854775807\n`,
		`field @., @. :`, `: \{.*shared.*\}\nfield @. : \{.*shared`, `=m\d_\d`, `=shared`, `^n\d = @.=0\.0\.0\.0\nn\d = @.=::\n`,
		address + `/\d[)⋅ ]`, address + `/` + address, address + `\.\.` + address, `ffff/1\d\d`, mac + `/\d+[)⋅ ]`, mac + `/` + mac, `=\d+/\d`, `0x\w`, `-0x`,
		`"eth\*"`, `"fourteen_bytes~"`, `""`, `\\xff`, `\\\*`, `\{\}`, `\{\{`, `, \}`, `←\{.*,`, `←\d+\.\.`, `←` + address + `/`, `←".*\*"`,
		`rewrite\(@., ` + address + `/2\)`, `rewrite\(@., ` + address + `/[12]\d\)`, `rewrite\(@., \d+/`, `rewrite\(@., \{`,
		`\(` + address + ` \+ `, `\+ ` + address + `\)`, `exists @., @.`, `forall @., @.`, `\.\.9223372036854775807[)⋅ ]`,
	} {
		if !regexp.MustCompile("(?m)" + pattern).MatchString(texts.String()) {
			t.Errorf("no program matches %s", pattern)
		}
	}
}

func TestEveryGrammarDrawsRangesOfEachSize(t *testing.T) {
	sizes := map[int64]bool{}
	rapid.Check(t, func(t *rapid.T) {
		for _, e := range rapid.SliceOfN(concrete.Grammar{Fields: 1, Values: everything.Values}.Generator(), 10, 10).Draw(t, "atoms") {
			if e.Op == syntax.InRange {
				sizes[max(0, e.High-e.Value+1)] = true
			}
		}
	})
	if len(sizes) != len(everything.Values)+1 {
		t.Errorf("ranges have only the sizes %v", sizes)
	}
}

func TestTheMachineRunsRanges(t *testing.T) {
	for bounds, want := range map[[2]int64][]int64{
		{-1, 1}:                            {0, 1, -1},
		{3, 3}:                             {3},
		{1, 0}:                             nil,
		{math.MaxInt64, math.MinInt64}:     nil,
		{math.MaxInt64 - 1, math.MaxInt64}: {math.MaxInt64 - 1, math.MaxInt64},
	} {
		e := &concrete.Expr{Op: syntax.InRange, Value: bounds[0], High: bounds[1]}
		m := concrete.New(1, e)
		var got []int64
		for _, packet := range m.Packets() {
			if m.Outputs(e, packet)[packet] {
				got = append(got, packet.Get(0))
			}
		}
		if !slices.Equal(got, want) {
			t.Errorf("%v passes %v, want %v", e, got, want)
		}
	}
}
