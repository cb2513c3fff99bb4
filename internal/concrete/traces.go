package concrete

import (
	"maps"
	"slices"

	"nkpl/syntax"
)

// This file follows the definition of each operator word for word, so it can list
// traces only up to some length.

// Traces returns e's traces for an input that have at most maxDups δs, in the
// order of [CompareTraces].
func (m *Machine) Traces(e *Expr, input Packet, maxDups int) []Trace {
	var traces []Trace
	for end := range m.run(e, state{packet: input}, func(s state) bool { return s.dups < maxDups }) {
		trace := make(Trace, end.dups+1)
		for i := range trace {
			trace[i] = (end.history + end.packet)[i*len(input) : (i+1)*len(input)]
		}
		traces = append(traces, trace)
	}
	slices.SortFunc(traces, CompareTraces)
	return traces
}

// Accepts reports whether e has the trace for the input.
func (m *Machine) Accepts(e *Expr, input Packet, trace Trace) bool {
	dups := len(trace) - 1
	follows := func(s state) bool { return s.dups < dups && s.packet == trace[s.dups] }
	for end := range m.run(e, state{packet: input}, follows) {
		if end.dups == dups && end.packet == trace[dups] {
			return true
		}
	}
	return false
}

// A state is a partial trace: the packets recorded so far, and the current one.
type state struct {
	history Packet // the packets at each δ, end to end
	dups    int
	packet  Packet
}

type states map[state]bool

// A recorder says whether a δ may extend a trace. A trace that it refuses is
// dropped, which keeps the sets of states finite.
type recorder func(state) bool

func (m *Machine) run(e *Expr, from state, record recorder) states {
	switch e.Op {
	case syntax.Dup:
		if !record(from) {
			return nil
		}
		return states{{from.history + from.packet, from.dups + 1, from.packet}: true}
	case syntax.Union:
		all := states{}
		for _, operand := range e.Operands {
			maps.Copy(all, m.run(operand, from, record))
		}
		return all
	case syntax.Seq:
		current := m.run(e.Operands[0], from, record)
		for _, operand := range e.Operands[1:] {
			current = m.runAll(operand, current, record)
		}
		return current
	case syntax.Star:
		all := states{from: true}
		for fresh := maps.Clone(all); len(fresh) > 0; maps.Copy(all, fresh) {
			fresh = m.runAll(e.Operands[0], fresh, record)
			maps.DeleteFunc(fresh, func(s state, _ bool) bool { return all[s] })
		}
		return all
	case syntax.Intersect, syntax.Difference, syntax.Xor:
		result := m.run(e.Operands[0], from, record)
		for _, operand := range e.Operands[1:] {
			result = combine(e.Op, result, m.run(operand, from, record))
		}
		return result
	case syntax.Drop, syntax.Skip, syntax.Test, syntax.TestNot, syntax.InRange, syntax.Assign, syntax.Rewrite,
		syntax.Not, syntax.Forward, syntax.Backward, syntax.Exists, syntax.Forall:
		all := states{}
		for _, output := range m.runAtom(e, from.packet) {
			all[state{from.history, from.dups, output}] = true
		}
		return all
	default:
		panic(unexpectedOp(e.Op))
	}
}

func (m *Machine) runAll(e *Expr, from states, record recorder) states {
	if len(from) == 0 {
		return nil
	}
	all := states{}
	for s := range from {
		maps.Copy(all, m.run(e, s, record))
	}
	return all
}

// combine applies ∩, ∖ or ⊕ to two sets.
func combine[T comparable](op syntax.Op, left, right map[T]bool) map[T]bool {
	result := map[T]bool{}
	for _, side := range []map[T]bool{left, right} {
		for member := range side {
			if keeps(op, left[member], right[member]) {
				result[member] = true
			}
		}
	}
	return result
}

func keeps(op syntax.Op, isInLeft, isInRight bool) bool {
	switch op {
	case syntax.Intersect:
		return isInLeft && isInRight
	case syntax.Difference:
		return isInLeft && !isInRight
	case syntax.Xor:
		return isInLeft != isInRight
	default:
		panic(unexpectedOp(op))
	}
}
