package program_test

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"nkpl/analysis/internal/program"
	"nkpl/analysis/internal/program/programtest"
	"nkpl/analysis/source"
	"nkpl/syntax"
	"nkpl/syntax/value"
)

// errorsOf lists each error as its file, line, code and the text that it marks.
func errorsOf(p *program.Program) []string {
	var list []string
	for _, problem := range p.Problems {
		if src := problem.Frame.Source; problem.Severity == syntax.Error {
			list = append(list, fmt.Sprintf("%s:%d %s %s", strings.TrimSuffix(src.Name(), ".nkpl"),
				src.Line(problem.Span.Start), problem.Code, src.File.Text[problem.Span.Start:problem.Span.End]))
		}
	}
	return list
}

// blockedChecks has an x for each run of a check that is blocked, and a dot for the others.
func blockedChecks(p *program.Program) string {
	var marks strings.Builder
	for _, check := range programtest.Checks(p) {
		marks.WriteString(map[bool]string{true: "x", false: "."}[check.Blocked])
	}
	return marks.String()
}

func TestAnErrorBlocksOnlyWhatDependsOnIt(t *testing.T) {
	for _, c := range []struct{ name, text, blocked, errors string }{
		{"undefined name, reported once", "check p ≡ ⊥\ncheck p ≡ ⊤\ncheck ⊤ ≡ ⊤", "xx.", "main:1 undefined-name p"},
		{"no second error downstream", "p = q\nr = p⋆\ncheck r ≡ ⊤", "x", "main:1 undefined-name q"},
		{"the old binding does not show through", "p = ⊤\np = q\ncheck p ≡ ⊤\np = ⊥\ncheck p ≡ ⊥", "x.", "main:2 undefined-name q"},
		{"the right side sees the old binding", "p = ⊤\np = p ∪ δ\ncheck p ≡ p", ".", ""},
		{"a value as a policy", "n = 1\ncheck n ≡ ⊤\nm = n\ncheck @a=m ≡ ⊥", "x.", "main:2 not-a-policy n"},
		{"a policy as a value", "p = ⊤\ncheck @a=p ≡ ⊤", "x", "main:2 not-a-value p"},
		{"a missing import blocks all after it", "check ⊤ ≡ ⊤\nimport \"gone.nkpl\"\ncheck ⊤ ≡ ⊤\ncheck q ≡ ⊤", ".xx", `main:2 import-failed "gone.nkpl"`},
		{"a cycle", "import \"a.nkpl\"\ncheck ⊤ ≡ ⊤\n-- a.nkpl --\nimport \"main.nkpl\"", "x", `a:1 import-cycle "main.nkpl"`},
		{"an import sees its importer's names, and runs each time",
			"n = 1\nimport \"lib/a.nkpl\"\nimport \"lib/a.nkpl\"\ncheck p ≡ ⊤\n-- lib/a.nkpl --\nimport \"../b.nkpl\"\n-- b.nkpl --\np = @a=n\ncheck p ≢ ⊥", "...", ""},
		{"loops include both ends, and may be empty", "for i ∈ 1..3 do for j ∈ i..2 do check @a=i ≡ @a=j\ncheck @a=i ≡ @a=j", "....", ""},
		{"an empty loop is blocked where its bounds are in doubt", "n = 0\nimport \"gone.nkpl\"\nfor i ∈ 1..n do check ⊤ ≡ ⊥", "x", `main:2 import-failed "gone.nkpl"`},
		{"a loop's error is reported once", "for i ∈ 1..3 do check q ≡ @a=i", "xxx", "main:1 undefined-name q"},
		{"a broken loop invalidates what it binds", "p = ⊤\nfor i ∈ 1..n do p = p ∪ @a=i\ncheck p ≡ ⊤\ncheck @a=i ≡ ⊤", "xx", "main:2 undefined-name n"},
		{"¬ of an assignment", "check ¬(@a=1 ⋅ @b←2) ≡ ⊥", "x", "main:1 not-a-predicate @b←2"},
		{"exists of a name with δ", "p = δ\nq = p ∪ ⊤\ncheck (exists @a q) ≡ ⊥", "x", "main:3 not-a-predicate q"},
		{"forward and ⊥ excuse an assignment", "p = @a←1\ncheck ¬(forward p) ≡ ¬(p ⋅ ⊥)", ".", ""},
		{"a loop past the limit", "for i ∈ 0..1000000000000 do check @a=i ≢ ⊥\ncheck ⊤ ≡ ⊤", "x.", "main:1 limit 0..1000000000000"},
		{"a loop over every integer", "for i ∈ -9223372036854775808..9223372036854775807 do p = ⊤", "", "main:1 limit -9223372036854775808..9223372036854775807"},
		{"nested loops past the limit", "for i ∈ 1..2000 do for j ∈ 1..2001 do check ⊤ ≡ ⊤", "x", "main:1 limit 1..2001"},
	} {
		t.Run(c.name, func(t *testing.T) {
			p := programtest.Build(c.text)
			if got := blockedChecks(p); got != c.blocked {
				t.Errorf("blocked checks are %q, want %q", got, c.blocked)
			}
			if got := strings.Join(errorsOf(p), "; "); got != c.errors {
				t.Errorf("errors are %q, want %q", got, c.errors)
			}
		})
	}
}

