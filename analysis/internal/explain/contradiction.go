package explain

import (
	"slices"

	"nkpl/analysis/internal/compile"
	"nkpl/analysis/internal/core"
	"nkpl/analysis/internal/program"
	"nkpl/engine"
)

// contradictionBytes bounds the memory, and so the time, of the search for a
// contradiction.
const contradictionBytes = 64 << 20

// A Contradiction is a set of tests that a packet must pass to get through an
// expression, and that no packet passes, whatever values the assignments between them
// set. Without any one of them, that is not so: they are a minimal unsatisfiable subset.
type Contradiction struct {
	// Tests are in the order in which a packet meets them.
	Tests []Conjunct
}

// A Conjunct is a test, or any other predicate.
type Conjunct struct {
	Place Place
	// Negated means that packets must fail it, as they must b in `a ∖ b`.
	Negated bool
}

// FindContradiction returns a contradiction in a side of a check. It returns nil if
// there is none, or if the search reaches its limit.
func FindContradiction(s *compile.Session, check *program.Step, side core.NodeID) *Contradiction {
	w := newWalker(s, check, check.MentionedFields())
	return w.contradiction(w.side(side))
}

func (w *walker) contradiction(root *position) (found *Contradiction) {
	err := w.Try(contradictionBytes, func() {
		var conditions []condition
		w.bounded(func() {
			conditions = conditionLister{w, map[*program.Step]bool{}}.appendConditions(nil, root)
		})
		for _, group := range independentGroups(conditions, len(w.fields)) {
			if m := (minimizer{walker: w}); m.through(engine.All, group) == engine.None {
				m.reduce(engine.All, group, engine.All)
				slices.Reverse(m.needed)
				found = &Contradiction{m.needed}
				return
			}
		}
	})
	if err != nil {
		w.Poll() // The limit may be the check's own, and not that of this search.
	}
	return found
}

// independentGroups splits conditions into lists that share no field. A minimal
// contradiction lies within one of those, and their sets are much smaller than that
// of all tests together. In a group, each policy assigns one field.
func independentGroups(conditions []condition, fields int) (groups [][]condition) {
	// This is a union-find structure, which joins the fields of each test.
	parent := make([]int, fields)
	for field := range parent {
		parent[field] = field
	}
	find := func(field int) int {
		for ; parent[field] != field; field = parent[field] {
			parent[field] = parent[parent[field]]
		}
		return field
	}
	for _, c := range conditions {
		for _, field := range c.fields {
			if !isPolicy(c) {
				parent[find(field)] = find(c.fields[0])
			}
		}
	}

	groupOf := map[int]int{}
	for _, c := range conditions {
		switch {
		case isPolicy(c):
			for i, field := range c.fields {
				if group, ok := groupOf[find(field)]; ok {
					groups[group] = append(groups[group], condition{fields: c.fields[i : i+1]})
				}
			}
		case c.set == engine.None:
			return [][]condition{{c}}
		case len(c.fields) > 0:
			root := find(c.fields[0])
			if _, ok := groupOf[root]; !ok {
				groupOf[root], groups = len(groups), append(groups, nil)
			}
			groups[groupOf[root]] = append(groups[groupOf[root]], c)
		}
	}
	return groups
}

// A minimizer finds the tests that a contradiction needs. As the QuickXplain
// algorithm does, it tries to rule out half of the tests at a time.
type minimizer struct {
	*walker
	// needed has the tests found so far, from the last to the first.
	needed []Conjunct
}

// reduce takes conditions through which no packet gets from the set before to the set
// after. It adds those tests to m.needed without which one would. It returns the
// packets that get to after if the other tests are left out.
func (m *minimizer) reduce(before engine.Set, conditions []condition, after engine.Set) engine.Set {
	withoutTests := after
	for _, c := range conditions {
		if isPolicy(c) {
			withoutTests = m.Exists(withoutTests, m.fields[c.fields[0]])
		}
	}
	if m.And(before, withoutTests) == engine.None {
		return withoutTests
	}
	if len(conditions) == 1 {
		c := conditions[0]
		m.needed = append(m.needed, Conjunct{c.test.place(), c.negated})
		return m.And(c.set, after)
	}
	first, second := conditions[:len(conditions)/2], conditions[len(conditions)/2:]
	return m.reduce(before, first, m.reduce(m.through(before, first), second, after))
}

// through returns the packets that a set can become on its way through the conditions
// of a group.
func (m *minimizer) through(set engine.Set, conditions []condition) engine.Set {
	for len(conditions) > 0 && set != engine.None {
		tests := slices.IndexFunc(conditions, isPolicy)
		switch {
		case tests < 0:
			return m.And(set, m.passingAll(conditions))
		case tests > 0:
			set = m.And(set, m.passingAll(conditions[:tests]))
		}
		set, conditions = m.Exists(set, m.fields[conditions[tests].fields[0]]), conditions[tests+1:]
	}
	return set
}

// passingAll works by halves, since one test at a time would copy a growing set.
func (m *minimizer) passingAll(tests []condition) engine.Set {
	if len(tests) == 1 {
		return tests[0].set
	}
	return m.And(m.passingAll(tests[:len(tests)/2]), m.passingAll(tests[len(tests)/2:]))
}
