package compile

import (
	"cmp"
	"slices"

	"nkpl/internal/analysis/program"
)

// An election gathers the votes of all steps. Fields are numbered as they appear.
type election struct {
	names []string
	ids   map[string]int32
	// Definitions' votes add up, as their diagrams do. Checks run one at a time,
	// so of theirs only the strongest for each pair counts.
	votes, queries map[pair]int
	outlines       map[*program.Binding]outline

	// step is the one being counted, and local has the numbers of its Fields.
	step  *program.Step
	local []int32
	stack []outline // for fillBallot
}

func newElection() *election {
	return &election{ids: map[string]int32{}, votes: map[pair]int{}, queries: map[pair]int{}, outlines: map[*program.Binding]outline{}}
}

func (e *election) count(step *program.Step) {
	e.step, e.local = step, e.local[:0]
	for _, name := range step.Fields {
		id, ok := e.ids[name]
		if !ok {
			id = int32(len(e.names))
			e.ids[name], e.names = id, append(e.names, name)
		}
		e.local = append(e.local, id)
	}
	defines := step.Binds != nil && step.Binds.Kind == program.Policy
	if !defines && len(step.Fields) < 2 {
		return
	}
	ballot := program.Remember(step.Stmt, e.fillBallot)
	for _, v := range ballot.votes {
		next := e.resolve(v.guarded, v.weight, v.isTest)
		p := pair{e.resolve(v.guard, 0, true).guards, next.opens}
		switch weight := next.weight(); {
		case p.guard == noField || p.guarded == noField || p.guard == p.guarded:
		case defines:
			e.votes[p] += weight
		default:
			e.queries[p] = max(e.queries[p], weight)
		}
	}
	if defines {
		whole := e.resolve(ballot.whole.opens, ballot.whole.branches, ballot.whole.opensWithTest)
		whole.guards = e.resolve(ballot.whole.guards, 0, true).guards
		// However often a table is used, it is only so large.
		whole.branches /= max(1, step.Binds.Uses)
		e.outlines[step.Binds] = whole
	}
}

// resolve returns the outline of so many branches that start with one of the
// step's fields or names.
func (e *election) resolve(start int32, branches int, isTest bool) outline {
	if start == noField {
		return outline{opens: noField, guards: noField}
	}
	if int(start) < len(e.local) {
		return outline{e.local[start], e.local[start], branches, isTest}
	}
	named := e.outlines[e.step.Refs[int(start)-len(e.local)]]
	const plenty = 1 << 30 // a chain of definitions can double at each step
	named.branches = min(named.branches*branches, plenty)
	return named
}

type vote struct {
	pair
	weight int
}

// result places each field after its guards. Where guards form a cycle, the
// strongest votes win.
func (e *election) result() []int32 {
	for p, weight := range e.queries {
		e.votes[p] += weight
	}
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
