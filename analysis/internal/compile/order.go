package compile

import (
	"cmp"
	"slices"

	"nkpl/analysis/internal/core"
	"nkpl/analysis/internal/program"
	"nkpl/engine"
	"nkpl/syntax"
)

// A fieldOrder numbers a program's fields. It is immutable.
type fieldOrder struct {
	names   []string
	numbers map[string]engine.Field
}

// extendsTo reports whether one of two orders is the other with more fields at the
// end. A store that was made for either then serves both.
func (o *fieldOrder) extendsTo(other *fieldOrder) bool {
	n := min(len(o.names), len(other.names))
	return o == other || slices.Equal(o.names[:n], other.names[:n])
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

// numbersAlike reports whether two orders give some fields the same numbers.
func (o *fieldOrder) numbersAlike(other *fieldOrder, fields []string) bool {
	return !slices.ContainsFunc(fields, func(name string) bool { return o.numbers[name] != other.numbers[name] })
}

// chooseOrder returns the field order for a program. The fields in first come first.
//
// The others are in the order of their first mention, which keeps fields that are
// used together close. But a field comes after the fields that usually guard it. In
// `@sw=1 ⋅ (@dst=2 ⋅ @pt←1 ∪ @dst=3 ⋅ @pt←2)`, @sw guards @dst, and @dst guards @pt.
// With that order, the diagrams branch as the tables do.
func chooseOrder(p *program.Program, first []string) *fieldOrder {
	o := newOrderer()
	var previous *core.Stmt
	for _, step := range p.Steps {
		if !step.Blocked && (step.Stmt != previous || step.Kind == syntax.Bind) {
			o.count(step)
			previous = step.Stmt
		}
	}
	order := &fieldOrder{numbers: map[string]engine.Field{}}
	add := func(name string) {
		if _, ok := order.numbers[name]; !ok {
			order.numbers[name] = engine.Field(len(order.names))
			order.names = append(order.names, name)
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
	return order
}
