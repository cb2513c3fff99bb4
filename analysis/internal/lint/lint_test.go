package lint_test

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"nkpl/analysis/internal/compile"
	"nkpl/analysis/internal/core"
	"nkpl/analysis/internal/lint"
	"nkpl/analysis/internal/program"
	"nkpl/analysis/internal/program/programtest"
	"nkpl/analysis/source"
	"nkpl/engine"
	"nkpl/internal/concrete"
	"nkpl/internal/testenv"
	"nkpl/syntax"
)

func TestMain(m *testing.M) { testenv.Main(m) }

// build runs a text. Whatever it imports is the same library.
func build(t rapid.TB, text string) *program.Program {
	t.Helper()
	library := source.New("library", "/", syntax.Parse("spare = @q=1\nlate = @q=k ⋅ @q=1"))
	p, err := program.Build(context.Background(), source.New("root", "/", syntax.Parse(text)),
		func(string) (*source.Source, error) { return library, nil })
	if err != nil {
		t.Fatal(err)
	}
	return p
}

// expect checks that the problems with a code are at «these» places and no others.
func expect(t *testing.T, find func(*program.Program) []program.Problem, code string, cases ...string) {
	t.Helper()
	for _, want := range cases {
		text := strings.NewReplacer("«", "", "»", "").Replace(want)
		var marks []syntax.Edit
		for _, problem := range find(build(t, text)) {
			if problem.Code == code {
				start, end := problem.Span.Start, problem.Span.End
				marks = append(marks, syntax.Edit{Span: syntax.Span{Start: start, End: start}, Text: "«"}, syntax.Edit{Span: syntax.Span{Start: end, End: end}, Text: "»"})
			}
		}
		if got := syntax.Apply(text, marks); got != want {
			t.Errorf("got\n%s\nwant\n%s", got, want)
		}
	}
}

func TestNeverPasses(t *testing.T) {
	table := strings.Repeat("@sw=1 ⋅ @pt=2 ⋅ @sw←3 ⋅ @pt←4 ∪ ", 100)
	expect(t, lint.Warnings, lint.CodeNeverPasses,
		"p = «@sw=1 ⋅ @sw=2»",
		"p = @pt=0 ⋅ «@sw←1 ⋅ δ ⋅ @pt←3 ⋅ @sw=2» ⋅ δ",
		"p = «@sw=1 ⋅ @sw≠1» ∪ «@sw≠1 ⋅ @sw=1» ∪ «@sw ∈ 0..3 ⋅ @sw=4»",
		"p = @sw=1 ⋅ (@sw=1 ⋅ («@sw=1 ⋅ @sw=2»)) ⋅ δ",
		"p = «@sw=1 ⋅ (@pt←1 ∪ @pt←2)⋆ ⋅ (δ ⋅ @sw=2»)",
		"A = 1\nB = 2\natA = @sw=A\natB = @sw=B\np = «atA ⋅ atB»",
		"dead = «@sw=1 ⋅ @sw=2»\np = dead ⋅ δ",
		"p = "+table+"«@sw=1 ⋅ @sw=2»",
		"for i ∈ 1..3 do p = «@sw=0 ⋅ @sw=i»",
		"check «@sw=1 ⋅ @sw=2» ≢ ⊥",
		"check «@sw=1 ⋅ @sw=2» ≡ @pt=1",
		"net = δ\ncheck «@sw=1 ⋅ @sw=2» ⋅ net ≡ ⊥",
		"p = «@dst ∈ 10.0.0.0/8 ⋅ @dst ∈ {11.0.0.0/8, 9.0.0.1}» ∪ «@dst ∉ 10.0.0.0/8 ⋅ @dst ∈ 10.1.0.0/16»",
		"p = «rewrite(@dst, 10.0.0.0/8) ⋅ @dst=11.0.0.1» ∪ «@port←1024..65535 ⋅ @port=22»",
		`p = «@if="eth0" ⋅ @if≠"eth*"»`,

		"p = @sw=1 ⋅ @sw=1 ⋅ @sw≠2 ⋅ @sw≠3 ⋅ @sw ∈ 0..1",
		"p = @sw=1 ⋅ @sw←2 ⋅ @sw=2",
		"p = @sw=1 ⋅ (@sw←2 ∪ ⊤) ⋅ @sw=2",
		"hop = @sw←2 ∪ ⊤\np = @sw=1 ⋅ hop⋆ ⋅ @sw=2",
		"hop = "+table+"⊤\np = @sw=1 ⋅ hop ⋅ @sw=3",
		"p = @sw=1 ⋅ (@sw=2)⋆ ⋅ ¬@sw=2 ⋅ (exists @sw @sw=2)",
		"A = 1\nB = 1\np = @sw=A ⋅ @sw=B",
		"for i ∈ 1..3 do p = @sw=2 ⋅ @sw=i",
		"k = 2\nimport \"library\"\nk = 1\nimport \"library\"",
		"check @sw=1 ⋅ @sw=2 ≡ ⊥",
		"check @sw←1 ⋅ @sw=2 ≡ @sw=3 ⋅ @sw=4",
		"p = @sw=1 ⋅ @sw=undefined",
		"p = @dst ∈ 10.0.0.0/8 ⋅ @dst ∉ 10.1.0.0/16 ∪ @dst=11.0.0.1 ⋅ rewrite(@dst, 10.0.0.0/8) ⋅ @dst=10.0.0.1",
		"none = {}\np = @sw=1 ⋅ @sw ∈ none",
	)
}

