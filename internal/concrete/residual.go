package concrete

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"nkpl/syntax"
)

// An expression can have infinitely many traces for one input, so they cannot all be
// listed. This file answers questions about all of them by going from δ to δ. What is
// left of an expression after a δ is its residual, and it has only finitely many.

// A start is an expression with an input.
type start struct {
	e      *Expr
	packet Packet
}

// A hop is what an expression does with an input, up to the first δ.
type hop struct {
	// outputs are the packets that come out without meeting a δ.
	outputs map[Packet]bool
	// residuals has what is left to run for each packet that comes to a δ.
	residuals map[Packet]*Expr
}

var skip = Apply(syntax.Skip)

// hop returns a result that the caller must not change.
func (m *Machine) hop(e *Expr, input Packet) hop {
	h, ok := m.hops[start{e, input}]
	if ok {
		return h
	}
	h = hop{map[Packet]bool{}, map[Packet]*Expr{}}
	switch e.Op {
	case syntax.Dup:
		h.residuals[input] = skip
	case syntax.Union:
		for _, operand := range e.Operands {
			m.add(h, m.hop(operand, input))
		}
	case syntax.Seq:
		h.outputs[input] = true
		for _, operand := range e.Operands {
			before := h
			h = hop{map[Packet]bool{}, m.followedBy(before.residuals, operand)}
			for packet := range before.outputs {
				m.add(h, m.hop(operand, packet))
			}
		}
	case syntax.Star:
		h.outputs[input] = true
		for pending := []Packet{input}; len(pending) > 0; pending = pending[1:] {
			round := m.hop(e.Operands[0], pending[0])
			for packet := range round.outputs {
				if !h.outputs[packet] {
					pending = append(pending, packet)
				}
			}
			m.add(h, round)
		}
		h.residuals = m.followedBy(h.residuals, e)
	case syntax.Intersect, syntax.Difference, syntax.Xor:
		h = m.hop(e.Operands[0], input)
		for _, operand := range e.Operands[1:] {
			h = m.compare(e.Op, h, m.hop(operand, input))
		}
	case syntax.Drop, syntax.Skip, syntax.Test, syntax.TestNot, syntax.InRange, syntax.Assign, syntax.Rewrite,
		syntax.Not, syntax.Forward, syntax.Backward, syntax.Exists, syntax.Forall:
		for _, output := range m.runAtom(e, input) {
			h.outputs[output] = true
		}
	default:
		panic(unexpectedOp(e.Op))
	}
	m.hops[start{e, input}] = h
	return h
}

func (m *Machine) add(to, more hop) {
	for packet := range more.outputs {
		to.outputs[packet] = true
	}
	for packet, residual := range more.residuals {
		to.residuals[packet] = m.join(syntax.Union, cmp.Or(to.residuals[packet], residual), residual)
	}
}

func (m *Machine) followedBy(residuals map[Packet]*Expr, e *Expr) map[Packet]*Expr {
	longer := map[Packet]*Expr{}
	for packet, residual := range residuals {
		longer[packet] = m.join(syntax.Seq, residual, e)
	}
	return longer
}

func (m *Machine) compare(op syntax.Op, left, right hop) hop {
	h := hop{combine(op, left.outputs, right.outputs), map[Packet]*Expr{}}
	for _, side := range []hop{left, right} {
		for packet := range side.residuals {
			a, b := left.residuals[packet], right.residuals[packet]
			if a != nil && b != nil {
				h.residuals[packet] = m.join(op, a, b)
			} else if keeps(op, a != nil, b != nil) {
				h.residuals[packet] = cmp.Or(a, b)
			}
		}
	}
	return h
}

type joined struct {
	op   syntax.Op
	a, b *Expr
}

// join applies an operator, and gives the same pointer for the same result. The order of a
// union's operands, and repeats among them, do not count. That keeps residuals finite.
func (m *Machine) join(op syntax.Op, a, b *Expr) *Expr {
	if op == syntax.Union && a == b || op == syntax.Seq && a == skip {
		return b
	}
	key := joined{op, a, b}
	if m.joins[key] != nil {
		return m.joins[key]
	}
	e := Apply(op, a, b)
	if op == syntax.Union {
		byAddress := map[string]*Expr{}
		for _, operand := range slices.Concat(branches(a), branches(b)) {
			byAddress[fmt.Sprintf("%p", operand)] = operand
		}
		addresses := fmt.Sprint(slices.Sorted(maps.Keys(byAddress)))
		m.unions[addresses] = cmp.Or(m.unions[addresses], Apply(op, slices.Collect(maps.Values(byAddress))...))
		e = m.unions[addresses]
	}
	m.joins[key] = e
	return e
}

func branches(e *Expr) []*Expr {
	if e.Op == syntax.Union {
		return e.Operands
	}
	return []*Expr{e}
}

// Outputs returns the last packets of e's traces for some inputs.
func (m *Machine) Outputs(e *Expr, inputs ...Packet) map[Packet]bool {
	outputs, seen := map[Packet]bool{}, map[start]bool{}
	var visit func(start)
	visit = func(s start) {
		if seen[s] {
			return
		}
		seen[s] = true
		h := m.hop(s.e, s.packet)
		maps.Copy(outputs, h.outputs)
		for packet, residual := range h.residuals {
			visit(start{residual, packet})
		}
	}
	for _, input := range inputs {
		visit(start{e, input})
	}
	return outputs
}

// Least returns the first of e's traces for an input in the order of [CompareTraces],
// or nil if there is none.
func (m *Machine) Least(e *Expr, input Packet) Trace {
	traces := map[start]Trace{{e, input}: nil}
	for pending := []start{{e, input}}; len(pending) > 0; pending = pending[1:] {
		h, trace := m.hop(pending[0].e, pending[0].packet), slices.Clip(traces[pending[0]])
		if len(h.outputs) > 0 {
			return append(trace, slices.MinFunc(slices.Collect(maps.Keys(h.outputs)), Compare))
		}
		var fresh []start
		for packet, residual := range h.residuals {
			next := start{residual, packet}
			if _, isSeen := traces[next]; !isSeen && !m.empty[next] {
				traces[next], fresh = append(trace, packet), append(fresh, next)
			}
		}
		slices.SortFunc(fresh, func(a, b start) int { return Compare(a.packet, b.packet) })
		pending = append(pending, fresh...)
	}
	for s := range traces {
		m.empty[s] = true
	}
	return nil
}

// Passes reports whether e has any trace for an input.
func (m *Machine) Passes(e *Expr, input Packet) bool {
	return len(m.hop(e, input).outputs) > 0 || len(m.hop(e, input).residuals) > 0 && m.Least(e, input) != nil
}

// After returns what is left of e once an input has come to one δ after another as the
// given packets, or nil if it cannot. What is left may have no trace.
func (m *Machine) After(e *Expr, input Packet, packets []Packet) *Expr {
	for _, packet := range packets {
		if e, input = m.hop(e, input).residuals[packet], packet; e == nil {
			return nil
		}
	}
	return e
}
