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
			result = s.compose(first, s.output(n.right()))
		}
	case kindStar:
		result = s.closure(s.output(n.left()))
	default:
		result = s.combine(n.kind.opcode(), s.output(n.left()), s.output(n.right()))
	}
	s.tick(8)
	s.charge(memoEntryBytes)
	s.outputs[t] = result
	return result
}

// A transition is an edge whose key is the state after the next δ, and whose
// ref is the diagram for what happens before it.
func (e edge) target() ref { return ref(e.key()) }

// derive returns t's Brzozowski derivative: transitions with distinct targets
// and disjoint diagrams, none of either ⊥.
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
		result = s.thenTerm(s.derive(n.left()), n.right())
		if s.hasDup(n.right()) {
			if first := s.output(n.left()); first != drop {
				result = s.combineTransitions(opUnion, result, s.afterDiagram(first, s.derive(n.right())))
			}
		}
	case kindStar:
		result = s.afterDiagram(s.output(t), s.thenTerm(s.derive(n.left()), t))
	default:
		result = s.combineTransitions(n.kind.opcode(), s.derive(n.left()), s.derive(n.right()))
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

func (s *Store) thenTerm(transitions []edge, t ref) []edge {
	mark := len(s.scratch)
	for _, e := range transitions {
		s.emitTransition(e.ref(), s.seqTerms(e.target(), t))
	}
	return s.popTransitions(mark)
}

func (s *Store) afterDiagram(p ref, transitions []edge) []edge {
	if p == skip {
		return transitions
	}
	mark := len(s.scratch)
	for _, e := range transitions {
		s.emitTransition(s.compose(p, e.ref()), e.target())
	}
	if p.isPredicate() {
		return s.popTransitions(mark)
	}
	// If p has several outputs, disjoint diagrams can overlap after it.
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

// combineTransitions returns the derivative of ∪, ∩, ⊕ or ∖ from its operands'.
func (s *Store) combineTransitions(op opcode, left, right []edge) []edge {
	shared := drop
	if len(left) > 0 && len(right) > 0 {
		shared = s.combine(opIntersect, s.cover(left), s.cover(right))
	}
	mark := len(s.scratch)
	left = s.emitUnshared(left, shared, op != opIntersect)
	right = s.emitUnshared(right, shared, op == opUnion || op == opXor)
	for _, a := range left {
		s.tick(len(right))
		for _, b := range right {
			if both := s.combine(opIntersect, a.ref(), b.ref()); both != drop {
				s.emitTransition(both, s.combineTerms(op, a.target(), b.target()))
			}
		}
	}
	return s.popTransitions(mark)
}

// cover returns the union of the transitions' diagrams.
func (s *Store) cover(transitions []edge) ref {
	mark := len(s.scratch)
	s.scratch = append(s.scratch, transitions...)
	return s.popUnion(mark)
}

// emitUnshared returns the parts of the transitions inside shared. If keep is
// set, it emits the parts outside.
func (s *Store) emitUnshared(transitions []edge, shared ref, keep bool) (inside []edge) {
	for _, e := range transitions {
		part := shared
		if len(transitions) > 1 {
			part = s.combine(opIntersect, e.ref(), shared)
		}
		if part != drop {
			inside = append(inside, makeEdge(e.key(), part))
		}
		if keep {
			s.emitTransition(s.combine(opDifference, e.ref(), part), e.target())
		}
	}
	return inside
}

// Output returns the diagram for the traces of t that meet no δ. It is what t
// emits as a state of the automaton, and equivalent to t if t has no δ.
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