func TestNeverPassesIsNeverWrong(t *testing.T) {
	grammar := concrete.Grammar{Fields: 2, Values: []int64{0, 1, 2}, Depth: 4, Width: 5, Assignments: true, Dups: true, Booleans: true, Sets: true}
	t.Run("untyped", func(t *testing.T) {
		checkNeverPasses(t, func(t *rapid.T) (text string) {
			for i, e := range rapid.SliceOfN(grammar.Generator(), 6, 6).Draw(t, "expressions") {
				text += fmt.Sprintf("p%d = %v\nq = p%d ⋅ p%[1]d\n", i, e, i/2)
			}
			return text
		})
	})
	t.Run("typed", func(t *testing.T) {
		checkNeverPasses(t, func(t *rapid.T) string {
			c := concrete.DrawCheck(t)
			text := concrete.NewTypedScript(t, c.Fields).Definitions()
			atoms := slices.Concat(atomsOf(c.Left), atomsOf(c.Right))
			for _, a := range atoms {
				for _, b := range atoms[:min(len(atoms), 6)] {
					text += fmt.Sprintf("p = %v ⋅ %v\n", a, b)
				}
			}
			return text
		})
	})
}

func atomsOf(e *concrete.Expr) (atoms []*concrete.Expr) {
	if len(e.Operands) == 0 {
		return []*concrete.Expr{e}
	}
	for _, operand := range e.Operands {
		atoms = append(atoms, atomsOf(operand)...)
	}
	return atoms
}

func checkNeverPasses(t *testing.T, draw func(*rapid.T) string) {
	warnings := 0
	rapid.Check(t, func(t *rapid.T) {
		p := build(t, draw(t))
		plan := compile.New(compile.Options{}).Plan(p)
		for _, problem := range lint.Warnings(p) {
			warnings++
			step := p.Steps[problem.Order]
			// The sequence is the innermost node around the warning.
			id := core.NodeID(slices.IndexFunc(step.Nodes, func(n core.Node) bool {
				return step.Offset+n.Start <= problem.Span.Start && problem.Span.End <= step.Offset+n.End
			}))
			var term engine.Term
			if err := plan.With(context.Background(), step, func(s *compile.Session) { term = s.Backward(s.Term(step, id)).Term() }); err != nil || term != engine.Drop {
				t.Fatalf("%s can pass (%v), but: %s", step.Text(step.Nodes[id].Span), err, problem.Message)
			}
		}
	})
	if warnings < 50 {
		t.Errorf("only %d warnings were put to the test", warnings)
	}
}

func TestMisspeltField(t *testing.T) {
	const uses = "p = @sw=1 ⋅ @dst=1 ⋅ @sport=1 ⋅ @x1=1 ⋅ @ipA=1 ⋅ @ip_a=1\nq = @sw=2 ⋅ @dst=2 ⋅ @sport=2 ⋅ @x1=2 ⋅ @ipA=2 ⋅ @ip_a=2\n"
	expect(t, lint.Warnings, lint.CodeMisspeltField,
		uses+"r = «@dts»=1 ⋅ «@Sw»←1 ⋅ «@ws»=1 ⋅ «@swt» ∈ 1..2 ⋅ (exists «@ds» ⊤) ⋅ «@sprot»=1",
		uses+"for i ∈ 1..3 do r = «@dest»=i",
		"p = @dst=1 ∪ @dst=2 ∪ «@dts»=3",
		"field @dst : ipv4\np = «@dts»=1.1.1.1",
		"field @dst : ipv4\np = @dst=1.1.1.1 ⋅ «@dts»=1 ⋅ @dts=1",

		uses+"r = @dts=1 ∪ @dts=2",
		uses+"r = @dport=1 ⋅ @port=1 ⋅ @x2=1 ⋅ @x12=1 ⋅ @ipB=1 ⋅ @ip_b=1 ⋅ @sw′=1 ⋅ @sw₂=1 ⋅ @src=1 ⋅ @pt=1 ⋅ @s=1",
		"p = @dst=1 ⋅ @dts=1",
	)
	text := uses + "r = @dts=1"
	if fix := lint.Warnings(build(t, text))[0].Fixes[0]; syntax.Apply(text, fix.Edits) != uses+"r = @dst=1" {
		t.Errorf("the fix is %+v", fix)
	}
}

