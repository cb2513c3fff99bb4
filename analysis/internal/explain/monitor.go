package explain

import (
	"slices"

	"nkpl/engine"
)

// A monitor follows a packet that is inside an operand of a ∩, ∖ or ⊕. The operand
// may have traces that the whole expression lacks. So the monitor runs the automaton
// of the whole expression beside the packet, and drops the packet when that
// automaton rejects its trace.
type monitor struct {
	outer *monitor
	at    *position
	state engine.Term
	// since is the packet at the last δ, or else as it entered the operator.
	since packet
}

// intern returns one pointer for all equal monitors, so that states can be compared.
func (w *walker) intern(m monitor) *monitor {
	if w.monitors[m] == nil {
		w.monitors[m] = &m
	}
	return w.monitors[m]
}

// record advances all monitors over a δ at which the packet is p. If a monitor
// rejects the trace, record returns the position of its operator.
func (w *walker) record(innermost *monitor, p packet) (next *monitor, rejecter *position) {
	var stack []*monitor
	for m := innermost; m != nil; m = m.outer {
		stack = append(stack, m)
	}
	for _, m := range slices.Backward(stack) {
		transitions := w.Transitions(m.state)
		steps, taken := w.steps, -1
		for i := 0; i < len(transitions) && taken < 0; i++ {
			w.steps = steps // Only one try counts, as their order depends on the store's history.
			if w.leads(transitions[i].Label, m.since, p) {
				taken = i
			}
		}
		if taken < 0 {
			return nil, m.at
		}
		next = w.intern(monitor{next, m.at, transitions[taken].Target, p})
	}
	return next, nil
}

// acceptsOutput reports whether the monitor's operator has the trace so far, with p
// as its output.
func (w *walker) acceptsOutput(m *monitor, p packet) bool {
	return w.leads(w.withoutDup(m.state), m.since, p)
}