func TestMessagesNameTheCause(t *testing.T) {
	for text, want := range map[string]string{
		"route = ⊤\np = ruote":                    "did you mean `route`?",
		"p = q\nq = ⊤":                            "its definition is on line 2",
		"p = @a←1 ⋅ p":                            "cannot refer to itself",
		"p = @sw=1 ⋅ sw":                          "the field is written `@sw`",
		"p = @a←1\nq = ¬p":                        "`p` has an assignment to `@a` (main.nkpl:1)",
		"port = ⊤\np = p\u043Ert":                 "has U+043E CYRILLIC SMALL LETTER O; did you mean `port`?",
		"p = \uFF44\uFF55\uFF50":                  "has U+FF44 FULLWIDTH LATIN SMALL LETTER D; did you mean `dup`?",
		"import \"e\u0301.nkpl\"\n-- é.nkpl --\n": `there is a file "\u00e9.nkpl", but this path is "e\u0301.nkpl"`,
		"import \"main.nkpl\"":                    "main.nkpl → main.nkpl",
		"import \"gone.nkpl\"":                    "there is no such file",
		"n = 4\ncheck n ⋅ δ ≡ ⊥\n":                "`n` is the value 4",
	} {
		if problems := programtest.Build(text).Problems; len(problems) != 1 || !strings.Contains(problems[0].Message, want) {
			t.Errorf("%q gives %+v, want %q", text, problems, want)
		}
	}
}

func repeat(count int, line func(i int) string) string {
	var text strings.Builder
	for i := range count {
		text.WriteString(line(i) + "\n")
	}
	return text.String()
}

func TestLimitsOnWholePrograms(t *testing.T) {
	for name, text := range map[string]string{
		"imports nest deeper": "import \"0.nkpl\"\ncheck ⊤ ≡ ⊤\n" + repeat(program.MaxImportDepth+1, func(i int) string {
			return fmt.Sprintf("-- %d.nkpl --\nimport \"%d.nkpl\"", i, i+1)
		}),
		// Each file doubles the work of the one before.
		"runs more than": "import \"0.nkpl\"\ncheck ⊤ ≡ ⊤\n" + repeat(40, func(i int) string {
			return fmt.Sprintf("-- %d.nkpl --\nimport \"%d.nkpl\"\nimport \"%[2]d.nkpl\"", i, i+1)
		}) + "-- 40.nkpl --\n",
		"fields": repeat(program.MaxFields+1, func(i int) string { return fmt.Sprintf("p = @f%d=0", i) }) + "check p ≡ ⊤",
	} {
		p := programtest.Build(text)
		if len(p.Problems) != 1 || p.Problems[0].Code != program.CodeLimit || !strings.Contains(p.Problems[0].Message, name) {
			t.Errorf("%s: got %v", name, errorsOf(p))
		}
		if got := blockedChecks(p); got != "x" {
			t.Errorf("%s: blocked checks are %q", name, got)
		}
	}
}

func TestUndefinedNamesAreCapped(t *testing.T) {
	p := programtest.Build(repeat(3*program.MaxUndefinedNames, func(i int) string { return fmt.Sprintf("check @a=n%d ≡ ⊥", i) }))
	if len(p.Problems) != program.MaxUndefinedNames+1 || strings.Contains(blockedChecks(p), ".") {
		t.Errorf("%d problems, and the checks are %s", len(p.Problems), blockedChecks(p))
	}
}

