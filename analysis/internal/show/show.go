// Package show writes sets and policies for people: as short NKPL that parses
// back to the same meaning, as a summary for each field, and as DOT.
//
// A diagram can share nodes but a text cannot, so a diagram's text may be
// exponentially larger than the diagram. Everything here therefore has a bound
// on its size, and reports whether the result was cut to fit.
//
// A [program.Namer] supplies the program's own names for values. With a nil
// one, the text has no names.
package show

import (
	"fmt"

	"nkpl/analysis/internal/compile"
	"nkpl/analysis/internal/encoding"
	"nkpl/analysis/internal/program"
	"nkpl/engine"
)

// MaxText is the limit for a text that is meant to be complete.
const MaxText = 64 << 20

// A Notation says how the values of an untyped field are written.
type Notation uint8

const (
	// Short writes sets, as in @f ∈ {1, 3..5} ⋅ @g←{1, 2}.
	Short Notation = iota
	// Expanded writes one value or range at a time, as in (@f=1 ∪ @f ∈ 3..5) ⋅ (@g←1 ∪ @g←2).
	// Scripts parse that in JSON.
	Expanded
)

// Diagram writes a set, or a policy without δ, in at most limit bytes. A longer
// text is cut by leaving out whole branches of unions. It then still parses,
// and stands for a subset of the set or policy, which may be ⊥.
func (n Notation) Diagram(d encoding.Diagram, name *program.Namer, limit int) (text string, cut bool) {
	p := newPrinter(d.Fields, name, limit, func() {})
	p.notation = n
	return p.text(p.diagram(d))
}

// Term is [Notation.Diagram] for any policy. Call it inside [compile.Plan.With].
func (n Notation) Term(s *compile.Session, t engine.Term, name *program.Namer, limit int) (text string, cut bool) {
	p := newTermPrinter(s, name, limit)
	p.notation = n
	return p.text(p.term(t))
}

type termPrinter struct {
	*printer
	session *compile.Session
	terms   map[engine.Term]*expr
}

func newTermPrinter(s *compile.Session, name *program.Namer, limit int) termPrinter {
	return termPrinter{newPrinter(s.Layout(), name, limit, s.Poll), s, map[engine.Term]*expr{}}
}

var operators = map[engine.Form]operator{
	engine.FormStar: opStar, engine.FormSeq: opSeq, engine.FormUnion: opUnion,
	engine.FormIntersect: opIntersect, engine.FormXor: opXor, engine.FormDifference: opDifference,
}

func (p termPrinter) term(t engine.Term) *expr {
	if e, ok := p.terms[t]; ok {
		return e
	}
	var e *expr
	switch form, terms := p.session.Inspect(t); form {
	case engine.FormDiagram:
		e = p.diagram(p.session.Detach(t))
	case engine.FormDup:
		e = p.atom("δ")
	default:
		operands := make([]*expr, len(terms))
		for i, operand := range terms {
			operands[i] = p.term(operand)
		}
		op, ok := operators[form]
		if !ok {
			panic(fmt.Sprintf("show: unknown form %d", form))
		}
		if op == opUnion || op == opIntersect || op == opXor {
			sortExprs(operands) // the store's order depends on what it did before
		}
		e = p.apply(op, operands...)
	}
	p.terms[t] = e
	return e
}
