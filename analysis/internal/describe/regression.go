package describe

import (
	"fmt"
	"strings"

	"nkpl/analysis/internal/core"
	"nkpl/analysis/internal/explain"
	"nkpl/analysis/internal/program"
	"nkpl/analysis/internal/verdict"
	"nkpl/syntax"
	"nkpl/syntax/format"
)

// maxRegression is the size in bytes past which a check is not copied.
const maxRegression = 16 << 10

// AddRegression returns an edit that adds a regression check on the line after a
// failed check. The new check is the same, but only for the input of the
// counter-example, so it fails until that input is handled. There is no edit if that
// check is there already, or if the original is too long to copy.
func AddRegression(p *program.Program, check *program.Step, v *verdict.Verdict) (syntax.Edit, bool) {
	if v.Counterexample == nil || check.Len > maxRegression {
		return syntax.Edit{}, false
	}
	text := regression(p, check, v.Counterexample)
	if written := check.Text(syntax.Span{End: check.Len}); !strings.ContainsAny(written, "≡⊑") {
		text = syntax.Apply(text, format.Respell(syntax.Parse(text), format.ASCII))
	}
	src := check.Source()
	for _, stmt := range src.File.Stmts[check.Index:min(check.Index+2, len(src.File.Stmts))] {
		if stmt.Span().In(src.File.Text) == text {
			return syntax.Edit{}, false
		}
	}
	end := src.Mapper.Line(src.Mapper.Position(check.Span().End, syntax.UTF8).Line).End
	newline := "\n"
	if i := strings.IndexAny(src.File.Text, "\r\n"); i >= 0 && strings.HasPrefix(src.File.Text[i:], "\r\n") {
		newline = "\r\n"
	}
	return syntax.Edit{Span: syntax.Span{Start: end, End: end}, Text: newline + text}, true
}

func regression(p *program.Program, check *program.Step, c *verdict.Counterexample) string {
	// After a loop its variables have their last values, and no longer the failing ones.
	loopValues := map[string]int64{}
	for loop := check.Loop; loop != nil; loop = loop.Outer {
		if _, isShadowed := loopValues[loop.Name]; !isShadowed {
			loopValues[loop.Name] = loop.Value.Int()
		}
	}
	w := writer{check: check, name: p.Namer(check)}
	r := w.exampleTrace(c)
	var input []string
	for _, field := range r.shown {
		input = append(input, "@"+r.fields[field]+"="+r.value(field, c.Input))
	}
	prefix := strings.Join(input, " ⋅ ") + " ⋅ "
	side := func(id core.NodeID) string {
		text := substitute(check, id, loopValues)
		node := check.Nodes[id]
		if len(input) == 0 || explain.IsDrop(check, id) || node.IsInfix() && node.Op() == core.Seq && strings.HasPrefix(text, prefix) {
			return text
		}
		if node.NeedsParentheses() || strings.HasPrefix(text, "rangesum") {
			text = "(" + text + ")"
		}
		return prefix + text
	}
	relation := "≡"
	if check.Relation == syntax.Included {
		relation = "⊑"
	}
	return fmt.Sprintf("check %s %s %s", side(check.Left), relation, side(check.Right))
}

// substitute returns an expression's text on one line, with numbers in place of some
// names.
func substitute(check *program.Step, id core.NodeID, numbers map[string]int64) string {
	text := Excerpt(check.Site, check.Nodes[id].Span, 2*maxRegression)
	var edits []syntax.Edit
	var word, before syntax.TokenKind // the last two tokens
	for token := range syntax.Tokens(text, 0) {
		// After a field, `in` is the range test, except in `rangesum @f in..9`.
		isKeyword := before == syntax.TokField && word != syntax.TokRangesum
		if value, ok := numbers[syntax.Canonical(token.In(text))]; ok && token.Kind == syntax.TokName && !isKeyword {
			number := fmt.Sprint(value)
			if value < 0 && strings.HasSuffix(text[:token.Start], "-") { // `--` would start a comment.
				number = " " + number
			}
			edits = append(edits, syntax.Edit{Span: token.Span, Text: number})
		}
		word, before = before, token.Kind
	}
	return syntax.Apply(text, edits)
}
