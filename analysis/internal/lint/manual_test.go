package lint_test

import (
	"regexp"
	"strings"
	"testing"

	"nkpl/analysis/internal/compile"
	"nkpl/analysis/internal/lint"
	"nkpl/analysis/internal/program"
	"nkpl/analysis/internal/verdict"
	"nkpl/analysis/internal/verdict/verdicttest"
	"nkpl/analysis/source"
	"nkpl/internal/syntaxtest"
	"nkpl/syntax"
)

const manualPath = "../../../docs/language.md"

func problemsOf(t *testing.T, text string) []program.Problem {
	var disk program.Disk
	built, err := program.Build(t.Context(), source.New("example.nkpl", t.TempDir(), syntax.Parse(text)), disk.Load)
	if err != nil {
		t.Fatal(err)
	}
	return append(built.Problems, lint.Warnings(built)...)
}

func TestManualExamplesPass(t *testing.T) {
	pages := syntaxtest.ReadManual(t, manualPath) + syntaxtest.ReadManual(t, "../../../docs/types.md")
	for _, example := range syntaxtest.Examples(t, pages, "nkpl") {
		for _, problem := range problemsOf(t, example) {
			t.Errorf("%s in\n%s", problem.Message, example)
		}
		plan := verdicttest.Text(t, example, compile.Options{})
		for _, check := range verdicttest.Checks(plan) {
			if v := verdicttest.Decide(t, plan, check); v.Status != verdict.Passed {
				t.Errorf("%s: %s", check.Text(syntax.Span{End: check.Len}), v.Status)
			}
		}
	}
}

func TestManualExplainsEveryCode(t *testing.T) {
	examples := map[string]string{}
	_, errors, _ := strings.Cut(syntaxtest.ReadManual(t, manualPath), "\n## Errors\n")
	for _, row := range regexp.MustCompile("(?m)^\\| `([a-z-]+)` \\| (?:`(.*?)` )?\\|").FindAllStringSubmatch(errors, -1) {
		examples[row[1]] = row[2]
	}
	for _, path := range []string{"../../../syntax/codes.go", "../program/problem.go"} {
		for _, match := range regexp.MustCompile(`[Cc]ode\w+ += "(.*)"`).FindAllStringSubmatch(syntaxtest.ReadManual(t, path), -1) {
			if _, ok := examples[match[1]]; !ok {
				t.Errorf("the manual lacks %s", match[1])
			}
		}
	}
	for code, example := range examples {
		if problems := problemsOf(t, example); example != "" && (len(problems) != 1 || problems[0].Code != code) {
			t.Errorf("%q should give just %s, and gives %+v", example, code, problems)
		}
	}
}

func TestManualListsEverySpelling(t *testing.T) {
	_, reference, _ := strings.Cut(syntaxtest.ReadManual(t, manualPath), "\n## Expressions\n")
	reference, _, _ = strings.Cut(reference, "\n## Layout\n")
	shown := map[string]bool{"<−": true} // only `<-` with a look-alike in it
	for _, code := range regexp.MustCompile("`([^`\n]+)`").FindAllStringSubmatch(strings.ReplaceAll(reference, `\|`, "|"), -1) {
		for token := range syntax.Tokens(code[1], 0) {
			shown[token.In(code[1])] = true
		}
	}
	for kind := syntax.TokDrop; kind <= syntax.TokRangesum; kind++ {
		for _, spelling := range kind.Spelling().All() {
			if !shown[spelling] {
				t.Errorf("the manual lacks %s", spelling)
			}
		}
	}
}
