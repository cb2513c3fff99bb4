package explain

import (
	"slices"

	"nkpl/analysis/internal/compile"
	"nkpl/analysis/internal/core"
	"nkpl/analysis/internal/encoding"
	"nkpl/analysis/internal/program"
	"nkpl/engine"
)

const (
	// MaxSteps bounds the work of following one packet, which unions can copy
	// exponentially often. The limit counts steps and not time, so that whether there
	// is an explanation does not depend on the machine.
	MaxSteps = 250_000
	// In a quick scan, as over the branches of a union, cheapSteps items count as one
	// step.
	cheapSteps = 64
)

// A walker follows single packets through the expressions of one check.
type walker struct {
	*compile.Session
	check  *program.Step
	names  []string // the names of a packet's fields, sorted
	fields []encoding.Field
	steps  int
	aim    aim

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

// bounded calls f, and stops it if it takes more than MaxSteps. Those steps do not
// count for a call of bounded around this one.
func (w *walker) bounded(f func()) {
	outer := w.steps
	defer func() {
		w.steps = outer
		if cause := recover(); cause != nil && cause != (outOfSteps{}) {
			panic(cause)
		}
	}()
	w.steps = 0
	f()
}

// spend counts some steps. It does not return past the limit, or if the work is
// cancelled.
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

// single returns the set that has only p.
func (w *walker) single(p packet) engine.Set {
	w.spend(1 + len(w.fields)/8)
	return w.Singleton(w.fields, p.unpack())
}

// support returns the sorted indexes of the fields that a set tests.
func (w *walker) support(set engine.Set) []int {
	if fields, ok := w.supports[set]; ok {
		return slices.Clip(fields)
	}
	tested, _ := w.Detach(set.Term()).Tested()
	var fields []int
	for i, field := range w.fields {
		if tested[field.Name] {
			fields = append(fields, i)
		}
	}
	w.supports[set] = fields
	return slices.Clip(fields)
}

// forget returns a set in which the fields that frees selects may have any value.
func (w *walker) forget(set engine.Set, frees func(field int) bool) engine.Set {
	var fields []encoding.Field
	for i, field := range w.fields {
		if frees(i) {
			fields = append(fields, field)
		}
	}
	return w.Exists(set, fields...)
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

// leads reports whether t can turn one packet into another.
func (w *walker) leads(t engine.Term, from, to packet) bool {
	return w.And(w.Push(w.single(from), t), w.single(to)) != engine.None
}
