// Package verdicttest builds and decides programs for tests.
package verdicttest

import (
	"context"

	"nkpl/analysis/internal/compile"
	"nkpl/analysis/internal/program"
	"nkpl/analysis/internal/program/programtest"
	"nkpl/analysis/internal/verdict"
	"nkpl/analysis/source"
	"nkpl/internal/files"
	"nkpl/syntax"
)

// TB is the part of testing.TB that rapid's T has too.
type TB interface {
	Helper()
	Fatalf(format string, args ...any)
}

// Text returns the plan of a program without errors or imports.
func Text(t TB, text string, options compile.Options) *compile.Plan {
	t.Helper()
	return Parsed(t, syntax.Parse(text), options)
}

// Parsed is [Text] for a text that has been parsed.
func Parsed(t TB, file *syntax.File, options compile.Options) *compile.Plan {
	t.Helper()
	return build(t, source.New("test.nkpl", "", file), nil, options)
}

// File returns the plan of a program on disk without errors.
func File(t TB, path string) *compile.Plan {
	t.Helper()
	disk := new(program.Disk)
	root, err := disk.Load(files.Canonical(path))
	if err != nil {
		t.Fatalf("%s: %v", path, err)
	}
	return build(t, root, disk.Load, compile.Options{})
}

func build(t TB, root *source.Source, load program.Loader, options compile.Options) *compile.Plan {
	t.Helper()
	p, err := program.Build(context.Background(), root, load)
	if err != nil {
		t.Fatalf("%v", err)
	}
	for _, problem := range p.Problems {
		if problem.Severity == syntax.Error {
			t.Fatalf("%s: %s", root.Path, problem.Message)
		}
	}
	return compile.New(options).Plan(p)
}

// Checks returns every run of every check.
func Checks(plan *compile.Plan) []*program.Step { return programtest.Checks(plan.Program) }

// Decide returns a verdict with its witness, which no limit may cut short.
func Decide(t TB, plan *compile.Plan, check *program.Step) *verdict.Verdict {
	t.Helper()
	v, err := verdict.Decide(context.Background(), plan, check)
	if err == nil {
		v, err = verdict.WithWitness(context.Background(), plan, check, v)
	}
	if err == nil {
		err = v.Limit
	}
	if err != nil {
		t.Fatalf("%s: %v", check.Text(syntax.Span{End: min(check.Len, 500)}), err)
	}
	return v
}

// Last returns the plan of a text, its last check, and that check's verdict.
func Last(t TB, text string) (*compile.Plan, *program.Step, *verdict.Verdict) {
	t.Helper()
	return LastParsed(t, syntax.Parse(text))
}

// LastParsed is [Last] for a text that has been parsed.
func LastParsed(t TB, file *syntax.File) (*compile.Plan, *program.Step, *verdict.Verdict) {
	t.Helper()
	plan := Parsed(t, file, compile.Options{})
	checks := Checks(plan)
	check := checks[len(checks)-1]
	return plan, check, Decide(t, plan, check)
}
