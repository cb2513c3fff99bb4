package explain

import (
	"slices"

	"nkpl/analysis/internal/compile"
	"nkpl/analysis/internal/core"
	"nkpl/analysis/internal/encoding"
	"nkpl/analysis/internal/program"
	"nkpl/engine"
	"nkpl/syntax/value"
)

// Irrelevant reports, for each field, whether it plays no part in a trace of t. Such
// a field never changes along the trace, and t has the trace whatever values the
// irrelevant fields hold. If either of two fields could be left out, but not both,
// it keeps the one that the trace's rules test.
func Irrelevant(s *compile.Session, check *program.Step, t engine.Term, names []string, witness *encoding.Witness, rules [][]Rule) []bool {
	fields, irrelevant := s.Fields(names), make([]bool, len(names))
	isTested := testedBy(check, rules)
	var untested, tested []int
	for i, v := range witness.Input {
		switch {
		case slices.ContainsFunc(witness.Trace, func(p value.Packet) bool { return p[i] != v }):
		case isTested[names[i]]:
			tested = append(tested, i)
		default:
			untested = append(untested, i)
		}
	}
	// Fields are tried many at a time, and a group that fails is split in two. Each
	// trial rebuilds the whole trace, so their number is limited. A field that is
	// never tried counts as relevant.
	const maxWork = 1 << 16
	trials := maxWork / (1 + len(fields)*len(witness.Trace))
	for _, constant := range [][]int{untested, tested} {
		for pending := [][]int{constant}; len(constant) > 0 && len(pending) > 0 && trials > 0; trials-- {
			batch := pending[0]
			pending = pending[1:]
			trial := slices.Clone(irrelevant)
			for _, i := range batch {
				trial[i] = true
			}
			if s.Included(traceTerm(s, fields, trial, witness), t) {
				irrelevant = trial
			} else if half := len(batch) / 2; half > 0 {
				pending = append(pending, batch[:half], batch[half:])
			}
		}
	}
	return irrelevant
}

// testedBy returns the names of the fields that the rules of a check's hops test.
func testedBy(check *program.Step, hops [][]Rule) map[string]bool {
	tested, places := map[string]bool{}, NewLocator(check)
	for _, rule := range slices.Concat(hops...) {
		for _, atom := range rule.Atoms {
			if step := places.Step(atom); step.Nodes[atom.Node].Op() == core.Test {
				tested[step.Fields[step.Nodes[atom.Node].Field()]] = true
			}
		}
	}
	return tested
}

// traceTerm returns a term that has only the given trace, but with any values in the
// irrelevant fields.
func traceTerm(s *compile.Session, fields []encoding.Field, irrelevant []bool, witness *encoding.Witness) engine.Term {
	var atoms []engine.Term
	before := witness.Input
	for hop, packet := range witness.Trace {
		if hop > 0 {
			atoms = append(atoms, engine.Dup)
		}
		// Testing again at each hop keeps the diagrams to one path.
		for i, field := range fields {
			if !irrelevant[i] {
				atoms = append(atoms, s.Test(field, before[i]).Term())
			}
			// The session compares policies exactly only on the fields that the check assigns.
			if before[i] != packet[i] {
				atoms = append(atoms, s.Assign(field, packet[i]))
			}
		}
		before = packet
	}
	return s.Seq(atoms...)
}
