package compile

import (
	"nkpl/analysis/internal/core"
	"nkpl/analysis/internal/program"
	"nkpl/engine"
)

// evaluate compiles an expression whose names are all defined in the session. It
// goes through the nodes in postorder, with the terms of the operands on a stack.
func (s *Session) evaluate(step *program.Step, id core.NodeID) engine.Term {
	s.workOn(step)
	nodes := step.Subtree(id)
	var leaves *leafCache
	if len(nodes) >= len(leaves) {
		leaves = new(leafCache)
	}
	stack := s.stack[:0]
	s.guards = s.guards[:0]
	for i, node := range nodes {
		const pollEvery = 1 << 14
		if i%pollEvery == pollEvery-1 {
			s.Poll()
		}
		if leaves == nil || !node.Op().IsLeaf() {
			first := len(stack) - node.Arity()
			stack = append(stack[:first], s.apply(step, node, stack[first:]))
			continue
		}
		entry := leaves.entry(node.Shape())
		if entry.shape != node.Shape() {
			entry.shape, entry.term = node.Shape(), s.apply(step, node, nil)
		}
		stack = append(stack, entry.term)
	}
	s.stack = stack
	return stack[0]
}

// A leafCache has the terms of recent leaves. A routing table repeats the same
// tests and assignments, and finding them here is faster than in the store. An
// unused entry is correct as it is: the shape of ⊥ is zero, and so is its term.
type leafCache [1 << 13]leafEntry

type leafEntry struct {
	shape uint64
	term  engine.Term
}

func (c *leafCache) entry(shape uint64) *leafEntry {
	// Values with neighbouring indexes get neighbouring entries.
	return &c[(shape+(shape>>32)*0x9e3779b1>>7)%uint64(len(c))]
}

// apply returns the term of a node, given those of its operands.
func (s *Session) apply(step *program.Step, node core.Node, operands []engine.Term) engine.Term {
	switch op := node.Op(); op {
	case core.Drop:
		return engine.Drop
	case core.Skip:
		return engine.Skip
	case core.Dup:
		return engine.Dup
	case core.Test:
		return s.test(step, node).Term()
	case core.Assign:
		return s.assign(step, node)
	case core.Name:
		return s.terms[step.Definition(node).Key]
	case core.Group:
		return operands[0]
	case core.Not:
		return s.Not(asSet(operands[0])).Term()
	case core.Star:
		return s.Star(operands[0])
	case core.Forward:
		return s.Forward(operands[0]).Term()
	case core.Backward:
		return s.Backward(operands[0]).Term()
	case core.Exists:
		return s.Exists(asSet(operands[0]), s.Field(step.Fields[node.Field()])).Term()
	case core.Union:
		return s.Union(operands...)
	case core.Seq:
		return s.Seq(operands...)
	case core.Intersect:
		return balanced(operands, s.Intersect)
	case core.Difference:
		return s.Difference(operands[0], s.Union(operands[1:]...))
	case core.Xor:
		return balanced(operands, s.Xor)
	case core.Row:
		s.guards = append(s.guards, asSet(operands[0]))
		return s.Seq(operands...)
	case core.Table:
		first := len(s.guards) - len(operands)
		_, table := s.firstMatch(s.guards[first:], operands)
		s.guards = s.guards[:first]
		return table
	case core.Number:
		panic("compile: a number is not a policy")
	default:
		panic(core.Unknown(op))
	}
}

func (s *Session) test(step *program.Step, node core.Node) engine.Set {
	field := s.Field(step.Fields[node.Field()])
	switch v, isSingle := step.Single(node); {
	case isSingle && node.IsNegated():
		return s.TestNot(field, v)
	case isSingle:
		return s.Test(field, v)
	case node.IsNegated():
		return s.Not(s.TestSet(field, step.Set(node)))
	}
	return s.TestSet(field, step.Set(node))
}

func (s *Session) assign(step *program.Step, node core.Node) engine.Term {
	field := s.Field(step.Fields[node.Field()])
	switch v, isSingle := step.Single(node); {
	case isSingle:
		return s.Assign(field, v)
	case node.IsRewrite():
		return s.Rewrite(field, step.Set(node))
	}
	return s.AssignSet(field, step.Set(node))
}

// firstMatch returns the packets that some rows of a table match, and the term of
// those rows as a table. It combines halves, since adding one row at a time would
// build a diagram for every row.
func (s *Session) firstMatch(guards []engine.Set, rows []engine.Term) (matched engine.Set, table engine.Term) {
	if len(rows) == 1 {
		return guards[0], rows[0]
	}
	middle := len(rows) / 2
	upperMatched, upper := s.firstMatch(guards[:middle], rows[:middle])
	lowerMatched, lower := s.firstMatch(guards[middle:], rows[middle:])
	if overlap := s.And(upperMatched, lowerMatched); overlap != engine.None {
		lower = s.Seq(s.Not(overlap).Term(), lower)
	}
	return s.Or(upperMatched, lowerMatched), s.Union(upper, lower)
}

func balanced(operands []engine.Term, combine func(a, b engine.Term) engine.Term) engine.Term {
	if len(operands) == 1 {
		return operands[0]
	}
	middle := len(operands) / 2
	return combine(balanced(operands[:middle], combine), balanced(operands[middle:], combine))
}

func asSet(t engine.Term) engine.Set {
	set, ok := t.Set()
	if !ok {
		panic("compile: an operand that passed as a predicate is not one")
	}
	return set
}
