package program

import (
	"fmt"

	"nkpl/syntax"
)

// purity says whether an expression is a predicate.
type purity struct {
	// step and node are the first assignment or δ that counts. A predicate has none.
	step *Step
	node syntax.NodeID
	// isDrop marks a literal ⊥, which excuses whatever is in sequence with it.
	isDrop bool
}

// A misuse is an operator that needs a predicate, and the leaf that spoils its operand.
type misuse struct{ operator, leaf syntax.NodeID }

const noNode syntax.NodeID = -1

// localPurity is purity within one statement, where the culprit may be a name.
type localPurity struct {
	culprit syntax.NodeID
	isDrop  bool
}

type purityScan struct {
	root    localPurity
	misuses []misuse
}

// checkPredicates reports the operands of ¬, exists and forall that are not
// predicates, and returns the purity of the step's last expression.
func (b *builder) checkPredicates(step *Step) (purity, bool) {
	var scan purityScan
	if step.namesOnlyValues = !usesPolicies(step); !step.namesOnlyValues {
		scan = b.scanPurity(step.Stmt, step.Refs)
	} else {
		scan = Remember(step.Stmt, func(stmt *syntax.Stmt) purityScan { return b.scanPurity(stmt, nil) })
	}
	for _, misuse := range scan.misuses {
		b.reportMisuse(step, misuse)
	}
	pure := step.culpritAt(scan.root.culprit)
	pure.isDrop = scan.root.isDrop
	return pure, len(scan.misuses) == 0
}

func usesPolicies(step *Step) bool {
	for _, ref := range step.Refs {
		if ref != nil && ref.Kind == Policy {
			return true
		}
	}
	return false
}

// culpritAt follows a leaf that is a name to the assignment or δ behind it.
func (s *Step) culpritAt(leaf syntax.NodeID) purity {
	switch {
	case leaf == noNode:
		return purity{}
	case s.Nodes[leaf].Op() == syntax.Name:
		return s.Refs[s.Nodes[leaf].Value()].purity
	}
	return purity{step: s, node: leaf}
}

func (b *builder) scanPurity(stmt *syntax.Stmt, refs []*Binding) purityScan {
	var scan purityScan
	stack := b.purityStack[:0]
	for i, node := range stmt.Nodes {
		id, op := syntax.NodeID(i), node.Op()
		result := localPurity{culprit: noNode}
		switch op {
		case syntax.Test, syntax.TestNot, syntax.InRange, syntax.Skip, syntax.Number:
		case syntax.Assign, syntax.Dup:
			result.culprit = id
		case syntax.Drop:
			result.isDrop = true
		case syntax.Name:
			if refs != nil {
				named := refs[node.Value()].purity
				if result.isDrop = named.isDrop; named.step != nil {
					result.culprit = id
				}
			}
		case syntax.Paren:
			continue
		default:
			operands := stack[len(stack)-node.Arity():]
			stack = stack[:len(stack)-len(operands)]
			result = combinePurity(op, operands)
			if result.culprit != noNode && (op == syntax.Not || op == syntax.Exists || op == syntax.Forall) {
				scan.misuses = append(scan.misuses, misuse{id, result.culprit})
				result.culprit = noNode
			}
		}
		stack = append(stack, result)
	}
	scan.root, b.purityStack = stack[len(stack)-1], stack
	return scan
}

func combinePurity(op syntax.Op, operands []localPurity) localPurity {
	result := localPurity{culprit: noNode, isDrop: op == syntax.Union}
	if op == syntax.Forward || op == syntax.Backward {
		return result
	}
	for _, operand := range operands {
		if operand.isDrop && op == syntax.Seq {
			return operand
		}
		result.isDrop = result.isDrop && operand.isDrop
		if result.culprit == noNode {
			result.culprit = operand.culprit
		}
	}
	return result
}

func (b *builder) reportMisuse(step *Step, m misuse) {
	if b.lost {
		return
	}
	operator := "¬"
	switch step.Nodes[m.operator].Op() {
	case syntax.Exists:
		operator = "exists"
	case syntax.Forall:
		operator = "forall"
	}
	culprit := step.culpritAt(m.leaf)
	node := culprit.step.Nodes[culprit.node]
	what := "`δ`"
	if node.Op() == syntax.Assign {
		what = fmt.Sprintf("an assignment to `@%s`", culprit.step.Fields[node.Field()])
	}
	leaf := step.Nodes[m.leaf]
	const advice = "; `forward` and `backward` turn a policy into one"
	if leaf.Op() != syntax.Name {
		b.fail(step.Site, leaf.Span, CodeNotAPredicate, fmt.Sprintf("`%s` takes a predicate, but this is %s%s", operator, what, advice))
		return
	}
	file := culprit.step.Source()
	b.fail(step.Site, leaf.Span, CodeNotAPredicate,
		fmt.Sprintf("`%s` takes a predicate, but `%s` has %s (%s:%d)%s",
			operator, step.Text(leaf.Span), what, file.Name(), file.Line(culprit.step.Offset+node.Start), advice),
		culprit.step.Note(node.Span, "this makes it more than a predicate"))
}
