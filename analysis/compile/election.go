package compile

import (
	"cmp"
	"slices"

	"nkpl/analysis/internal/core"
	"nkpl/analysis/program"
)

// An election gathers the votes of all steps. Fields are numbered as they appear.
type election struct {
	names      []string
	ids        map[string]int32
	isAssigned []bool
	// Definitions' votes add up, as their diagrams do. Checks run one at a time,
	// so of theirs only the strongest of each kind counts.
	votes, queries map[vote]int
	outlines       map[*program.Binding]outline

	// step is the one being counted, and local has the numbers of its Fields.
	step  *program.Step
	local []int32
	stack []outline // for fillBallot
}

func newElection() *election {
	return &election{ids: map[string]int32{}, votes: map[vote]int{}, queries: map[vote]int{}, outlines: map[*program.Binding]outline{}}
}

func (e *election) count(step *program.Step) {
	e.step, e.local = step, e.local[:0]
	for _, name := range step.Fields {
		id, ok := e.ids[name]
		if !ok {
			id = int32(len(e.names))
			e.ids[name], e.names, e.isAssigned = id, append(e.names, name), append(e.isAssigned, false)
		}
		e.local = append(e.local, id)
	}
	defines := step.Binds != nil && step.Binds.Kind == program.Policy
	if !defines && len(step.Fields) < 2 {
		return
	}
	ballot := core.Memo(step.Stmt, e.fillBallot)
	for i, assigns := range ballot.assigns {
		e.isAssigned[e.local[i]] = e.isAssigned[e.local[i]] || assigns
	}
	for _, local := range ballot.votes {
		next := e.resolve(local.guarded, local.branches, local.start)
		switch v := (vote{pair{e.resolve(local.guard, 0, 0).guards, next.opens}, next.traits & opensWithTest}); {
		case v.guard == noField || v.guarded == noField || v.guard == v.guarded:
		case defines:
			e.votes[v] += next.branches
		default:
			e.queries[v] = max(e.queries[v], next.branches)
		}
	}
	if defines {
		whole := e.resolve(ballot.whole.opens, ballot.whole.branches, ballot.whole.traits)
		whole.guards = e.resolve(ballot.whole.guards, 0, 0).guards
		// However often a table is used, it is only so large.
		whole.branches /= max(1, step.Binds.Uses)
		e.outlines[step.Binds] = whole
	}
}

// resolve returns the outline of so many branches that start with one of the
// step's fields or names.
func (e *election) resolve(start int32, branches int, traits traits) outline {
	if start == noField {
		return noOutline
	}
	if int(start) < len(e.local) {
		return outline{e.local[start], e.local[start], branches, traits}
	}
	named := e.outlines[e.step.Refs[int(start)-len(e.local)]]
	const plenty = 1 << 30 // a chain of definitions can double at each step
	named.branches = min(named.branches*branches, plenty)
	return named
}

// A margin is by how much one field is preferred before another.
type margin struct {
	pair
	weight int
}

// margins returns the pairs that won, the clearest first.
func (e *election) margins() []margin {
	weights := map[pair]int{}
	for _, votes := range []map[vote]int{e.votes, e.queries} {
		for v, weight := range votes {
			// A test before a test says more about a table's layout than a test before
			// an assignment, as in a link, where the port decides the next switch.
			if v.start == opensWithTest {
				weight *= 4
				// But tests commute, and a field that changes, such as a location, is
				// better first: packets that differ only in the other then move together.
				if e.isAssigned[v.guarded] && !e.isAssigned[v.guard] {
					v.guard, v.guarded = v.guarded, v.guard
				}
			}
			weights[v.pair] += weight
		}
	}
	var margins []margin
	for p, weight := range weights {
		if lead := weight - weights[pair{p.guarded, p.guard}]; lead > 0 {
			margins = append(margins, margin{p, lead})
		}
	}
	slices.SortFunc(margins, func(a, b margin) int {
		return cmp.Or(cmp.Compare(b.weight, a.weight), cmp.Compare(a.guard, b.guard), cmp.Compare(a.guarded, b.guarded))
	})
	return margins
}

// result places each field after its guards. Where guards form a cycle, the
// strongest votes win.
func (e *election) result() []int32 {
	margins := e.margins()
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
