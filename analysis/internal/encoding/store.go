package encoding

import (
	"slices"

	"nkpl/engine"
	"nkpl/syntax/value"
)

// A Store is an engine's store that works on a program's fields. It replaces each
// method of the engine that names a field, or that could tell a code from its aliases.
type Store struct {
	*engine.Store
	// Assigned has the fields that the terms at hand may assign. Plain fields may be
	// left out. A term that compares policies mentions all of these fields.
	Assigned []Field

	policies map[Field]*fieldPolicies
}

// fieldPolicies are the policies of one field that are worth building only once.
type fieldPolicies struct {
	store           *Store
	field           Field
	normal, anyCode engine.Term // ⊥ until they are built
}

func (s *Store) policiesOf(f Field) *fieldPolicies {
	if s.policies[f] == nil {
		if s.policies == nil {
			s.policies = map[Field]*fieldPolicies{}
		}
		s.policies[f] = &fieldPolicies{store: s, field: f}
	}
	return s.policies[f]
}

// normalizer returns the policy that turns each alias of the field into its code.
func (p *fieldPolicies) normalizer() engine.Term {
	if p.normal == engine.Drop {
		p.normal = p.eachVariant(number.normalizer, true)
	}
	return p.normal
}

// assignAny returns the policy that sets the field to each of its values.
func (p *fieldPolicies) assignAny() engine.Term {
	if p.anyCode == engine.Drop {
		p.anyCode = p.store.Seq(p.eachVariant(number.assignAny, false), p.normalizer())
	}
	return p.anyCode
}

// eachVariant returns the union of a policy for each variant of the field. That sets
// the selector, runs a policy on each of the variant's numbers, and clears the other
// digits. If isGuarded is set, it does so only for the packets of that variant.
func (p *fieldPolicies) eachVariant(policy func(number, *engine.Store) engine.Term, isGuarded bool) engine.Term {
	s, f := p.store.Store, p.field
	selector, ok := f.selector()
	if !ok {
		return policy(f.numbers(0)[0], s)
	}
	var variants []engine.Term
	for variant := range selector.greatest(0) + 1 {
		steps, next := []engine.Term{engine.Skip, s.Assign(f.first, variant)}, f.first+1
		if isGuarded {
			steps[0] = selector.digitIs(s, 0, variant, engine.All).Term()
		}
		for _, n := range f.numbers(int(variant)) {
			steps, next = append(steps, policy(n, s)), n.field(n.digits)
		}
		for ; next < f.end(); next++ {
			steps = append(steps, s.Assign(next, 0))
		}
		variants = append(variants, s.Seq(steps...))
	}
	return s.Union(variants...)
}

// normalizer returns the normalizer of all the assigned fields.
func (s *Store) normalizer() engine.Term {
	t := engine.Skip
	for _, f := range slices.Backward(s.Assigned) {
		if !f.IsPlain() {
			t = s.Seq(s.policiesOf(f).normalizer(), t)
		}
	}
	return t
}

// normalized returns a term that does with each alias what t does with its code.
func (s *Store) normalized(t engine.Term) engine.Term {
	if len(s.Assigned) == 0 || t == engine.Drop {
		return t
	}
	return s.Seq(s.normalizer(), t)
}

// Push returns the last packets of t's traces for the inputs in a set.
func (s *Store) Push(set engine.Set, t engine.Term) engine.Set {
	outputs := s.Store.Push(set, t)
	if _, isTest := t.Set(); isTest || len(s.Assigned) == 0 {
		return outputs
	}
	return s.Pull(s.normalizer(), outputs)
}

// Forward returns the last packets of all of t's traces.
func (s *Store) Forward(t engine.Term) engine.Set { return s.Push(engine.All, t) }

// isExact reports whether aliases play no part in a comparison of two terms.
func (s *Store) isExact(a, b engine.Term) bool {
	_, isSet := a.Set()
	_, isSetToo := b.Set()
	return len(s.Assigned) == 0 || isSet && isSetToo || a == b || a == engine.Drop || b == engine.Drop
}

func (s *Store) compare(operation func(a, b engine.Term) engine.Term, a, b engine.Term) engine.Term {
	if s.isExact(a, b) {
		return operation(a, b)
	}
	return s.normalized(operation(a, b))
}

// Intersect returns the term with the traces that both a and b have.
func (s *Store) Intersect(a, b engine.Term) engine.Term { return s.compare(s.Store.Intersect, a, b) }

// Difference returns the term with the traces of a that b lacks.
func (s *Store) Difference(a, b engine.Term) engine.Term { return s.compare(s.Store.Difference, a, b) }

// Xor returns the term with the traces that just one of a and b has.
func (s *Store) Xor(a, b engine.Term) engine.Term { return s.compare(s.Store.Xor, a, b) }

// Equivalent reports whether a and b have the same traces for every input.
func (s *Store) Equivalent(a, b engine.Term) bool {
	if s.isExact(a, b) {
		return s.Store.Equivalent(a, b)
	}
	return s.IsEmpty(s.Xor(a, b))
}

// Included reports whether b has every trace that a has, for every input.
func (s *Store) Included(a, b engine.Term) bool { return s.IsEmpty(s.Difference(a, b)) }

// AsSet returns the packets that t passes, if t is a diagram that changes no packet.
// Unlike [engine.Term.Set], it sees through an assignment of the value that is there.
func (s *Store) AsSet(t engine.Term) (engine.Set, bool) {
	if set, ok := t.Set(); ok || len(s.Assigned) == 0 || !t.IsDiagram() {
		return set, ok
	}
	set := s.Backward(t)
	return set, s.Equivalent(t, set.Term())
}

// Output returns what t does without meeting a δ. Two outputs mean the same just if
// they are equal.
func (s *Store) Output(t engine.Term) engine.Term { return s.normalized(s.Store.Output(t)) }

// Transitions returns what t does up to its next δ, and the terms that remain then.
func (s *Store) Transitions(t engine.Term) []engine.Transition {
	transitions := s.Store.Transitions(t)
	if len(s.Assigned) == 0 {
		return transitions
	}
	var real []engine.Transition
	for _, transition := range transitions {
		if label := s.normalized(transition.Label); label != engine.Drop {
			real = append(real, engine.Transition{Label: label, Target: s.normalized(transition.Target)})
		}
	}
	return real
}

// Singleton returns the set of packets that agree with a packet on some fields.
func (s *Store) Singleton(fields []Field, packet value.Packet) engine.Set {
	var plain []engine.Field
	var values engine.Packet
	set := engine.All
	for i, f := range fields {
		if f.IsPlain() {
			plain, values = append(plain, f.first), append(values, packet[i].Int())
		} else {
			set = s.And(set, s.Test(f, packet[i]))
		}
	}
	return s.And(set, s.Store.Singleton(plain, values))
}
