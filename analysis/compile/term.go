package compile

import (
	"slices"

	"nkpl/analysis/program"
	"nkpl/engine"
	"nkpl/syntax"
)

// Term compiles an expression of an unblocked step. It must be a policy, which
// all but `name = 5` and `print 5` are. Definitions are compiled only once.
func (s *Session) Term(step *program.Step, id syntax.NodeID) engine.Term {
	if step.Kind == syntax.Bind && step.Unparen(id) == step.Unparen(step.Left) {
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
	id   syntax.NodeID
}

// define compiles a definition and all that it needs. It does not recurse,
// since a chain of definitions is as long as the program.
func (s *Session) define(root *program.Step) engine.Term {
	for pending := []*program.Step{root}; len(pending) > 0; {
		step := pending[len(pending)-1]
		if _, ok := s.terms[step.Key]; ok {
			pending = pending[:len(pending)-1]
			continue
		}
		s.Poll()
		op, parts := s.flatten(step)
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
		if op == syntax.Union {
			s.terms[step.Key] = s.Union(operands...)
		} else {
			s.terms[step.Key] = s.Seq(operands...)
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
	for _, node := range p.step.Nodes[p.step.First(p.id) : p.id+1] {
		if node.Op() == syntax.Name && lacks(p.step.Refs[node.Value()]) {
			steps = append(steps, p.step.Refs[node.Value()].Step)
		}
	}
	return steps
}

// flatten returns a definition as one union or sequence. It looks through small
// definitions that are used only here, so that `all = all ∪ …` in a loop costs
// one n-ary union, and not a copy of the growing set for each iteration.
func (s *Session) flatten(root *program.Step) (syntax.Op, []part) {
	const small = 64
	rootOp := func(step *program.Step) syntax.Op { return step.Nodes[step.Unparen(step.Left)].Op() }
	op := rootOp(root)
	if op != syntax.Union && op != syntax.Seq || len(root.Nodes) > small {
		return syntax.Seq, []part{{root, root.Left}}
	}
	var parts, pending []part
	open := func(step *program.Step) {
		for _, id := range slices.Backward(step.Operands(step.Unparen(step.Left))) {
			pending = append(pending, part{step, step.Unparen(id)})
		}
	}
	for open(root); len(pending) > 0; {
		next := pending[len(pending)-1]
		pending = pending[:len(pending)-1]
		if node := next.step.Nodes[next.id]; node.Op() == syntax.Name {
			ref := next.step.Refs[node.Value()]
			if _, done := s.terms[ref.Step.Key]; !done && ref.Uses == 1 && len(ref.Step.Nodes) <= small &&
				rootOp(ref.Step) == op && occursOnce(next.step, node) {
				open(ref.Step)
				continue
			}
		}
		parts = append(parts, next)
	}
	return op, parts
}

func occursOnce(step *program.Step, name syntax.Node) bool {
	count := 0
	for _, node := range step.Nodes {
		if node.Shape() == name.Shape() {
			count++
		}
	}
	return count == 1
}

// evaluate compiles an expression whose names are all defined in the session.
func (s *Session) evaluate(step *program.Step, id syntax.NodeID) engine.Term {
	nodes := step.Nodes[step.First(id) : id+1]
	var leaves *leafCache
	if len(nodes) >= len(leaves) {
		leaves = new(leafCache)
	}
	stack := s.stack[:0]
	for i, node := range nodes {
		const pollEvery = 1 << 14
		if i%pollEvery == pollEvery-1 {
			s.Poll()
		}
		switch op := node.Op(); {
		case op == syntax.Paren:
		case !op.IsLeaf():
			first := len(stack) - node.Arity()
			stack = append(stack[:first], s.operator(step, node, stack[first:]))
		case leaves == nil:
			stack = append(stack, s.leaf(step, node))
		default:
			entry := leaves.entry(node.Shape())
			if entry.shape != node.Shape() {
				entry.shape, entry.term = node.Shape(), s.leaf(step, node)
			}
			stack = append(stack, entry.term)
		}
	}
	s.stack = stack
	return stack[0]
}

// A leafCache spares a table, which repeats its atoms, from looking each one up
// in the store. Its zero entries are right: they say that ⊥ is Drop.
type leafCache [1 << 13]leafEntry

type leafEntry struct {
	shape uint64
	term  engine.Term
}

func (c *leafCache) entry(shape uint64) *leafEntry {
	// Values with neighbouring indexes get neighbouring entries.
	return &c[(shape+(shape>>32)*0x9e3779b1>>7)%uint64(len(c))]
}

func (s *Session) leaf(step *program.Step, node syntax.Node) engine.Term {
	switch node.Op() {
	case syntax.Drop:
		return engine.Drop
	case syntax.Skip:
		return engine.Skip
	case syntax.Dup:
		return engine.Dup
	case syntax.Name:
		return s.terms[step.Refs[node.Value()].Step.Key]
	}
	field := s.Field(step.Fields[node.Field()])
	switch node.Op() {
	case syntax.Test:
		return s.Test(field, step.Value(node.Value())).Term()
	case syntax.TestNot:
		return s.TestNot(field, step.Value(node.Value())).Term()
	case syntax.Assign:
		return s.Assign(field, step.Value(node.Value()))
	}
	bounds := step.Ranges[node.Range()]
	return s.Range(field, step.Value(bounds.Low), step.Value(bounds.High)).Term()
}

func (s *Session) operator(step *program.Step, node syntax.Node, operands []engine.Term) engine.Term {
	first := operands[0]
	switch node.Op() {
	case syntax.Seq:
		return s.Seq(operands...)
	case syntax.Union:
		return s.Union(operands...)
	case syntax.Star:
		return s.Star(first)
	case syntax.Forward:
		return s.Forward(first).Term()
	case syntax.Backward:
		return s.Backward(first).Term()
	case syntax.Not:
		return s.Not(asSet(first)).Term()
	case syntax.Exists:
		return s.Exists(s.Field(step.Fields[node.Field()]), asSet(first)).Term()
	case syntax.Forall:
		return s.Forall(s.Field(step.Fields[node.Field()]), asSet(first)).Term()
	case syntax.Difference:
		return s.Difference(first, s.Union(operands[1:]...))
	case syntax.Intersect:
		return balanced(operands, s.Intersect)
	}
	return balanced(operands, s.Xor)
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
