package compile

import (
	"cmp"
	"slices"

	"nkpl/analysis/internal/core"
	"nkpl/analysis/program"
	"nkpl/engine"
	"nkpl/syntax"
)

// A fieldOrder numbers a program's fields. It is immutable.
type fieldOrder struct {
	names   []string
	numbers map[string]engine.Field
}

// extendsTo reports whether one order only adds fields at the end of the other,
// so that a store made for either serves both.
func (o *fieldOrder) extendsTo(other *fieldOrder) bool {
	n := min(len(o.names), len(other.names))
	return o == other || slices.Equal(o.names[:n], other.names[:n])
}

func (o *fieldOrder) compare(a, b string) int { return cmp.Compare(o.numbers[a], o.numbers[b]) }

func (o *fieldOrder) sorted(fields []string) []string {
	slices.SortFunc(fields, o.compare)
	return fields
}

func (o *fieldOrder) keepsOrderOf(fields []string) bool {
	return slices.IsSortedFunc(fields, o.compare)
}

func (o *fieldOrder) numbersAlike(other *fieldOrder, fields []string) bool {
	return !slices.ContainsFunc(fields, func(name string) bool { return o.numbers[name] != other.numbers[name] })
}

// chooseOrder puts the given fields first. The others come as they first appear,
// which keeps fields that are used together close, except that a field comes
// after those that mostly guard it: the diagrams then branch as the tables do.
func chooseOrder(p *program.Program, first []string) *fieldOrder {
	e := newElection()
	var previous *core.Stmt
	for _, step := range p.Steps {
		if !step.Blocked && (step.Stmt != previous || step.Kind == syntax.Bind) {
			e.count(step)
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
		if _, ok := e.ids[name]; ok {
			add(name)
		}
	}
	for _, id := range e.result() {
		add(e.names[id])
	}
	return order
}
