package show

import (
	"slices"
	"strings"

	"nkpl/analysis/program"
	"nkpl/engine"
)

// A printer turns diagrams into expressions. Listing a diagram's paths would be
// right, but long. Three things keep the text near to what a person would write:
//
//   - Values that lead to the same thing share a branch, and make ranges.
//   - Where all paths meet again, the diagram is a sequence: (a ∪ b) ⋅ (c ∪ d).
//   - Branches may overlap, so one need not repeat or exclude what another has
//     written: a ∪ b, and not a ∪ ¬a ⋅ b.
type printer struct {
	exprs
	speller
	graph
	limit int
	done  map[task]*expr
	poll  func()
}

// A task is to write the diagram `from` down to the node `to`, which all of its
// paths go through. What is also in `covered` may be left out.
type task struct{ from, to, covered node }

func newPrinter(fields []string, name program.Namer, limit int) *printer {
	return &printer{
		exprs: exprs{table: map[string]*expr{}}, speller: speller{fields, name},
		limit: min(limit, huge-1), poll: func() {},
	}
}

func (p *printer) text(e *expr) (text string, cut bool) {
	if cut = e.size > p.limit; cut {
		e = fitter{&p.exprs, map[fitting]*expr{}}.fit(e, p.limit)
	}
	var out strings.Builder
	out.Grow(e.size)
	e.write(&out)
	return out.String(), cut
}

func (p *printer) diagram(root node) *expr {
	p.graph, p.done = newGraph(), map[task]*expr{}
	return p.do(task{root, everything, nothing})
}

func (p *printer) do(t task) *expr {
	switch {
	case p.within(t.from, t.covered):
		return drop
	case t.from == t.to:
		return skip
	}
	if t.covered.Field < t.from.Field {
		t.covered = p.after(t.covered, t.from.Field-1)
	}
	if e, ok := p.done[t]; ok {
		return e
	}
	p.poll()
	var e *expr
	if t.covered != nothing || p.join(t.from) == t.to {
		e = p.branches(t)
	} else {
		var factors []*expr
		for n := t.from; n != t.to; n = p.join(n) {
			factors = append(factors, p.do(task{n, p.join(n), nothing}))
		}
		e = p.testsFirst(factors...)
	}
	p.done[t] = e
	return e
}

// branches writes the root of a task as a union: first the cases, and then what
// happens to other values.
func (p *printer) branches(t task) *expr {
	f := p.newFork(t)
	var branches, unguarded []*expr
	size := 0
	groups := groupCases(f.own.cases, f.remainder)
	for _, group := range groups {
		const fewGroups = 8 // the test takes time for each value
		if len(groups) <= fewGroups && f.holdsForAnyValue(group.moves) {
			unguarded = append(unguarded, p.moves(f.field, group.moves))
			continue
		}
		branch := p.apply(opSeq, p.oneOf(f.field, group.values), p.moves(f.field, group.moves))
		if branch == drop {
			continue
		}
		branches = append(branches, branch)
		if size += branch.size; size > p.limit {
			return p.apply(opUnion, branches...) // to be cut in any case
		}
	}
	var assigns []move
	for _, output := range f.own.assigns {
		assigns = append(assigns, move{value: output.Value, next: task{output.Next, t.to, nothing}})
	}
	if len(assigns) > 0 {
		branches = append(branches, p.apply(opSeq, p.noneOf(f.field, f.notAssigned), p.moves(f.field, assigns)))
	}
	if rest := p.do(task{f.own.rest, t.to, p.after(t.covered, f.field)}); rest != drop {
		branches = append(branches, p.apply(opSeq, p.noneOf(f.field, f.notKept), rest))
	}
	return p.apply(opUnion, append(branches, unguarded...)...)
}

// A fork is the root of a task, and how its branches overlap.
type fork struct {
	*graph
	field        engine.Field
	own, covered level
	to           node
	// values are those that the root mentions. Its two default branches, which
	// assign and keep the field, exclude only those for which they are wrong.
	values, notAssigned, notKept []int64
}

func (p *printer) newFork(t task) *fork {
	field := t.from.Field
	own := levelOf(t.from, field)
	f := &fork{graph: &p.graph, field: field, own: own, covered: levelOf(t.covered, field), to: t.to, values: sortedValues(own)}
	for _, value := range f.values {
		if !p.within(own.rest, own.next(value, value)) {
			f.notKept = append(f.notKept, value)
		}
		if slices.ContainsFunc(own.assigns, func(o engine.Output) bool { return !p.within(o.Next, own.next(value, o.Value)) }) {
			f.notAssigned = append(f.notAssigned, value)
		}
	}
	return f
}

// remainder is what a case's output adds to all that is written elsewhere.
func (f *fork) remainder(from int64, output engine.Output) task {
	assigned, kept := nothing, nothing
	if _, excluded := slices.BinarySearch(f.notAssigned, from); !excluded {
		assigned = findOutput(f.own.assigns, output.Value)
	}
	if _, excluded := slices.BinarySearch(f.notKept, from); !excluded && from == output.Value {
		kept = f.own.rest
	}
	if f.withinUnion(output.Next, assigned, kept) {
		return task{nothing, f.to, nothing}
	}
	largest := f.covered.next(from, output.Value)
	for _, other := range []node{assigned, kept} {
		if f.within(largest, other) {
			largest = other
		}
	}
	return task{output.Next, f.to, largest}
}

// holdsForAnyValue reports whether a case's moves need no test before them.
func (f *fork) holdsForAnyValue(moves []move) bool {
	sequel := moves[0].next.from
	return len(moves) == 1 && moves[0].keeps && f.within(sequel, f.own.rest) &&
		!slices.ContainsFunc(f.values, func(value int64) bool { return !f.within(sequel, f.own.next(value, value)) })
}

// moves writes a choice of moves. Those with the same sequel share it.
func (p *printer) moves(field engine.Field, moves []move) *expr {
	var sequels []*expr
	actions := map[*expr][]*expr{}
	size := 0
	for _, m := range moves {
		sequel := p.do(m.next)
		if sequel == drop {
			continue
		}
		if actions[sequel] == nil {
			sequels = append(sequels, sequel)
			size += sequel.size - skip.size
		}
		action := skip
		if !m.keeps {
			action = p.assign(field, m.value)
		}
		if actions[sequel] = append(actions[sequel], action); size > p.limit {
			break
		}
	}
	branches := make([]*expr, len(sequels))
	for i, sequel := range sequels {
		branches[i] = p.testsFirst(p.apply(opUnion, actions[sequel]...), sequel)
	}
	return p.apply(opUnion, branches...)
}
