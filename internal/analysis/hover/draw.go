package hover

import (
	"context"
	"errors"
	"fmt"

	"nkpl/internal/analysis/compile"
	"nkpl/internal/analysis/report"
	"nkpl/internal/analysis/show"
	"nkpl/internal/syntax"
)

// A Kind is something to draw about an expression, spelt as in the protocol.
type Kind string

// The kinds. A Policy with δ has no diagram, and is drawn as its Automaton.
const (
	Forward   Kind = "forward"
	Backward  Kind = "backward"
	Policy    Kind = "policy"
	Automaton Kind = "automaton"
)

// ErrKind is the error for a kind that is none of those.
var ErrKind = errors.New("the kind must be forward, backward, policy or automaton")

// A Drawing is a picture of the expression in a span of the file.
type Drawing struct {
	Span       syntax.Span
	Kind       Kind
	Expression string
	DOT        string
	Truncated  bool
}

// expressionAt returns the subject with the expression at an offset as its node,
// or else with the first expression of the statement there.
func (d Document) expressionAt(offset uint32) (subject, bool) {
	s, ok := d.subjectAt(offset)
	if !ok || len(s.step.Nodes) == 0 {
		return s, false
	}
	if !s.hasNode {
		s.node = s.step.Left
	}
	_, _, ok = s.expression()
	return s, ok
}

// HasExpression reports whether there is a policy without errors at an offset.
func (d Document) HasExpression(offset uint32) bool {
	s, ok := d.expressionAt(offset)
	return ok && (s.hasNode || s.step.Kind == syntax.Bind)
}

// Draw draws the expression at an offset, or returns nil. No kind means Policy.
// Unlike a hover, it takes all the time that the plan's limits allow.
func (d Document) Draw(ctx context.Context, offset uint32, kind Kind) (*Drawing, error) {
	if kind != "" && kind != Forward && kind != Backward && kind != Policy && kind != Automaton {
		return nil, ErrKind
	}
	at, ok := d.expressionAt(offset)
	if !ok {
		return nil, nil
	}
	span := at.step.Nodes[at.node].Span
	drawing := &Drawing{Span: span.Shift(at.step.Offset), Kind: kind, Expression: report.Excerpt(at.step.Site, span, maxHeading)}
	step, id, _ := at.expression()
	name := d.Plan.Program.Namer(at.step)
	err := d.Plan.With(ctx, step, func(s *compile.Session) {
		switch t := s.Term(step, id); {
		case kind == Forward:
			drawing.DOT, drawing.Truncated = show.DiagramDOT(s.DetachSet(s.Forward(t), step), name)
		case kind == Backward:
			drawing.DOT, drawing.Truncated = show.DiagramDOT(s.DetachSet(s.Backward(t), step), name)
		case kind == Automaton || s.HasDup(t):
			drawing.Kind = Automaton
			drawing.DOT, drawing.Truncated = show.AutomatonDOT(s, t, name)
		default:
			drawing.Kind = Policy
			drawing.DOT, drawing.Truncated = show.DiagramDOT(s.Detach(s.Output(t)), name)
		}
	})
	if err != nil {
		return nil, d.explainLimit(err)
	}
	return drawing, nil
}

func (d Document) explainLimit(err error) error {
	if compile.IsLimit(err) {
		return errors.New(report.Limit(err, d.Report))
	}
	return err
}

// Sets returns a text file with the uncut sets of the expression at an offset,
// or "". It takes all the time that the plan's limits allow.
func (d Document) Sets(ctx context.Context, offset uint32) (string, error) {
	at, ok := d.expressionAt(offset)
	if !ok {
		return "", nil
	}
	step, id, _ := at.expression()
	var forward, backward compile.Diagram
	err := d.Plan.With(ctx, step, func(s *compile.Session) {
		t := s.Term(step, id)
		forward, backward = s.DetachSet(s.Forward(t), step), s.DetachSet(s.Backward(t), step)
	})
	if err != nil {
		return "", d.explainLimit(err)
	}
	text := fmt.Sprintf("The packet sets of %s\n", report.Excerpt(at.step.Site, at.step.Nodes[at.node].Span, maxHeading))
	if iteration := report.Iteration(at.step); iteration != "" {
		text += "for " + iteration + "\n"
	}
	whole := func(set compile.Diagram) string {
		text, _ := report.SetText(set, d.Plan.Program.Namer(at.step), show.MaxText)
		return wrap(text)
	}
	return fmt.Sprintf("%s\nforward:\n\n%s\n\nbackward:\n\n%s\n", text, whole(forward), whole(backward)), nil
}
