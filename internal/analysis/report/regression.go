package report

import (
	"fmt"
	"strings"

	"nkpl/internal/analysis/explain"
	"nkpl/internal/analysis/program"
	"nkpl/internal/analysis/verdict"
	"nkpl/internal/syntax"
)

// maxRegression is the size in bytes past which a check is not copied.
const maxRegression = 16 << 10

// Regression returns a statement that is the check for just the input of its
// counter-example, to stand right after it. It fails as long as that input does.
// The result is "" if there is no counter-example, or the check is too long to copy.
func Regression(p *program.Program, check *program.Step, v *verdict.Verdict) string {
	c := v.Counterexample
	if c == nil || check.Len > maxRegression {
		return ""
	}
	// After a loop its variables have their last values, and no longer the failing ones.
	pinned := map[string]int64{}
	for loop := check.Loop; loop != nil; loop = loop.Outer {
		if _, isShadowed := pinned[loop.Name]; !isShadowed {
			pinned[loop.Name] = loop.Value
		}
	}
	w := writer{check: check, name: p.Namer(check)}
	r := w.exampleRoute(c)
	var input []string
	for _, field := range r.shown {
		input = append(input, "@"+r.fields[field]+"="+r.value(field, c.Input))
	}
	side := func(id syntax.NodeID) string {
		text := pin(check, id, pinned)
		if len(input) == 0 || explain.IsDrop(check, id) {
			return text
		}
		if op := check.Nodes[id].Op(); op > syntax.Star && op != syntax.Seq || op == syntax.InRange {
			text = "(" + text + ")"
		}
		return strings.Join(input, " ⋅ ") + " ⋅ " + text
	}
	relation := "≡"
	if check.Relation == syntax.Included {
		relation = "⊑"
	}
	return fmt.Sprintf("check %s %s %s", side(check.Left), relation, side(check.Right))
}

// pin returns an expression on one line, with numbers for some names.
func pin(check *program.Step, id syntax.NodeID, numbers map[string]int64) string {
	text := Excerpt(check.Site, check.Nodes[id].Span, 2*maxRegression)
	var edits []syntax.Edit
	before := syntax.Token{Kind: syntax.TokEnd}
	for token := range syntax.Tokens(text, 0) {
		// After a field, `in` is the range test and not a name.
		isKeyword := before.Kind == syntax.TokField && token.In(text) == "in" && syntax.NextToken(text, token.End+1).Kind != syntax.TokDotDot
		if value, ok := numbers[token.In(text)]; ok && token.Kind == syntax.TokName && !isKeyword {
			edits = append(edits, syntax.Edit{Span: token.Span, Text: fmt.Sprint(value)})
		}
		before = token
	}
	return syntax.Apply(text, edits)
}
