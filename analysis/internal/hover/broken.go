package hover

import (
	"slices"

	"nkpl/analysis/internal/program"
	"nkpl/syntax"
)

// usedInBroken returns the span of the name at an offset of a half-typed statement,
// and the binding that the name stands for there. Such a statement has no nodes,
// so this reads its tokens.
func (d Document) usedInBroken(offset uint32) (span syntax.Span, binding *program.Binding) {
	index, ok := d.Source.File.StmtAt(offset)
	if !ok || !d.Source.File.Stmts[index].Broken {
		return span, nil
	}
	runs := d.runsOf(index)
	if len(runs) == 0 {
		return span, nil
	}
	step := runs[0]
	text := d.Source.File.Text[:step.Offset+step.Len]
	var loopVariables []string
	var previous syntax.Token
	for token := range syntax.Tokens(text, step.Offset) {
		name := syntax.Canonical(token.In(text))
		if previous.Kind == syntax.TokFor {
			loopVariables = append(loopVariables, name)
		}
		if previous = token; token.End < offset || token.End == offset && token.Kind != syntax.TokName {
			continue
		}
		if token.Kind != syntax.TokName || token.Start > offset || slices.Contains(loopVariables, name) ||
			syntax.NextToken(text, token.End).Kind == syntax.TokEquals { // It is being bound.
			break
		}
		if binding := d.Plan.Program.Lookup(name, step.Order); binding != nil && binding.Step != nil && !binding.Step.Blocked {
			return token.Span, binding
		}
		break
	}
	return span, nil
}
