package compile

import (
	"slices"

	"nkpl/analysis/internal/core"
	"nkpl/analysis/internal/program"
	"nkpl/engine"
	"nkpl/syntax"
)

// Term compiles an expression of an unblocked step. The expression must be a policy,
// and not a value such as the 5 in `name = 5`. Each definition is compiled only once
// in a session.
func (s *Session) Term(step *program.Step, id core.NodeID) engine.Term {
	defer s.workOn(s.attempt.step)
	if step.Kind == syntax.Bind && step.Ungroup(id) == step.Ungroup(step.Left) {
		return s.define(step)
	}
	for _, needed := range s.missing(nil, part{step, id}) {
		s.define(needed)
	}
	return s.evaluate(step, id)
}

// A part is an expression of a step.
type part struct {
	step *program.Step
	id   core.NodeID
}

// define compiles a definition and all those that it uses. It keeps its own stack,
// because a chain of definitions can be as long as the program.
func (s *Session) define(root *program.Step) engine.Term {
	for pending := []*program.Step{root}; len(pending) > 0; {
		step := pending[len(pending)-1]
		if _, ok := s.terms[step.Key]; ok {
			pending = pending[:len(pending)-1]
			continue
		}
		s.Poll()
		parts := s.flatten(step)
		before := len(pending)
		for _, part := range parts {
			pending = s.missing(pending, part)
		}
		if len(pending) > before {
			continue
		}
		operands := make([]engine.Term, len(parts))
		for i, part := range parts {
			operands[i] = s.evaluate(part.step, part.id)
		}
		if len(parts) == 1 {
			s.terms[step.Key] = operands[0]
		} else {
			s.workOn(step)
			s.terms[step.Key] = s.apply(step, step.Nodes[step.Ungroup(step.Left)], operands)
		}
	}
	return s.terms[root.Key]
}

// missing appends the definitions that the part names and the session lacks.
func (s *Session) missing(steps []*program.Step, p part) []*program.Step {
	lacks := func(ref *program.Binding) bool {
		if ref == nil || ref.Kind != program.Policy {
			return false
		}
		_, ok := s.terms[ref.Step.Key]
		return !ok
	}
	if !slices.ContainsFunc(p.step.Refs, lacks) {
		return steps
	}
	for _, node := range p.step.Subtree(p.id) {
		if node.Op() == core.Name && lacks(p.step.Refs[node.Value()]) {
			steps = append(steps, p.step.Refs[node.Value()].Step)
		}
	}
	return steps
}

// flatten returns the operands of a definition's outermost operator, or else the
// whole definition as one part. It looks inside small definitions that are used
// nowhere else. For example, a loop over `all = all ∪ @sw=i` becomes one union with an
// operand for each iteration. Otherwise each iteration would copy the growing set.
func (s *Session) flatten(root *program.Step) []part {
	const small = 64
	rootOp := func(step *program.Step) core.Op { return step.Nodes[step.Ungroup(step.Left)].Op() }
	op := rootOp(root)
	isAssociative := op == core.Union || op == core.Seq || op == core.Intersect || op == core.Xor
	if !isAssociative && op != core.Difference || len(root.Nodes) > small {
		return []part{{root, root.Left}}
	}
	var parts, pending []part
	open := func(step *program.Step) {
		for _, id := range slices.Backward(step.Operands(step.Ungroup(step.Left))) {
			pending = append(pending, part{step, step.Ungroup(id)})
		}
	}
	for open(root); len(pending) > 0; {
		next := pending[len(pending)-1]
		pending = pending[:len(pending)-1]
		if node := next.step.Nodes[next.id]; node.Op() == core.Name && (isAssociative || len(parts) == 0) {
			ref := next.step.Refs[node.Value()]
			if _, done := s.terms[ref.Step.Key]; !done && ref.Uses == 1 && len(ref.Step.Nodes) <= small &&
				rootOp(ref.Step) == op && occursOnce(next.step, node) {
				open(ref.Step)
				continue
			}
		}
		parts = append(parts, next)
	}
	return parts
}

func occursOnce(step *program.Step, name core.Node) bool {
	count := 0
	for _, node := range step.Nodes {
		if node.Shape() == name.Shape() {
			count++
		}
	}
	return count == 1
}
