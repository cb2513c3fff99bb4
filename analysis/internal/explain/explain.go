package explain

import (
	"slices"

	"nkpl/analysis/internal/core"
	"nkpl/analysis/internal/program"
	"nkpl/syntax/value"
)

// A Place is a node of a check, or of a definition that the check uses. It is valid
// for every check with the same key, because such checks have the same nodes, and so
// do the definitions that they use.
type Place struct {
	// Via is the Name node that leads to the definition. It is nil for a node of the
	// check itself.
	Via  *Place
	Node core.NodeID
}

// A Locator finds the statements that places are in, for one check.
type Locator struct {
	check       *program.Step
	definitions map[*Place]*program.Step
}

// NewLocator returns the locator for a check. The check must have the same key as
// the one that the places were made for.
func NewLocator(check *program.Step) Locator {
	return Locator{check, map[*Place]*program.Step{nil: check}}
}

// Step returns the statement that holds the place.
func (l Locator) Step(place Place) *program.Step {
	var names []*Place
	for via := place.Via; l.definitions[via] == nil; via = via.Via {
		names = append(names, via)
	}
	for _, name := range slices.Backward(names) {
		user := l.definitions[name.Via]
		l.definitions[name] = user.Definition(user.Nodes[name.Node])
	}
	return l.definitions[place.Via]
}

// A Rule is the branch of a union, or the row of a table, that a packet took. A
// definition that has neither is one rule.
type Rule struct {
	Place Place
	// Atoms are the tests that the packet passed on its way into the rule and
	// through it, and the assignments, in order.
	Atoms []Place
	// Assigns is set if one of the atoms is an assignment.
	Assigns bool
	// Result is the packet after the last atom.
	Result value.Packet
}

// A Hop is a packet, and the rules that made it from the one before.
type Hop struct {
	Packet value.Packet
	Rules  []Rule
}

// A Drop says where a packet is dropped.
type Drop struct {
	// Hop is the packet as it was dropped, and the rules since the last hop.
	Hop
	// By is what drops the packet. That is a union or a table that has no rule for it,
	// or else a test, ⊥, or an operation on sets.
	By Place
	// Fields has the sorted indexes of the fields whose values led to the drop.
	Fields []int
	// If By is a union or a table, Missed is the number of its rules that came nearest
	// to matching, and Nearest has the first few. There are none if finding them would
	// take more than [MaxSteps].
	Missed  int
	Nearest []Miss
}

// IsDrop reports whether an expression is written as ⊥ or @f ∈ {}, or as a sequence with
// one of those in it. It looks through names.
func IsDrop(step *program.Step, id core.NodeID) bool {
	for id = step.Ungroup(id); step.Nodes[id].Op() == core.Name; id = step.Ungroup(step.Left) {
		step = step.Definition(step.Nodes[id])
	}
	isLiteral := func(id core.NodeID) bool {
		node := step.Nodes[step.Ungroup(id)]
		if node.Op() == core.Test && !node.IsNegated() {
			_, hasNoItem := step.SmallSet(node, 0)
			return hasNoItem
		}
		return node.Op() == core.Drop
	}
	return isLiteral(id) || step.Nodes[id].Op() == core.Seq && slices.ContainsFunc(step.Operands(id), isLiteral)
}
