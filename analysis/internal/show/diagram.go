package show

import (
	"slices"
	"strings"

	"nkpl/analysis/internal/encoding"
	"nkpl/analysis/internal/program"
	"nkpl/engine"
)

// A printer turns diagrams into expressions. Listing a diagram's paths would be
// correct, but long. Three things keep the text close to what a person would
// write:
//
//   - Values that lead to the same thing share a branch, and form ranges:
//     @f ∈ 1..3 ⋅ a, and not @f=1 ⋅ a ∪ @f=2 ⋅ a ∪ @f=3 ⋅ a.
//   - Where all paths meet again, the diagram is written as a sequence:
//     (a ∪ b) ⋅ (c ∪ d), and not its four paths.
//   - Branches may overlap, so one need not repeat or exclude what another has
//     written: a ∪ b, and not a ∪ ¬a ⋅ b.
type printer struct {
	*encoding.Decoder
	exprs
	valueWriter
	*graph
	notation Notation
	limit    int
	done     map[subdiagram]*expr
	poll     func()
}

// A subdiagram is the part of a diagram between the node from and the node to,
// which all paths to ⊤ go through. covered is what other branches of the text
// already say. The subdiagram's text may include that or leave it out,
// whichever is shorter.
type subdiagram struct{ from, to, covered node }

func newPrinter(fields encoding.Layout, name *program.Namer, limit int, poll func()) *printer {
	d := encoding.NewDecoder(fields, poll)
	return &printer{
		exprs: exprs{table: map[string]*expr{}}, valueWriter: newValueWriter(d, name), graph: newGraph(d), Decoder: d,
		limit: min(limit, maxSize-1), poll: poll,
	}
}

func (p *printer) text(e *expr) (text string, cut bool) {
	if cut = e.size > p.limit; cut {
		e = truncator{&p.exprs, map[truncation]*expr{}}.truncate(e, p.limit)
	}
	var out strings.Builder
	out.Grow(e.size)
	e.write(&out)
	return out.String(), cut
}

func (p *printer) diagram(d encoding.Diagram) *expr {
	p.graph, p.done = newGraph(p.Decoder), map[subdiagram]*expr{}
	return p.exprOf(subdiagram{p.Decode(d), skipNode, dropNode})
}

// exprOf returns the expression for a subdiagram.
func (p *printer) exprOf(t subdiagram) *expr {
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
	if t.covered != dropNode || p.postDominator(t.from) == t.to {
		e = p.branches(t)
	} else {
		var factors []*expr
		for n := t.from; n != t.to; n = p.postDominator(n) {
			factors = append(factors, p.exprOf(subdiagram{n, p.postDominator(n), dropNode}))
		}
		e = p.testsFirst(factors...)
	}
	p.done[t] = e
	return e
}

// branches writes the root of a subdiagram as a union: first the cases, and
// then what happens to other values.
func (p *printer) branches(t subdiagram) *expr {
	if p.changes(t.from) {
		return p.rules(t)
	}
	f := p.newBranching(t)
	var branches, unguarded []*expr
	size := 0
	groups := f.groups()
	for _, group := range groups {
		if len(group.updates) == 0 {
			continue
		}
		const fewGroups = 8 // holdsForAnyValue looks at every value, for each group
		if len(groups) <= fewGroups && f.holdsForAnyValue(group.updates) {
			unguarded = append(unguarded, p.updates(f.field, group.updates, group.exceptOwn))
			continue
		}
		branch := p.apply(opSeq, p.oneOf(p.only(f.own, group.values)), p.updates(f.field, group.updates, group.exceptOwn))
		if branch == drop {
			continue
		}
		branches = append(branches, branch)
		if size += branch.size; size > p.limit {
			return p.apply(opUnion, branches...) // already too long, so the rest would be cut
		}
	}
	var assigns []update
	for _, output := range f.own.assigns {
		assigns = append(assigns, update{value: output.Value, next: subdiagram{output.Next, t.to, dropNode}})
	}
	if len(assigns) > 0 {
		branches = append(branches, p.apply(opSeq, p.oneOf(p.allBut(f.own, f.notAssigned)), p.updates(f.field, assigns, false)))
	}
	if rest := p.exprOf(subdiagram{f.own.rest, t.to, p.after(t.covered, f.field)}); rest != drop {
		branches = append(branches, p.apply(opSeq, p.oneOf(p.allBut(f.own, f.notKept)), rest))
	}
	return p.apply(opUnion, append(branches, unguarded...)...)
}

