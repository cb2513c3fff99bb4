package engine

import "slices"

// output returns the diagram for the traces of t that meet no δ: the paper's ε.
func (s *Store) output(t ref) ref {
	if t.isDiagram() {
		return t
	}
	if result, ok := s.outputs[t]; ok {
		return result
	}
	result := drop
	switch n := *s.node(t); n.kind {
	case kindDup:
	case kindUnion:
		mark := len(s.scratch)
		for _, operand := range s.edges(n.cases) {
			s.emitOutput(0, s.output(operand.ref()))
		}
		result = s.popUnion(mark)
	case kindSeq:
		if first := s.output(n.left()); first != drop {
			result = s.memoSeq(first, s.output(n.right()))
		}
	case kindStar:
		result = s.closure(s.output(n.left()))
	case kindIntersect, kindXor, kindDifference:
		result = s.memoApply(n.kind.opcode(), s.output(n.left()), s.output(n.right()))
	default:
		panic(unexpected(n.kind))
	}
	s.tick(8)
	s.charge(memoEntryBytes)
	s.outputs[t] = result
	return result
}

// target returns the state that a transition leads to. A transition is stored
// as an edge. Its key is the target, the term that remains after the next δ.
// Its ref is the label, the diagram for what happens before that δ.
func (e edge) target() ref { return ref(e.key()) }

// derive returns t's Brzozowski derivative, as a list of transitions. Their
// targets are distinct, their labels are disjoint, and no target or label is ⊥.
func (s *Store) derive(t ref) []edge {
	if !s.hasDup(t) {
		return nil
	}
	if result, ok := s.derivatives[t]; ok {
		return result
	}
	var result []edge
	switch n := *s.node(t); n.kind {
	case kindDup:
		result = []edge{makeEdge(key(skip), skip)}
	case kindUnion:
		mark := len(s.scratch)
		for _, operand := range s.edges(n.cases) {
			transitions := s.derive(operand.ref())
			s.scratch = append(s.scratch, transitions...)
		}
		result = s.determinise(s.popTransitions(mark))
	case kindSeq:
		result = s.appendToTargets(s.derive(n.left()), n.right())
		if s.hasDup(n.right()) {
			if first := s.output(n.left()); first != drop {
				result = s.combineTransitions(opUnion, result, s.prependToLabels(first, s.derive(n.right())))
			}
		}
	case kindStar:
		result = s.prependToLabels(s.output(t), s.appendToTargets(s.derive(n.left()), t))
	case kindIntersect, kindXor, kindDifference:
		result = s.combineTransitions(n.kind.opcode(), s.derive(n.left()), s.derive(n.right()))
	default:
		panic(unexpected(n.kind))
	}
	s.tick(8 + len(result))
	s.charge(memoEntryBytes + int64(len(result))*edgeBytes)
	s.derivatives[t] = result
	return result
}

func (s *Store) emitTransition(p, target ref) {
	if target != drop {
		s.emitOutput(key(target), p)
	}
}

// popTransitions merges the transitions above mark by target, and pops them.
func (s *Store) popTransitions(mark int) []edge {
	s.mergeCases(mark)
	transitions := slices.Clone(s.scratch[mark:])
	s.scratch = s.scratch[:mark]
	return transitions
}

// appendToTargets returns the transitions with each target x replaced by x⋅t.
func (s *Store) appendToTargets(transitions []edge, t ref) []edge {
	mark := len(s.scratch)
	for _, e := range transitions {
		s.emitTransition(e.ref(), s.seqTerms(e.target(), t))
	}
	return s.popTransitions(mark)
}

// prependToLabels returns the transitions with each label q replaced by p⋅q.
func (s *Store) prependToLabels(p ref, transitions []edge) []edge {
	if p == skip {
		return transitions
	}
	mark := len(s.scratch)
	for _, e := range transitions {
		s.emitTransition(s.memoSeq(p, e.ref()), e.target())
	}
	if p.isPredicate() {
		return s.popTransitions(mark)
	}
	// If p has several outputs, labels that were disjoint can now overlap.
	return s.determinise(s.popTransitions(mark))
}

// determinise makes overlapping transitions disjoint.
func (s *Store) determinise(transitions []edge) []edge {
	if len(transitions) <= 1 {
		return transitions
	}
	middle := len(transitions) / 2
	return s.combineTransitions(opUnion, s.determinise(transitions[:middle]), s.determinise(transitions[middle:]))
}

// combineTransitions returns the derivative of ∪, ∩, ⊕ or ∖ from those of its
// operands. Where a left and a right label overlap, the two targets are
// combined. For ∪, the transitions p → x and q → y become:
//
//	p ∖ q → x
//	q ∖ p → y
//	p ∩ q → x ∪ y
func (s *Store) combineTransitions(op opcode, left, right []edge) []edge {
	shared := drop
	if len(left) > 0 && len(right) > 0 {
		shared = s.memoApply(opIntersect, s.unionOfLabels(left), s.unionOfLabels(right))
	}
	mark := len(s.scratch)
	left = s.emitUnshared(left, shared, op != opIntersect)
	right = s.emitUnshared(right, shared, op == opUnion || op == opXor)
	for _, a := range left {
		s.tick(len(right))
		for _, b := range right {
			if both := s.memoApply(opIntersect, a.ref(), b.ref()); both != drop {
				s.emitTransition(both, s.combineTerms(op, a.target(), b.target()))
			}
		}
	}
	return s.popTransitions(mark)
}

// unionOfLabels returns the union of the transitions' labels.
func (s *Store) unionOfLabels(transitions []edge) ref {
	mark := len(s.scratch)
	s.scratch = append(s.scratch, transitions...)
	return s.popUnion(mark)
}

// emitUnshared splits each transition's label into the part inside shared and
// the part outside. It returns the inside parts. If keep is set, it emits the
// others.
func (s *Store) emitUnshared(transitions []edge, shared ref, keep bool) (inside []edge) {
	for _, e := range transitions {
		part := shared
		if len(transitions) > 1 {
			part = s.memoApply(opIntersect, e.ref(), shared)
		}
		if part != drop {
			inside = append(inside, makeEdge(e.key(), part))
		}
		if keep {
			s.emitTransition(s.memoApply(opDifference, e.ref(), part), e.target())
		}
	}
	return inside
}

// Output returns the diagram for the traces of t that meet no δ. That is t's
// output as a state of the automaton. It is equivalent to t if t has no δ.
func (s *Store) Output(t Term) Term { return Term(s.output(ref(t))) }

// A Transition is a step of the automaton: the diagram Label, then δ, and then
// the state Target.
type Transition struct{ Label, Target Term }

// Transitions returns the steps from t as a state of the automaton. They are
// deterministic: no two labels give the same output for the same input. Only
// finitely many states can be reached from a term.
func (s *Store) Transitions(t Term) []Transition {
	var transitions []Transition
	for _, e := range s.derive(ref(t)) {
		transitions = append(transitions, Transition{Term(e.ref()), Term(e.target())})
	}
	return transitions
}
