package show

import (
	"slices"
	"strings"

	"nkpl/engine"
	"nkpl/internal/analysis/program"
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
		e = p.fit(e, p.limit)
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
	field := t.from.Field
	own, covered := levelOf(t.from, field), levelOf(t.covered, field)

	// The two default branches exclude only the values for which they are wrong.
	var notAssigned, notKept []int64
	for _, value := range sortedValues(own) {
		if !p.within(own.rest, own.next(value, value)) {
			notKept = append(notKept, value)
		}
		if slices.ContainsFunc(own.assigns, func(o engine.Output) bool { return !p.within(o.Next, own.next(value, o.Value)) }) {
			notAssigned = append(notAssigned, value)
		}
	}
	// remainder is what a case's output adds to all that is written elsewhere.
	remainder := func(from int64, output engine.Output) task {
		var assigned, kept = nothing, nothing
		if _, excluded := slices.BinarySearch(notAssigned, from); !excluded {
			assigned = findOutput(own.assigns, output.Value)
		}
		if _, excluded := slices.BinarySearch(notKept, from); !excluded && from == output.Value {
			kept = own.rest
		}
		if p.withinUnion(output.Next, assigned, kept) {
			return task{nothing, t.to, nothing}
		}
		largest := covered.next(from, output.Value)
		for _, other := range []node{assigned, kept} {
			if p.within(largest, other) {
				largest = other
			}
		}
		return task{output.Next, t.to, largest}
	}

	var branches []*expr
	size := 0
	for _, group := range groupCases(own.cases, remainder) {
		branch := p.apply(opSeq, p.oneOf(field, group.values), p.moves(field, group.moves))
		if branch == drop {
			continue
		}
		branches = append(branches, branch)
		if size += branch.size; size > p.limit {
			return p.apply(opUnion, branches...) // to be cut in any case
		}
	}
	var assigns []move
	for _, output := range own.assigns {
		assigns = append(assigns, move{value: output.Value, next: task{output.Next, t.to, nothing}})
	}
	if len(assigns) > 0 {
		branches = append(branches, p.apply(opSeq, p.noneOf(field, notAssigned), p.moves(field, assigns)))
	}
	if rest := p.do(task{own.rest, t.to, p.after(t.covered, field)}); rest != drop {
		branches = append(branches, p.apply(opSeq, p.noneOf(field, notKept), rest))
	}
	return p.apply(opUnion, branches...)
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
