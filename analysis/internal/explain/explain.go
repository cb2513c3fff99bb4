// Package explain finds out why: which rules made a trace, where the other side
// of a check parts from it, what becomes of packets that never arrive, and which
// packets flow through a subexpression.
//
// Sets of packets come from the engine. Blame comes from following one packet
// through the program's own syntax, since a diagram has forgotten its rules.
//
// No result holds a handle, a name or a position. Each is right for every step
// with the key of the one that it was made for. Functions that take a session
// must be called inside [compile.Plan.With].
package explain

import (
	"slices"

	"nkpl/analysis/internal/core"
	"nkpl/analysis/program"
	"nkpl/engine"
)

// A Place is a node of a check, or of a definition that the check reaches. Steps
// with one key have the same tree, and so have the definitions of their names.
type Place struct {
	// Via is the name that stands for the definition. It is nil in the check.
	Via  *Place
	Node core.NodeID
}

// A Locator finds places in one step.
type Locator struct {
	check       *program.Step
	definitions map[*Place]*program.Step
}

// NewLocator returns the locator for a step with the key that the places are for.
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

// A Rule is a union branch that a packet took, or a definition without branches.
type Rule struct {
	Place Place
	// Atoms are the tests that the packet passed on its way into the rule and
	// through it, and the assignments, in order.
	Atoms []Place
	// Assigns is set if one of them is an assignment.
	Assigns bool
	// Result is the packet after the last of them.
	Result engine.Packet
}

// A Hop is a packet, and the rules that made it from the one before.
type Hop struct {
	Packet engine.Packet
	Rules  []Rule
}

// A Drop is the end of a packet.
type Drop struct {
	// Hop is the packet as it was dropped, and the rules since the last hop.
	Hop
	// By is a union none of whose branches passes the packet, or else the test,
	// ⊥, or operation on sets that refuses it.
	By Place
	// Fields are the indexes of the fields whose values led there, sorted.
	Fields []int
}

// IsDrop reports whether an expression is written as ⊥, perhaps by way of names
// or in a sequence.
func IsDrop(step *program.Step, id core.NodeID) bool {
	for id = step.Ungroup(id); step.Nodes[id].Op() == core.Name; id = step.Ungroup(step.Left) {
		step = step.Definition(step.Nodes[id])
	}
	isLiteral := func(id core.NodeID) bool { return step.Nodes[step.Ungroup(id)].Op() == core.Drop }
	return isLiteral(id) || step.Nodes[id].Op() == core.Seq && slices.ContainsFunc(step.Operands(id), isLiteral)
}
