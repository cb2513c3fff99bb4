package compile

import (
	"cmp"
	"slices"

	"nkpl/analysis/internal/core"
	"nkpl/analysis/internal/encoding"
	"nkpl/analysis/internal/program"
	"nkpl/syntax"
)

// A fieldOrder numbers and encodes the fields of a [scope]. It is immutable.
type fieldOrder struct {
	names   []string
	numbers map[string]int
	layout  encoding.Layout
	// assigned is the result of [fieldOrder.findAssigned].
	assigned [][]encoding.Field
}

func (o *fieldOrder) field(name string) encoding.Field {
	number, ok := o.numbers[name]
	if !ok {
		panic("compile: the step does not mention the field " + name)
	}
	return o.layout[number]
}

// extendsTo reports whether one of two orders is the other with more fields at the
// end. A store that was made for either then serves both.
func (o *fieldOrder) extendsTo(other *fieldOrder) bool {
	n := min(len(o.names), len(other.names))
	return o == other || slices.Equal(o.layout[:n], other.layout[:n])
}

func (o *fieldOrder) compare(a, b string) int { return cmp.Compare(o.numbers[a], o.numbers[b]) }

func (o *fieldOrder) sorted(fields []string) []string {
	slices.SortFunc(fields, o.compare)
	return fields
}

// keepsOrderOf reports whether some fields are listed in this order.
func (o *fieldOrder) keepsOrderOf(fields []string) bool {
	return slices.IsSortedFunc(fields, o.compare)
}

// numbersAlike reports whether two orders give some fields the same place and encoding.
func (o *fieldOrder) numbersAlike(other *fieldOrder, fields []string) bool {
	return !slices.ContainsFunc(fields, func(name string) bool { return o.field(name) != other.field(name) })
}

// canCopy reports whether a diagram of another order can be copied into this one. fields
// are those that it mentions, from its root down.
func (o *fieldOrder) canCopy(other *fieldOrder, fields []string) bool {
	return o.keepsOrderOf(fields) && !slices.ContainsFunc(fields, func(name string) bool { return !o.field(name).Matches(other.field(name)) })
}

// A scope is some steps of a program, and the definitions that they reach.
type scope struct {
	// has and uses are indexed by a step's Order. uses counts the steps of the scope
	// that name a definition.
	has  []bool
	uses []int32
}

// scopeOf returns the scope of the unblocked steps for which isRoot holds.
func scopeOf(p *program.Program, isRoot func(*program.Step) bool) scope {
	s := scope{has: make([]bool, len(p.Steps)), uses: make([]int32, len(p.Steps))}
	for i, step := range slices.Backward(p.Steps) {
		if s.has[i] = s.uses[i] > 0 || !step.Blocked && isRoot(step); !s.has[i] {
			continue
		}
		for _, ref := range step.Refs {
			if ref != nil && ref.Kind == program.Policy {
				s.uses[ref.Step.Order]++
			}
		}
	}
	return s
}

// chooseOrder returns the order of the fields in a scope. Nothing outside the scope
// has a say in it. The fields in first come first.
//
// The others are in the order of their first mention, which keeps fields that are
// used together close. But a field comes after the fields that usually guard it. In
// `@sw=1 ⋅ (@dst=2 ⋅ @pt←1 ∪ @dst=3 ⋅ @pt←2)`, @sw guards @dst, and @dst guards @pt.
// With that order, the diagrams branch as the tables do.
func chooseOrder(p *program.Program, in scope, first []string) *fieldOrder {
	o := newOrderer()
	var previous *core.Stmt
	for i, step := range p.Steps {
		if in.has[i] && (step.Stmt != previous || step.Kind == syntax.Bind) {
			o.count(step, int(in.uses[i]))
			previous = step.Stmt
		}
	}
	order, wide := &fieldOrder{numbers: map[string]int{}}, wideFields(p, in)
	add := func(name string) {
		if _, ok := order.numbers[name]; !ok {
			order.numbers[name] = len(order.names)
			order.names, order.layout = append(order.names, name), order.layout.With(name, p.Type(name), wide[name])
		}
	}
	for _, name := range first {
		if _, ok := o.ids[name]; ok {
			add(name)
		}
	}
	for _, id := range o.result() {
		add(o.names[id])
	}
	order.assigned = order.findAssigned(p, in)
	return order
}
