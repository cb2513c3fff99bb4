package hover

import (
	"context"
	"errors"

	"nkpl/analysis/internal/compile"
	"nkpl/analysis/internal/describe"
	"nkpl/analysis/internal/show"
	"nkpl/syntax"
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

// expressionAt returns the subject at an offset, and whether it is a policy that can
// be compiled. Outside all expressions, the subject's node is the first expression
// of the statement.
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
	drawing := &Drawing{Span: span.Shift(at.step.Offset), Kind: kind, Expression: describe.Excerpt(at.step.Site, span, maxHeading)}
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
	if compile.IsLimit(err) {
		return nil, errors.New("there is no drawing: " + describe.Limit(err, d.Report))
	} else if err != nil {
		return nil, err
	}
	return drawing, nil
}
