package explain

import (
	"slices"

	"nkpl/analysis/compile"
	"nkpl/analysis/internal/core"
	"nkpl/analysis/program"
	"nkpl/engine"
)

const (
	// MaxSteps bounds the work of following one packet, which can be copied into
	// exponentially many. It counts steps and not time, so that whether there is
	// an explanation does not depend on the machine.
	MaxSteps = 250_000
	// cheapSteps of a scan count as one step.
	cheapSteps = 64
)

// A walker follows single packets through the expressions of one check.
type walker struct {
	*compile.Session
	check  *program.Step
	names  []string // of the fields of a packet, sorted
	fields []engine.Field
	steps  int

	fieldsOf map[*core.Stmt][]int
	children map[childKey]*position
	terms    map[expression]engine.Term
	supports map[engine.Set][]int
	monitors map[monitor]*monitor
}

type expression struct {
	step *program.Step
	id   core.NodeID
}

func newWalker(s *compile.Session, check *program.Step, names []string) *walker {
	return &walker{
		Session: s, check: check, names: names, fields: s.Fields(names),
		fieldsOf: map[*core.Stmt][]int{}, children: map[childKey]*position{},
		terms: map[expression]engine.Term{}, supports: map[engine.Set][]int{}, monitors: map[monitor]*monitor{},
	}
}

type outOfSteps struct{}

// bounded calls f, and abandons it after MaxSteps.
func (w *walker) bounded(f func()) {
	defer func() {
		if cause := recover(); cause != nil && cause != (outOfSteps{}) {
			panic(cause)
		}
	}()
	w.steps = 0
	f()
}

func (w *walker) spend(steps int) {
	const pollEvery = 1 << 10
	before := w.steps
	if w.steps += steps; w.steps > MaxSteps {
		panic(outOfSteps{})
	}
	if w.steps/pollEvery != before/pollEvery {
		w.Poll()
	}
}

func (w *walker) term(p *position) engine.Term {
	key := expression{p.step, p.id}
	t, ok := w.terms[key]
	if !ok {
		t = w.Term(p.step, p.id)
		w.terms[key] = t
	}
	return t
}

func (w *walker) single(p packet) engine.Set {
	w.spend(1 + len(w.fields)/8)
	return w.Singleton(w.fields, p.unpack())
}

// support returns the indexes of the fields on which membership of a set depends, sorted.
func (w *walker) support(set engine.Set) []int {
	if fields, ok := w.supports[set]; ok {
		return slices.Clip(fields)
	}
	tested, seen := map[engine.Field]bool{}, map[*engine.Diagram]bool{}
	for pending := []*engine.Diagram{w.Diagram(set.Term())}; len(pending) > 0; {
		d := pending[len(pending)-1]
		if pending = pending[:len(pending)-1]; d.Rest == nil || seen[d] {
			continue
		}
		seen[d], tested[d.Field], pending = true, true, append(pending, d.Rest)
		for _, c := range d.Cases {
			for _, output := range c.Outputs {
				pending = append(pending, output.Next)
			}
		}
	}
	var fields []int
	for i, field := range w.fields {
		if tested[field] {
			fields = append(fields, i)
		}
	}
	w.supports[set] = fields
	return slices.Clip(fields)
}

// forget frees some fields of a set.
func (w *walker) forget(set engine.Set, frees func(field int) bool) engine.Set {
	var fields []engine.Field
	for i, field := range w.fields {
		if frees(i) {
			fields = append(fields, field)
		}
	}
	// From the root down, no level is rebuilt only to be removed.
	slices.Sort(fields)
	for _, field := range fields {
		set = w.Exists(field, set)
	}
	return set
}

// passes reports whether a Test passes a packet.
func (in *scope) passes(test core.Node, p packet) bool {
	return in.step.Passes(test, p.get(in.fields[test.Field()]))
}

// fieldsRead returns the indexes of the fields that an atom tests or assigns.
func (w *walker) fieldsRead(p *position) []int {
	switch op := p.op(); {
	case op.HasValues():
		return []int{p.fields[p.node().Field()]}
	case op.IsLeaf() || op.IsChoice():
		return nil
	}
	if set, ok := w.term(p).Set(); ok {
		return w.support(set)
	}
	return nil
}

// A monitor runs the automaton of a ∩, ∖ or ⊕ beside a packet that is inside one
// of the operands, to stop the traces that the operator takes away.
type monitor struct {
	outer *monitor
	at    *position
	state engine.Term
	// since is the packet at the last δ, or else as it came in.
	since packet
}

func (w *walker) intern(m monitor) *monitor {
	if w.monitors[m] == nil {
		w.monitors[m] = &m
	}
	return w.monitors[m]
}

func (w *walker) leads(t engine.Term, from, to packet) bool {
	return w.And(w.Push(w.single(from), t), w.single(to)) != engine.None
}

// record takes the monitors through a δ. If one refuses, it returns its operator.
func (w *walker) record(innermost *monitor, p packet) (next *monitor, refuser *position) {
	var stack []*monitor
	for m := innermost; m != nil; m = m.outer {
		stack = append(stack, m)
	}
	for _, m := range slices.Backward(stack) {
		transitions := w.Transitions(m.state)
		steps, taken := w.steps, -1
		for i := 0; i < len(transitions) && taken < 0; i++ {
			w.steps = steps // the order of transitions depends on the store's history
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

// releases reports whether the monitor's operator has the trace that ends in p.
func (w *walker) releases(m *monitor, p packet) bool {
	if w.HasDup(m.state) {
		return w.leads(w.Output(m.state), m.since, p)
	}
	return w.leads(m.state, m.since, p)
}
