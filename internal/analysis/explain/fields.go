package explain

import (
	"slices"

	"nkpl/engine"
	"nkpl/internal/analysis/compile"
)

// Idle returns, for each field, whether it plays no part in a trace of t: the
// field never changes, and t has the trace whatever values the idle fields hold.
func Idle(s *compile.Session, t engine.Term, names []string, witness *engine.Witness) []bool {
	fields, idle := s.Fields(names), make([]bool, len(names))
	var constant []int
	for i, value := range witness.Input {
		if !slices.ContainsFunc(witness.Trace, func(p engine.Packet) bool { return p[i] != value }) {
			constant = append(constant, i)
		}
	}
	// Each trial rebuilds the whole trace. A field that gets none counts as playing a part.
	const maxWork = 1 << 16
	trials := maxWork / (1 + len(fields)*len(witness.Trace))
	for pending := [][]int{constant}; len(constant) > 0 && len(pending) > 0 && trials > 0; trials-- {
		batch := pending[0]
		pending = pending[1:]
		trial := slices.Clone(idle)
		for _, i := range batch {
			trial[i] = true
		}
		if s.Included(traceTerm(s, fields, trial, witness), t) {
			idle = trial
		} else if half := len(batch) / 2; half > 0 {
			pending = append(pending, batch[:half], batch[half:])
		}
	}
	return idle
}

// traceTerm returns the term that has just the one trace, for any values of the idle fields.
func traceTerm(s *compile.Session, fields []engine.Field, idle []bool, witness *engine.Witness) engine.Term {
	var atoms []engine.Term
	before := witness.Input
	for hop, packet := range witness.Trace {
		if hop > 0 {
			atoms = append(atoms, engine.Dup)
		}
		// Testing again at each hop keeps the diagrams to one path.
		for i, field := range fields {
			if !idle[i] {
				atoms = append(atoms, s.Test(field, before[i]).Term(), s.Assign(field, packet[i]))
			}
		}
		before = packet
	}
	return s.Seq(atoms...)
}
