package explain

import (
	"slices"
	"sync"

	"nkpl/analysis/internal/core"
)

// branches returns the operands of a union that are open to a packet, in order. An
// operand is open unless the packet fails one of the tests that it starts with.
// branches also returns the fields of those failed tests.
func (w *walker) branches(union *position, p packet) (open []core.NodeID, mismatched []int) {
	note := func(test core.Node) {
		if field := union.fields[test.Field()]; !slices.Contains(mismatched, field) {
			mismatched = append(mismatched, field)
		}
	}
	scanned := 0
	for _, group := range groupsOf(union.step.Stmt, union.id) {
		if scanned++; group.guard.Op() == core.Test && !union.passes(group.guard, p) {
			note(group.guard)
			continue
		}
		scanned += len(group.operands)
		for _, id := range group.operands {
			if test, ok := union.failedTest(id, p); ok {
				note(test)
			} else {
				open = append(open, id)
			}
		}
	}
	w.spend(scanned / cheapSteps)
	slices.Sort(open)
	return open, mismatched
}

// firstRow returns the row of a table that a packet takes, or nil. It also returns
// the fields for which the rows above that one do not match.
func (w *walker) firstRow(table *position, p packet) (row *position, mismatched []int) {
	note := func(fields ...int) {
		for _, field := range fields {
			if !slices.Contains(mismatched, field) {
				mismatched = append(mismatched, field)
			}
		}
	}
	for i, id := range table.operands {
		if i%cheapSteps == cheapSteps-1 {
			w.spend(1)
		}
		// Most rows fail a plain test, and need no work by the engine.
		if test, ok := table.failedTest(table.step.Guard(id), p); ok {
			note(table.fields[test.Field()])
			continue
		}
		row = w.operand(table, id)
		guard := w.nth(row, 0)
		if w.leads(w.term(guard), p, p) {
			return row, mismatched
		}
		set, _ := w.term(guard).Set()
		note(w.support(set)...)
	}
	return nil, mismatched
}

// failedTest looks at the tests that an expression starts with, and returns the
// first that a packet fails.
func (in *scope) failedTest(id core.NodeID, p packet) (failed core.Node, ok bool) {
	step := in.step
	for id = step.Ungroup(id); step.Nodes[id].Op() == core.Seq; {
		// In postorder, operands can be listed only from the last to the first. So a
		// failure is forgotten again if an earlier operand is not a test.
		first := step.First(id)
		for operand := id - 1; operand >= first; operand -= step.Nodes[operand].Size() {
			id = step.Ungroup(operand)
			if node := step.Nodes[id]; node.Op() != core.Test {
				ok = false
			} else if !in.passes(node, p) {
				failed, ok = node, true
			}
		}
		if ok || step.Nodes[id].Op() == core.Test {
			return failed, ok
		}
	}
	return step.Nodes[id], step.Nodes[id].Op() == core.Test && !in.passes(step.Nodes[id], p)
}

// A group is some operands of a union. If guard is a Test, they all start with that
// test.
type group struct {
	guard    core.Node
	operands []core.NodeID
}

// unionGroups maps each long union of a statement to a function that gives its groups.
type unionGroups struct{ *sync.Map }

// groupsOf groups the operands of a long union by their first test. One failed test
// then closes a whole group, and a routing table is not read branch by branch at
// each hop.
func groupsOf(stmt *core.Stmt, union core.NodeID) []group {
	const longUnion = 48
	if stmt.Nodes[union].Arity() < longUnion {
		return []group{{operands: stmt.Operands(union)}}
	}
	known := core.Memo(stmt, func(*core.Stmt) unionGroups { return unionGroups{new(sync.Map)} })
	groups, _ := known.LoadOrStore(union, sync.OnceValue(func() []group { return sortByGuard(stmt, union) }))
	return groups.(func() []group)()
}

func sortByGuard(stmt *core.Stmt, union core.NodeID) []group {
	operands := stmt.Operands(union)
	groups, byShape := []group{{}}, map[uint64]int{}
	for i, operand := range operands {
		first := stmt.Ungroup(operand)
		for stmt.Nodes[first].Op() == core.Seq {
			first = stmt.Ungroup(firstOperand(stmt, first))
		}
		guard := stmt.Nodes[first]
		if guard.Op() == core.Test && byShape[guard.Shape()] == 0 {
			// Most groups keep one operand, so they borrow its place in the list.
			byShape[guard.Shape()], groups = len(groups), append(groups, group{guard, operands[i : i+1 : i+1]})
			continue
		}
		in := &groups[byShape[guard.Shape()]]
		in.operands = append(in.operands, operand)
	}
	return slices.Clone(groups)
}

func firstOperand(stmt *core.Stmt, id core.NodeID) core.NodeID {
	operand := id - 1
	for stmt.First(operand) > stmt.First(id) {
		operand = stmt.First(operand) - 1
	}
	return operand
}
