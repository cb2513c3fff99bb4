package program

import (
	"fmt"
	"slices"

	"nkpl/analysis/internal/core"
	"nkpl/analysis/internal/lower"
	"nkpl/analysis/message"
	"nkpl/syntax"
)

// A predicate only lets packets through or drops them. Some operands must be
// predicates, as that of ¬ must. This file checks that they have no effect, which
// is to say no assignment and no δ.

// An effect is the first assignment or δ that keeps a definition from being a
// predicate. For a predicate, step is nil.
type effect struct {
	step *Step
	node core.NodeID
	// isDrop marks a literal ⊥. A sequence with ⊥ in it has no effect, whatever
	// else it holds.
	isDrop bool
}

// A localEffect is an effect as seen within one statement. Its leaf is an
// assignment, a δ, or the name of a definition that has one, or else noNode.
type localEffect struct {
	leaf   core.NodeID
	isDrop bool
}

const noNode core.NodeID = -1

// A misuse is a node that needs a predicate, and a leaf under it that has an effect.
type misuse struct{ operator, leaf core.NodeID }

type effectScan struct {
	root    localEffect
	misuses []misuse
}

// checkPredicates reports each operand that must be a predicate and is not. It
// returns the effect of the step's last expression, and whether all is well.
func (b *builder) checkPredicates(step *Step) (effect, bool) {
	var scan effectScan
	if !step.namesOnlyValues {
		scan = b.scanEffects(step.Stmt, step.Refs)
	} else {
		scan = core.Memo(step.Stmt, func(stmt *core.Stmt) effectScan { return b.scanEffects(stmt, nil) })
	}
	for _, misuse := range scan.misuses {
		b.reportMisuse(step, misuse)
	}
	result := step.effectAt(scan.root.leaf)
	result.isDrop = scan.root.isDrop
	return result, len(scan.misuses) == 0
}

// effectAt returns the assignment or δ that a leaf is, or that a name leads to.
func (s *Step) effectAt(leaf core.NodeID) effect {
	switch {
	case leaf == noNode:
		return effect{}
	case s.Nodes[leaf].Op() == core.Name:
		return s.Refs[s.Nodes[leaf].Value()].effect
	}
	return effect{step: s, node: leaf}
}

// scanEffects finds the effect of each node from those of its operands. refs is
// nil if no name in the statement stands for a policy.
func (b *builder) scanEffects(stmt *core.Stmt, refs []*Binding) effectScan {
	var scan effectScan
	if hasOnlyPlainRules(stmt) {
		first := slices.IndexFunc(stmt.Nodes, func(node core.Node) bool { return node.Op() == core.Assign })
		scan.root.leaf = core.NodeID(first) // -1 is noNode
		return scan
	}
	needPredicate := func(operator core.NodeID, operand *localEffect) {
		if operand.leaf != noNode {
			scan.misuses = append(scan.misuses, misuse{operator, operand.leaf})
			operand.leaf = noNode
		}
	}
	stack := b.effectStack[:0]
	for i, node := range stmt.Nodes {
		id, rest := core.NodeID(i), len(stack)-node.Arity()
		result := localEffect{leaf: noNode}
		switch op := node.Op(); op {
		case core.Test, core.Skip, core.Number, core.Forward, core.Backward:
		case core.Assign, core.Dup:
			result.leaf = id
		case core.Drop:
			result.isDrop = true
		case core.Name:
			if refs != nil {
				named := refs[node.Value()].effect
				if result.isDrop = named.isDrop; named.step != nil {
					result.leaf = id
				}
			}
		case core.Group:
			continue
		case core.Not, core.Exists:
			needPredicate(id, &stack[rest])
		case core.Row:
			needPredicate(id, &stack[rest])
			result = combineEffects(op, stack[rest:])
		case core.Star, core.Union, core.Seq, core.Intersect, core.Difference, core.Xor, core.Table:
			result = combineEffects(op, stack[rest:])
		default:
			panic(core.Unknown(op))
		}
		stack = append(stack[:rest], result)
	}
	scan.root, b.effectStack = stack[len(stack)-1], stack
	return scan
}

// hasOnlyPlainRules reports whether a statement is made of tests, assignments,
// unions and sequences alone, as a routing table is. Its effect is then just its
// first assignment, which is much quicker to find.
func hasOnlyPlainRules(stmt *core.Stmt) bool {
	const plain = 1<<core.Test | 1<<core.Assign | 1<<core.Union | 1<<core.Seq | 1<<core.Group
	for _, node := range stmt.Nodes {
		if plain>>node.Op()&1 == 0 {
			return false
		}
	}
	return true
}

func combineEffects(op core.Op, operands []localEffect) localEffect {
	result := localEffect{leaf: noNode, isDrop: op.IsChoice()}
	for _, operand := range operands {
		if operand.isDrop && op.IsSequence() {
			return operand
		}
		result.isDrop = result.isDrop && operand.isDrop
		if result.leaf == noNode {
			result.leaf = operand.leaf
		}
	}
	return result
}

func (b *builder) reportMisuse(step *Step, m misuse) {
	if b.scopeUnknown {
		return
	}
	// The operator is named by the word that its text starts with. That is the
	// user's construct, even if lowering made the node.
	operator := "a row's condition"
	if node := step.Nodes[m.operator]; node.Op() != core.Row {
		text := step.Text(node.Span)
		operator = "`" + lower.Spelling(syntax.NextToken(text, 0).In(text)).Unicode + "`"
	}
	found := step.effectAt(m.leaf)
	node := found.step.Nodes[found.node]
	what := "`δ`"
	if node.Op() == core.Assign {
		what = fmt.Sprintf("an assignment to `@%s`", found.step.Fields[node.Field()])
	}
	leaf := step.Nodes[m.leaf]
	const advice = "; `forward` and `backward` turn a policy into one"
	if leaf.Op() != core.Name {
		b.fail(step.Site, leaf.Span, CodeNotAPredicate, fmt.Sprintf("%s takes a predicate, but this is %s%s", operator, what, advice))
		return
	}
	file := found.step.Source()
	b.fail(step.Site, leaf.Span, CodeNotAPredicate,
		fmt.Sprintf("%s takes a predicate, but `%s` has %s (%s:%d)%s",
			operator, step.Text(leaf.Span), what, file.Name(), file.Line(found.step.Offset+node.Start), advice),
		found.step.Note(node.Span, message.Prose("this makes it more than a predicate")))
}
