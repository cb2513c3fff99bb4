package lint

import (
	"fmt"
	"slices"

	"nkpl/analysis/internal/core"
	"nkpl/analysis/internal/program"
	"nkpl/analysis/message"
	"nkpl/internal/lookalike"
	"nkpl/syntax"
)

// A word is a field or a bound name, in the first statement that has it.
type word struct {
	text    string
	isField bool
	// step is nil for the constants `drop`, `skip` and `dup`.
	step *program.Step
}

func (w word) String() string {
	if w.isField {
		return "@" + w.text
	}
	return w.text
}

// span returns the word's first place in its statement.
func (w word) span() syntax.Span {
	text, want := w.step.Text(syntax.Span{End: w.step.Len}), w.String()
	for token := range syntax.Tokens(text, 0) {
		if syntax.Canonical(token.In(text)) == want {
			return token.Span
		}
	}
	panic("lint: the statement lacks " + want)
}

// eachWord visits the fields and bound names of each sound statement, in order.
func eachWord(p *program.Program, visit func(word)) {
	var last *core.Stmt
	for _, step := range p.Steps {
		if step.Stmt == last || step.Broken {
			continue
		}
		last = step.Stmt
		for _, loop := range step.Loops {
			visit(word{loop.Var, false, step})
		}
		if step.Kind == syntax.Bind {
			visit(word{step.Name, false, step})
		}
		if step.Kind == syntax.Declare {
			for _, member := range step.Declaration.Members {
				visit(word{member.Text, false, step})
			}
		}
		for _, field := range step.Fields {
			visit(word{field, true, step})
		}
	}
}

// lookAlikes warns of each field or name that looks the same as an earlier one. It
// also returns the fields that are in such a pair.
func lookAlikes(p *program.Program) (problems []program.Problem, fields map[string]bool) {
	isASCII := true
	eachWord(p, func(w word) { isASCII = isASCII && lookalike.IsASCII(w.text) })
	if isASCII {
		return nil, nil
	}
	fields = map[string]bool{}
	seen, bySkeleton := map[word]bool{}, map[word][]word{}
	visit := func(w word) {
		const maxCompared = 16 // ASCII words such as `l1` and `ll` share a skeleton too.
		id := word{text: w.text, isField: w.isField}
		if seen[id] || len(problems) == maxProblems {
			return
		}
		seen[id] = true
		id.text = lookalike.Skeleton(w.text)
		earlier := bySkeleton[id]
		if len(earlier) < maxCompared {
			bySkeleton[id] = append(earlier, w)
		}
		if i := slices.IndexFunc(earlier, func(other word) bool { return lookalike.Difference(w.text, other.text) != "" }); i >= 0 {
			problems = append(problems, lookAlikeProblem(w, earlier[i]))
			if w.isField {
				fields[w.text], fields[earlier[i].text] = true, true
			}
		}
	}
	for _, constant := range []string{"drop", "skip", "dup"} {
		visit(word{text: constant})
	}
	eachWord(p, visit)
	return problems, fields
}

func lookAlikeProblem(w, earlier word) program.Problem {
	kind := "name"
	if w.isField {
		kind = "field"
	}
	d := syntax.Diagnostic{
		Severity: syntax.Warning, Code: CodeLookAlike, Span: w.span(),
		Message: fmt.Sprintf("`%s` looks like `%s`, but is another %s: %s", w, earlier, kind, lookalike.Difference(w.text, earlier.text)),
	}
	if earlier.step == nil {
		return problemAt(w.step, d)
	}
	// A fix must not spread a stray character to a word that is plain ASCII.
	if !lookalike.IsASCII(w.text) {
		d.Fixes = []syntax.Fix{syntax.ChangeTo(d.Span, earlier.String())}
	}
	problem := problemAt(w.step, d)
	problem.Notes = append(problem.Notes, earlier.step.Note(earlier.span(), message.Format("the other %s is here", kind)))
	return problem
}