func TestKeysFollowMeaning(t *testing.T) {
	keyOf := func(text string) program.Key {
		checks := programtest.Checks(programtest.Build(text))
		if last := checks[len(checks)-1]; !last.Blocked {
			return last.Key
		}
		t.Fatalf("%q is blocked", text)
		return program.Key{}
	}
	const base = "n = 1\np = @a=n ⋅ @b←2\nq = @a ∈ 0..n\ncheck p ∪ δ ≡ q"
	for _, same := range []string{
		"-- a comment\nn = 1\n\np = @a=n ; @b:=2\nq = @a in 0..n\ncheck p + dup == q -- another",
		"one = 1\nother = ⊥\nr = @a=one ⋅ @b←2\ns = @a ∈ 0..one\ncheck r ∪ δ ≡ s",
		"import \"a.nkpl\"\n-- a.nkpl --\n" + base,
	} {
		if keyOf(same) != keyOf(base) {
			t.Errorf("%q has another key", same)
		}
	}
	seen := map[program.Key]string{keyOf(base): "no change"}
	for _, change := range [][2]string{
		{"n = 1", "n = 2"}, {"←2", "←3"}, {"←2", "=2"}, {"@b", "@c"}, {"@b", "@a"}, {"@a=n", "@a≠n"}, {"0..n", "1..n"}, {"0..n", "n..0"},
		{"≡", "≢"}, {"≡", "⊑"}, {"∪", "⋅"}, {"∪", "∖"}, {"δ", "⊤"}, {"δ", "δ⋆"}, {"p ∪ δ ≡ q", "q ∪ δ ≡ p"}, {"∪ δ ≡", "≡ δ ∪"},
		{"check", "p = ⊥\ncheck"},
	} {
		key := keyOf(strings.Replace(base, change[0], change[1], 1))
		if other, ok := seen[key]; ok {
			t.Errorf("%v has the key of %s", change, other)
		}
		seen[key] = fmt.Sprint(change)
	}
}

func TestAnIterationsKeyIgnoresTheLoopsBounds(t *testing.T) {
	const base = "for i ∈ 1..2 do check @a=i ⋅ @b≠3 ⋅ @c←4 ⋅ @d ∈ 5..6 ≡ @e=7"
	firstKey := func(old, changed string) program.Key {
		return programtest.Checks(programtest.Build(strings.Replace(base, old, changed, 1)))[0].Key
	}
	if firstKey("2", "20") != firstKey("", "") {
		t.Error("a wider loop has another key for the same iteration")
	}
	for _, number := range []string{"1", "3", "4", "5", "6", "7"} {
		if firstKey(number, "0") == firstKey("", "") {
			t.Errorf("the key ignores the %s", number)
		}
	}
}

func TestLoopVariablesReachIntoImports(t *testing.T) {
	p := programtest.Build("for i ∈ 1..2 do for j ∈ 5..5 do import \"a.nkpl\"\n-- a.nkpl --\nfor k ∈ i..i do check @a=j ≡ @b=k")
	var got []string
	for _, check := range programtest.Checks(p) {
		for _, variable := range check.LoopVariables() {
			got = append(got, fmt.Sprint(variable.Name, variable.Value))
		}
	}
	if want := []string{"i1", "j5", "k1", "i2", "j5", "k2"}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestValuesAreNamedAsTheProgramNamesThem(t *testing.T) {
	p := programtest.Build("web = 1\nmail = 2\nssh = 22\np = @sw=web ∪ @sw←mail ∪ @pt=ssh\nmail = 3\nfor i ∈ 7..7 do check p ≡ @sw=i")
	name := func(field string, n int64) string {
		return p.Namer(programtest.Checks(p)[0]).Value(field, value.Int(n))
	}
	got := []string{name("sw", 1), name("pt", 22), name("pt", 1), name("sw", 2), name("sw", 7)}
	if want := []string{"web", "ssh", "", "", ""}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestBuildStopsWhenCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	p, err := program.Build(ctx, source.New("a", "", syntax.Parse("for i ∈ 1..900000 do p = ⊤")), nil)
	if !errors.Is(err, context.Canceled) || len(p.Steps) > 1000 {
		t.Errorf("got %v after %d steps", err, len(p.Steps))
	}
}
