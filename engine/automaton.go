package engine

import "slices"

// A layer is one level of the breadth-first search. Each edge has a state as
// its key, and as its ref the packets that first reach that state at this
// level, which is after a fixed number of δs.
type layer []edge

// stateBytes is about what a search holds for each state, beside its packets.
const stateBytes = 128

// explore runs t's automaton breadth first from the inputs in set, and builds
// only the states that packets reach. It calls stop with each layer, which is
// valid only during that call. If stop returns true, so does explore, at once.
func (s *Store) explore(set, t ref, stop func(layer) bool) bool {
	defer s.restoreTemporary(s.temporaryBytes)
	seen := map[ref]*accumulator{}
	arrive := func(state, packets ref) ref {
		if known, ok := seen[state]; ok {
			return s.add(known, packets)
		}
		known := s.newAccumulator(packets)
		s.chargeTemporary(stateBytes + int64(cap(known.cases))*edgeBytes)
		seen[state] = &known
		return packets
	}
	for current := (layer{makeEdge(key(t), arrive(t, set))}); len(current) > 0; {
		if stop(current) {
			return true
		}
		mark := len(s.scratch)
		for _, at := range current {
			for _, e := range s.derive(at.target()) {
				s.tick(4)
				s.emitOutput(e.key(), s.push(at.ref(), e.ref()))
			}
		}
		s.mergeCases(mark)
		current = current[:0]
		for i := mark; i < len(s.scratch); i++ {
			e := s.scratch[i]
			if fresh := arrive(e.target(), e.ref()); fresh != drop {
				current = append(current, makeEdge(e.key(), fresh))
			}
		}
		s.scratch = s.scratch[:mark]
	}
	return false
}

// hasOutput reports whether some state in the layer has an output for a packet there.
func (s *Store) hasOutput(current layer) bool {
	return slices.ContainsFunc(current, func(at edge) bool {
		return s.push(at.ref(), s.output(at.target())) != drop
	})
}

// forwardAlgorithm computes the same as pushTerm, by searching t's automaton
// from its start.
func (s *Store) forwardAlgorithm(set, t ref) ref {
	result := s.newAccumulator(drop)
	defer s.release(&result)
	s.explore(set, t, func(current layer) bool {
		for _, at := range current {
			s.add(&result, s.push(at.ref(), s.output(at.target())))
		}
		return false
	})
	return s.accumulated(&result)
}

// backwardAlgorithm computes the same as pullTerm. It builds all of t's
// automaton, and then propagates sets of packets from the outputs back to the
// start.
func (s *Store) backwardAlgorithm(t, set ref) ref {
	type state struct {
		term     ref
		incoming []edge // each has the source state's index as its key, and the label as its ref
		seen     accumulator
	}
	defer s.restoreTemporary(s.temporaryBytes)
	states, indexOf := []state{{term: t}}, map[ref]int{t: 0}
	for source := 0; source < len(states); source++ {
		for _, e := range s.derive(states[source].term) {
			target, ok := indexOf[e.target()]
			if !ok {
				s.chargeTemporary(stateBytes)
				target = len(states)
				indexOf[e.target()], states = target, append(states, state{term: e.target()})
			}
			states[target].incoming = append(states[target].incoming, makeEdge(key(source), e.ref()))
			s.tick(4)
		}
	}

	mark := len(s.scratch)
	for i := range states {
		s.load(&states[i].seen, drop)
		s.emitOutput(key(i), s.pull(s.output(states[i].term), set))
	}
	for len(s.scratch) > mark {
		for _, arrived := range s.popTransitions(mark) {
			at := &states[arrived.key()]
			fresh := s.add(&at.seen, arrived.ref())
			s.tick(4 + len(at.incoming))
			for _, e := range at.incoming {
				s.emitOutput(e.key(), s.pull(e.ref(), fresh))
			}
		}
	}
	return s.accumulated(&states[0].seen)
}
