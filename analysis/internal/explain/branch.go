package explain

import (
	"slices"
	"sync"

	"nkpl/analysis/program"
	"nkpl/syntax"
)

// branches returns the operands of a union whose leading tests pass a packet, in
// order, and the fields whose tests turned it away from the others.
func (w *walker) branches(union *position, p packet) (open []syntax.NodeID, refusing []int) {
	refuse := func(test syntax.Node) {
		if field := union.fields[test.Field()]; !slices.Contains(refusing, field) {
			refusing = append(refusing, field)
		}
	}
	scanned := 0
	for _, group := range groupsOf(union.step.Stmt, union.id) {
		if scanned++; group.guard.Op().IsTest() && !union.passes(group.guard, p) {
			refuse(group.guard)
			continue
		}
		scanned += len(group.operands)
		for _, id := range group.operands {
			if test, ok := union.refusal(id, p); ok {
				refuse(test)
			} else {
				open = append(open, id)
			}
		}
	}
	w.spend(scanned / cheapSteps)
	slices.Sort(open)
	return open, refusing
}

// refusal returns the first of an expression's leading tests that a packet fails.
func (in *scope) refusal(id syntax.NodeID, p packet) (failed syntax.Node, ok bool) {
	step := in.step
	for id = step.Unparen(id); step.Nodes[id].Op() == syntax.Seq; {
		// Operands can be listed only from the last to the first.
		first := step.First(id)
		for operand := id - 1; operand >= first; operand -= step.Nodes[operand].Size() {
			id = step.Unparen(operand)
			if node := step.Nodes[id]; !node.Op().IsTest() {
				ok = false
			} else if !in.passes(node, p) {
				failed, ok = node, true
			}
		}
		if ok || step.Nodes[id].Op().IsTest() {
			return failed, ok
		}
	}
	return step.Nodes[id], step.Nodes[id].Op().IsTest() && !in.passes(step.Nodes[id], p)
}

// A group is some operands of a union. If guard is a test, they all start with it.
type group struct {
	guard    syntax.Node
	operands []syntax.NodeID
}

// unionGroups maps each long union of a statement to a function that gives its groups.
type unionGroups struct{ *sync.Map }

// groupsOf sorts the operands of a long union by their first test, so that a
// routing table is not read branch by branch at each hop.
func groupsOf(stmt *syntax.Stmt, union syntax.NodeID) []group {
	const longUnion = 48
	if stmt.Nodes[union].Arity() < longUnion {
		return []group{{operands: stmt.Operands(union)}}
	}
	known := program.Remember(stmt, func(*syntax.Stmt) unionGroups { return unionGroups{new(sync.Map)} })
	groups, _ := known.LoadOrStore(union, sync.OnceValue(func() []group { return sortByGuard(stmt, union) }))
	return groups.(func() []group)()
}

func sortByGuard(stmt *syntax.Stmt, union syntax.NodeID) []group {
	operands := stmt.Operands(union)
	groups, byShape := []group{{}}, map[uint64]int{}
	for i, operand := range operands {
		first := stmt.Unparen(operand)
		for stmt.Nodes[first].Op() == syntax.Seq {
			first = stmt.Unparen(firstOperand(stmt, first))
		}
		guard := stmt.Nodes[first]
		if guard.Op().IsTest() && byShape[guard.Shape()] == 0 {
			// Most groups never grow, and need no memory of their own.
			byShape[guard.Shape()], groups = len(groups), append(groups, group{guard, operands[i : i+1 : i+1]})
			continue
		}
		in := &groups[byShape[guard.Shape()]]
		in.operands = append(in.operands, operand)
	}
	return slices.Clone(groups)
}

func firstOperand(stmt *syntax.Stmt, id syntax.NodeID) syntax.NodeID {
	operand := id - 1
	for stmt.First(operand) > stmt.First(id) {
		operand = stmt.First(operand) - 1
	}
	return operand
}