func TestLookAlike(t *testing.T) {
	expect(t, lint.Warnings, lint.CodeLookAlike,
		"p = @port=1\ncheck «@p\u043Ert»=2 ⋅ p ≢ ⊥",
		"p = @p\u03BFrt=1 ⋅ «@port»=2",
		"p = @\u00B5s=1\nq = «@\u03BCs»=1",
		"acl = ⊤\n«\u0430cl» = ⊥",
		"i = 1\nfor «\u0456» ∈ 1..3 do check @a=i ≢ ⊥",
		"«dr\u043Ep» = ⊤",
		"import \"library\"\np = «@\uFF51»=1",
		"p = @é=1 ⋅ «@\u0435\u0301»=1",
		"field @sw : {core, «c\u043Ere»}",

		"p = @é=1 ⋅ @e\u0301=1 ⋅ @e=1",
		"\u0430 = @a=1",
		"сеть = @порт=1 ⋅ @port=1 ⋅ @узел1=1 ⋅ @узел2=1\nα = ⊤\na = α\n入口 = a",
		"é = @l1=1 ⋅ @ll=1 ⋅ @rn=1 ⋅ @m=1 ⋅ @h1=1 ⋅ @h₁=1",
	)
	const text = "p = @port=1 ∪ @port=2\nq = @p\u043Ert=1"
	problems := lint.Warnings(build(t, text))
	if len(problems) != 1 || !strings.Contains(problems[0].Message, "U+043E CYRILLIC SMALL LETTER O") ||
		!strings.HasSuffix(syntax.Apply(text, problems[0].Fixes[0].Edits), "q = @port=1") {
		t.Errorf("got %+v", problems)
	}
}

func TestEmptyLoop(t *testing.T) {
	expect(t, lint.Warnings, lint.CodeEmptyLoop,
		"for i ∈ «1..0» do check ⊤ ≡ ⊥",
		"n = 0\nfor i ∈ «1..n» do for j ∈ 1..0 do p = ⊤",
		"for i ∈ 1..3 do for j ∈ «4..i» do import \"library\"",
		"for i ∈ 1..3 do for j ∈ 2..i do for k ∈ «j..1» do check ⊤ ≡ ⊥",

		"for i ∈ 1..1 do check ⊤ ≡ ⊥",
		"for i ∈ 1..3 do for j ∈ 3..i do check ⊤ ≡ ⊥",
		"for i ∈ 1..undefined do check ⊤ ≡ ⊥",
	)
	for importer, want := range map[string]int{
		`for n ∈ -1..0 do import "a.nkpl"`: 1,
		`for n ∈ 0..1 do import "a.nkpl"`:  0,
	} {
		problems := lint.Warnings(programtest.Build(importer + "\n-- a.nkpl --\nfor i ∈ 1..n do check ⊤ ≡ ⊥"))
		if len(problems) != want || want > 0 && problems[0].Frame.Source.Name() != "a.nkpl" {
			t.Errorf("%s: got %+v", importer, problems)
		}
	}
}

func TestUnused(t *testing.T) {
	expect(t, lint.Unused, lint.CodeUnusedDefinition,
		"a = ⊤\n«b» = a\n«n» = 1",
		"«a» = ⊤\na = δ\ncheck a ≡ a",
		"all = ⊥\nfor i ∈ 1..3 do «all» = all ∪ @sw=i",
		"all = ⊥\nfor i ∈ 1..3 do all = all ∪ @sw=i\nprint all",
		"n = 3\na = ⊤\nfor i ∈ n..1 do print a",
		"k = 1\nimport \"library\"",
		"a = ⊤\ncheck a ≡ (",
	)
}
