package compile

import (
	"cmp"
	"slices"

	"nkpl/engine"
	"nkpl/internal/analysis/program"
	"nkpl/internal/syntax"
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
	var e election
	var previous *syntax.Stmt
	for _, step := range p.Steps {
		if !step.Blocked && step.Stmt != previous {
			e.count(step.Stmt)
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

// An election gathers the votes of all statements. Fields are numbered as they appear.
type election struct {
	names []string
	ids   map[string]int32
	votes map[pair]int
	local []int32
}

func (e *election) count(stmt *syntax.Stmt) {
	if e.ids == nil {
		e.ids, e.votes = map[string]int32{}, map[pair]int{}
	}
	e.local = e.local[:0]
	for _, name := range stmt.Fields {
		id, ok := e.ids[name]
		if !ok {
			id = int32(len(e.names))
			e.ids[name], e.names = id, append(e.names, name)
		}
		e.local = append(e.local, id)
	}
	if len(stmt.Fields) < 2 {
		return
	}
	for _, v := range program.Remember(stmt, findVotes) {
		e.votes[pair{e.local[v.guard], e.local[v.guarded]}] += v.weight
	}
}

// result places each field after its guards. Where guards form a cycle, the
// strongest votes win.
func (e *election) result() []int32 {
	var margins []vote
	for p, weight := range e.votes {
		if margin := weight - e.votes[pair{p.guarded, p.guard}]; margin > 0 {
			margins = append(margins, vote{p, margin})
		}
	}
	slices.SortFunc(margins, func(a, b vote) int {
		return cmp.Or(cmp.Compare(b.weight, a.weight), cmp.Compare(a.guard, b.guard), cmp.Compare(a.guarded, b.guarded))
	})
	guards := make([][]int32, len(e.names))
	visited, visit := make([]int, len(e.names)), 0
	var place func(field int32, placed func(int32))
	place = func(field int32, placed func(int32)) {
		if visited[field] == visit {
			return
		}
		visited[field] = visit
		for _, guard := range guards[field] {
			place(guard, placed)
		}
		placed(field)
	}
	// Each vote is checked against all stronger ones, which is quadratic.
	const maxVotes = 4000
	for _, v := range margins[:min(len(margins), maxVotes)] {
		visit++
		if place(v.guard, func(int32) {}); visited[v.guarded] != visit {
			guards[v.guarded] = append(guards[v.guarded], v.guard)
		}
	}
	var order []int32
	visit++
	for field := range e.names {
		place(int32(field), func(placed int32) { order = append(order, placed) })
	}
	return order
}
