package engine

import "slices"

// A Witness is an input and one trace for it.
type Witness struct {
	Input Packet
	// Trace has the packet at each δ, and then the output.
	Trace []Packet
}

// Witness returns the least of t's shortest traces, comparing inputs and then
// hops as [Store.Least] does, or nil if t is empty. fields must include every
// field that t mentions.
//
// A witness of Xor(a, b) is a counter-example to their equivalence, and
// [Store.Accepts] tells which of the two has it.
func (s *Store) Witness(fields []Field, t Term) *Witness {
	const sliceBytes = 24
	var layers []layer
	found := s.explore(skip, ref(t), func(current layer) bool {
		s.chargeTemporary(3*sliceBytes + int64(len(current))*edgeBytes) // a growing slice has room to spare
		layers = append(layers, slices.Clone(current))
		return s.hasOutput(current)
	})
	if !found {
		return nil
	}
	s.checkBudget(int64(len(layers)) * (2*sliceBytes + 8*int64(len(fields))))
	s.keepShortest(layers)

	packet := s.Least(fields, Set(layers[0][0].ref()))
	witness, state := &Witness{Input: packet}, ref(t)
	for _, next := range layers[1:] {
		here, choices := ref(s.Singleton(fields, packet)), layer{}
		for _, e := range s.derive(state) {
			if useful := find(next, e.key()); useful != absent {
				choices = append(choices, makeEdge(e.key(), s.apply(opIntersect, s.push(here, e.ref()), useful)))
			}
		}
		packet = s.Least(fields, Set(s.unionOfLabels(choices)))
		// The automaton is deterministic, so the packet determines the next state.
		here = ref(s.Singleton(fields, packet))
		state = choices[slices.IndexFunc(choices, func(e edge) bool { return s.reaches(here, e.ref()) })].target()
		witness.Trace = append(witness.Trace, packet)
	}
	outputs := s.push(ref(s.Singleton(fields, packet)), s.output(state))
	witness.Trace = append(witness.Trace, s.Least(fields, Set(outputs)))
	return witness
}

// keepShortest narrows each layer to the packets that can go on to an output in
// the last layer. A layer holds only the packets that reach a state for the
// first time. That loses no shortest trace, because one that reached the same
// state with the same packet later could be shortened.
func (s *Store) keepShortest(layers []layer) {
	for depth, current := range slices.Backward(layers) {
		for i, at := range current {
			mark := len(s.scratch)
			if depth == len(layers)-1 {
				s.emit(0, s.pullWithin(at.ref(), s.output(at.target()), skip))
			} else {
				for _, e := range s.derive(at.target()) {
					if useful := find(layers[depth+1], e.key()); useful != absent {
						s.emit(0, s.pullWithin(at.ref(), e.ref(), useful))
					}
				}
			}
			current[i] = makeEdge(at.key(), s.popUnion(mark))
		}
	}
}

// pullWithin returns pull(p, set) ∩ within, at about the cost of the smaller set.
func (s *Store) pullWithin(within, p, set ref) ref {
	if set == drop {
		return drop
	}
	return s.pull(s.seq(within, p), set)
}

// Accepts reports whether t has the witness's trace for its input. fields must
// include every field that t mentions.
func (s *Store) Accepts(fields []Field, t Term, witness *Witness) bool {
	state, here := ref(t), ref(s.Singleton(fields, witness.Input))
	for hop, packet := range witness.Trace {
		next := ref(s.Singleton(fields, packet))
		leadsThere := func(p ref) bool { return s.reaches(s.push(here, p), next) }
		if hop == len(witness.Trace)-1 {
			return leadsThere(s.output(state))
		}
		transitions := s.derive(state)
		taken := slices.IndexFunc(transitions, func(e edge) bool { return leadsThere(e.ref()) })
		if taken < 0 {
			return false
		}
		state, here = transitions[taken].target(), next
	}
	return false
}