// A branching is the root node of a subdiagram, with what is known about how
// its branches overlap.
type branching struct {
	*graph
	field   engine.Field
	own     classLevel
	covered level
	to      node
	// values are all the values that the root mentions. The root has two
	// default branches, one that assigns the field and one that keeps it.
	// notAssigned and notKept are the values that each must exclude, because it
	// would give them an output that they do not have.
	values, notAssigned, notKept []int64
}

func (p *printer) newBranching(t subdiagram) *branching {
	field := t.from.Field
	own, covered := p.align(t.from, t.covered)
	f := &branching{graph: p.graph, field: field, own: own, covered: covered, to: t.to, values: sortedValues(own.level)}
	lacking := map[listID][]int64{}
	for _, value := range f.values {
		if !p.within(own.rest, own.next(value, value)) {
			f.notKept = append(f.notKept, value)
		}
		outputs := own.outputs(value)
		lacks, ok := lacking[idOf(outputs)]
		if !ok {
			if lacks = f.someLacking(outputs); isLong(outputs) {
				lacking[idOf(outputs)] = lacks
			}
		}
		if slices.ContainsFunc(lacks, func(to int64) bool { return to != value }) || !p.within(findOutput(own.assigns, value), own.next(value, value)) {
			f.notAssigned = append(f.notAssigned, value)
		}
	}
	return f
}

// someLacking returns up to two values for which the outputs do less than the
// default branch that assigns. Of two, at least one is not a case's own value.
func (f *branching) someLacking(outputs []engine.Output) (values []int64) {
	for _, o := range f.own.assigns {
		if !f.within(o.Next, findOutput(outputs, o.Value)) {
			if values = append(values, o.Value); len(values) == 2 {
				break
			}
		}
	}
	return values
}

// remainder returns what still has to be written for one output of a case,
// given what the default branches and the enclosing text already cover.
func (f *branching) remainder(from int64, output engine.Output) subdiagram {
	assigned, kept := dropNode, dropNode
	if _, excluded := slices.BinarySearch(f.notAssigned, from); !excluded {
		assigned = findOutput(f.own.assigns, output.Value)
	}
	if _, excluded := slices.BinarySearch(f.notKept, from); !excluded && from == output.Value {
		kept = f.own.rest
	}
	if f.withinUnion(output.Next, assigned, kept) {
		return subdiagram{dropNode, f.to, dropNode}
	}
	largest := f.covered.next(from, output.Value)
	for _, other := range []node{assigned, kept} {
		if f.within(largest, other) {
			largest = other
		}
	}
	return subdiagram{output.Next, f.to, largest}
}

// holdsForAnyValue reports whether a case's updates are right for every value
// of the field, so that they need no test before them.
func (f *branching) holdsForAnyValue(updates []update) bool {
	continuation := updates[0].next.from
	return len(updates) == 1 && updates[0].keeps && f.within(continuation, f.own.rest) &&
		!slices.ContainsFunc(f.values, func(value int64) bool { return !f.within(continuation, f.own.next(value, value)) })
}

// updates writes a union of updates. Those with the same continuation share it,
// as in @f←{1, 2} ⋅ a.
func (p *printer) updates(field engine.Field, updates []update, exceptOwn bool) *expr {
	var continuations []*expr
	keeps, assigned := map[*expr]bool{}, map[*expr][]int64{}
	size := 0
	for _, m := range updates {
		continuation := p.exprOf(m.next)
		if continuation == drop {
			continue
		}
		if !keeps[continuation] && assigned[continuation] == nil {
			continuations = append(continuations, continuation)
			size += continuation.size - skip.size
		}
		if m.keeps {
			keeps[continuation] = true
		} else {
			assigned[continuation] = append(assigned[continuation], m.value)
		}
		if size > p.limit {
			break
		}
	}
	branches := make([]*expr, len(continuations))
	for i, continuation := range continuations {
		action := p.assign(selectValues(field, assigned[continuation]))
		if keeps[continuation] {
			action = p.apply(opUnion, skip, action)
		} else if exceptOwn {
			action = p.apply(opDifference, action, skip)
		}
		branches[i] = p.testsFirst(action, continuation)
	}
	return p.apply(opUnion, branches...)
}
