package batch

import (
	"context"
	"fmt"

	"nkpl/analysis/internal/compile"
	"nkpl/analysis/internal/program"
	"nkpl/analysis/internal/show"
	"nkpl/syntax"
)

// An Output is the Text of a print statement, or the Drawings of a graphviz
// statement. If the statement reached a limit, it has only Limit.
type Output struct {
	Text     string
	Drawings []show.Drawing
	Limit    error
}

var errTooLong = fmt.Errorf("its text is longer than the limit of %d MB", show.MaxText>>20)

// evaluate runs a print or a graphviz statement. It fails only if ctx ends.
func evaluate(ctx context.Context, plan *compile.Plan, step *program.Step, notation show.Notation) (*Output, error) {
	if set, ok := step.AsSet(step.Left); ok {
		if text := set.String(); len(text) <= show.MaxText {
			return &Output{Text: text}, nil
		}
		return &Output{Limit: errTooLong}, nil
	}
	var out Output
	var cut bool
	err := plan.With(ctx, step, func(s *compile.Session) {
		term, name := s.Term(step, step.Left), plan.Program.Namer(step)
		if step.Kind == syntax.Graphviz {
			out.Drawings = show.Drawings(s, term, name)
		} else if set, ok := s.AsSet(term); ok {
			out.Text, cut = notation.Diagram(s.DetachSet(set, step), name, show.MaxText)
		} else {
			out.Text, cut = notation.Term(s, term, name, show.MaxText)
		}
	})
	switch {
	case compile.IsLimit(err):
		return &Output{Limit: err}, nil
	case cut:
		return &Output{Limit: errTooLong}, nil
	}
	return &out, err
}
