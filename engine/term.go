package engine

import "slices"

// A Term is a NetKAT program, with ∩, ∖ and ⊕ on its sets of traces.
type Term uint32

// The terms ⊥, ⊤ and δ, which every store has.
const (
	Drop = Term(drop)
	Skip = Term(skip)
	Dup  = Term(dup)
)

// IsDiagram reports whether t is held as a canonical diagram. Two such terms
// are equivalent only if they are equal. Every term built without δ is a
// diagram, unless it contains the star of a large diagram. [Store.Output] turns
// that into a diagram too.
func (t Term) IsDiagram() bool { return ref(t).isDiagram() }

// Set returns the packets that t passes, if t is a diagram that assigns
// nothing. That is true of every term built without δ and assignments.
func (t Term) Set() (Set, bool) {
	if !ref(t).isPredicate() {
		return None, false
	}
	return Set(t), true
}

// HasDup reports whether t contains δ.
func (s *Store) HasDup(t Term) bool { return s.hasDup(ref(t)) }

// Assign returns the term that sets field to value.
func (s *Store) Assign(field Field, value int64) Term {
	checkField(field)
	mark := len(s.scratch)
	s.emit(s.key(value), skip)
	return Term(s.popNode(mark, field, s.popList(mark), drop))
}

// Union returns the term with the traces of all the given ones. One call with
// many terms is much cheaper than many calls with two.
func (s *Store) Union(terms ...Term) Term {
	var bits ref
	for _, t := range terms {
		bits |= ref(t)
	}
	if bits.isDiagram() && len(terms) <= fewOperands {
		result := drop
		for _, t := range terms {
			result = s.memoApply(opUnion, result, ref(t))
		}
		return Term(result)
	}
	mark := len(s.scratch)
	for _, t := range terms {
		s.emitOutput(0, ref(t))
	}
	if bits.isDiagram() {
		return Term(s.popUnion(mark))
	}
	return Term(s.popTermUnion(mark))
}

// Seq returns the term that runs the given ones in turn.
func (s *Store) Seq(terms ...Term) Term {
	if len(terms) == 2 && (terms[0] | terms[1]).IsDiagram() { // as most rules are
		return Term(s.memoSeq(ref(terms[0]), ref(terms[1])))
	}
	if slices.Contains(terms, Drop) {
		return Drop
	}
	return Term(s.seqAll(terms))
}

// Star returns the term that runs t any number of times.
func (s *Store) Star(t Term) Term { return Term(s.starTerm(ref(t))) }

// Intersect returns the term with the traces that both a and b have.
func (s *Store) Intersect(a, b Term) Term { return Term(s.combineTerms(opIntersect, ref(a), ref(b))) }

// Difference returns the term with the traces of a that b lacks.
func (s *Store) Difference(a, b Term) Term { return Term(s.combineTerms(opDifference, ref(a), ref(b))) }

// Xor returns the term with the traces that just one of a and b has.
func (s *Store) Xor(a, b Term) Term { return Term(s.combineTerms(opXor, ref(a), ref(b))) }

// Push returns the last packets of t's traces for the inputs in set.
func (s *Store) Push(set Set, t Term) Set { return Set(s.pushTerm(ref(set), ref(t))) }

// Pull returns the inputs for which t has a trace whose last packet is in set.
func (s *Store) Pull(t Term, set Set) Set { return Set(s.pullTerm(ref(t), ref(set))) }

// Forward returns the last packets of all of t's traces.
func (s *Store) Forward(t Term) Set { return s.Push(All, t) }

// Backward returns the inputs for which t has a trace.
func (s *Store) Backward(t Term) Set { return s.Pull(t, All) }

// IsEmpty reports whether t has no trace for any input. It stops at the first
// trace that it finds.
func (s *Store) IsEmpty(t Term) bool { return !s.reaches(skip, ref(t)) }

// Equivalent reports whether a and b have the same traces for every input.
func (s *Store) Equivalent(a, b Term) bool {
	if a.IsDiagram() && b.IsDiagram() {
		return a == b
	}
	return s.IsEmpty(s.Xor(a, b))
}

// Included reports whether b has every trace that a has, for every input.
func (s *Store) Included(a, b Term) bool { return s.IsEmpty(s.Difference(a, b)) }
