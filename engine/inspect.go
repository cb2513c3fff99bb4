package engine

import (
	"cmp"
	"slices"
)

// A Diagram is a decision diagram as plain data that outlives its store. Its
// nodes are shared, so a walk should remember the pointers that it has visited.
//
// If a packet's Field has the value of a case, the packet takes that case's
// outputs. Any other packet takes all the outputs in Assigns. It also keeps its
// value and goes on to Rest, unless Assigns has that value. Cases and outputs
// are sorted by value.
//
// In the diagram of a [Set], Assigns is empty, and each case has either no
// output or a single one with the case's own value.
type Diagram struct {
	Field   Field
	Cases   []Case
	Assigns []Output
	Rest    *Diagram
}

// The two leaves, ⊥ and ⊤. They have no Rest.
var (
	DropDiagram = &Diagram{Field: noField}
	SkipDiagram = &Diagram{Field: noField}
)

// A Case is what happens to the packets with one value of a field.
type Case struct {
	Value   int64
	Outputs []Output
}

// An Output sets the field to Value, and goes on to the later fields.
type Output struct {
	Value int64
	Next  *Diagram
}

// Diagram exports t, for which [Term.IsDiagram] must hold.
func (s *Store) Diagram(t Term) *Diagram {
	if !t.IsDiagram() {
		panic("engine: Diagram of a term that is not a diagram")
	}
	x := exporter{Store: s, done: map[ref]*Diagram{drop: DropDiagram, skip: SkipDiagram}}
	return x.diagram(ref(t))
}

type exporter struct {
	*Store
	done     map[ref]*Diagram
	exported int64
}

func (x *exporter) diagram(p ref) *Diagram {
	if d, ok := x.done[p]; ok {
		return d
	}
	n := *x.node(p)
	cases := x.edges(n.cases)
	d := &Diagram{Field: n.field, Rest: x.diagram(n.rest), Cases: make([]Case, len(cases))}
	block := make([]Output, 0, len(cases))
	outputs := func(edges []edge) []Output {
		const outputBytes = 48
		x.exported += int64(len(edges)+1) * outputBytes
		x.tick(len(edges) + 1)
		if len(edges) == 0 {
			return nil
		}
		start := len(block)
		for _, e := range edges {
			block = append(block, Output{x.value(e.key()), x.diagram(e.ref())})
		}
		slices.SortFunc(block[start:], func(a, b Output) int { return cmp.Compare(a.Value, b.Value) })
		return slices.Clip(block[start:])
	}
	var buffer [1]edge
	for i, e := range cases {
		d.Cases[i] = Case{x.value(e.key()), outputs(x.outputsOf(e.ref(), e.key(), &buffer))}
	}
	d.Assigns = outputs(x.edges(n.assigns))
	slices.SortFunc(d.Cases, func(a, b Case) int { return cmp.Compare(a.Value, b.Value) })
	x.checkBudget(x.exported)
	x.done[p] = d
	return d
}

// A Form is the outermost operator of a term, as the store has simplified it.
type Form uint8

// The forms of a term.
const (
	FormDiagram    = Form(0)
	FormDup        = Form(kindDup)
	FormUnion      = Form(kindUnion)
	FormSeq        = Form(kindSeq)
	FormStar       = Form(kindStar)
	FormIntersect  = Form(kindIntersect)
	FormXor        = Form(kindXor)
	FormDifference = Form(kindDifference)
)

// Inspect returns t's form and operands. Those of ∪, ∩ and ⊕ come in an order
// that depends on the store's history.
func (s *Store) Inspect(t Term) (Form, []Term) {
	form := Form(s.kindOf(ref(t)))
	switch n := s.node(ref(t)); form {
	case FormDiagram, FormDup:
		return form, nil
	case FormStar:
		return form, []Term{Term(n.left())}
	case FormUnion:
		var operands []Term
		for _, operand := range s.edges(n.cases) {
			operands = append(operands, Term(operand.ref()))
		}
		return form, operands
	case FormSeq, FormIntersect, FormXor, FormDifference:
		return form, []Term{Term(n.left()), Term(n.right())}
	default:
		panic(unexpected(n.kind))
	}
}
