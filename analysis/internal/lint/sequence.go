package lint

import (
	"fmt"
	"slices"
	"strings"

	"nkpl/analysis/internal/core"
	"nkpl/analysis/internal/program"
	"nkpl/analysis/message"
	"nkpl/syntax"
	"nkpl/syntax/value"
)

// The bounds on looking into the operands of a sequence.
const (
	maxNodesSeen    = 48 // in an operand, names expanded
	maxPendingTests = 64
	maxItems        = 32 // in a set
)

// An atom is a test or an assignment in a sequence, or in a definition that the
// sequence names.
type atom struct {
	step *program.Step
	id   core.NodeID
	// operand is the operand of the sequence that holds the atom.
	operand core.NodeID
}

func (a atom) node() core.Node { return a.step.Nodes[a.id] }
func (a atom) field() string   { return a.step.Fields[a.node().Field()] }

// text returns the atom's text on one line, cut at any comment inside it.
func (a atom) text() string {
	text, _, _ := strings.Cut(a.step.Text(a.node().Span), " --")
	return strings.Join(strings.Fields(text), " ")
}

// excludes reports whether every packet that comes out of a fails a test of the same
// field. The outputs of `rewrite` are in its set, as those of an assignment are.
func (a atom) excludes(test atom) bool {
	earlier, later := a.values(), test.values()
	switch isNegated, testIsNegated := a.node().IsNegated(), test.node().IsNegated(); {
	case len(earlier) == 0 || len(later) == 0, isNegated && testIsNegated:
		return false
	case isNegated:
		return isSubset(later, earlier)
	case testIsNegated:
		return isSubset(earlier, later)
	}
	return areDisjoint(earlier, later)
}

// values returns the atom's set, or nothing if that is large. An empty set is no
// conflict: it is a list that has no entries yet.
func (a atom) values() value.Set {
	if v, ok := a.step.Single(a.node()); ok {
		return value.Set{value.Only(v)}
	}
	set, _ := a.step.SmallSet(a.node(), maxItems)
	return withoutEmpty(set)
}

// isSmall reports whether some nodes are few enough to look into. Implicit nodes
// do not count, so that a warning does not depend on how a construct is lowered.
func isSmall(nodes []core.Node) bool {
	if len(nodes) <= maxNodesSeen {
		return true
	}
	count := 0
	for i := 0; i < len(nodes) && count <= maxNodesSeen; i++ {
		if nodes[i].Origin() != core.Implicit {
			count++
		}
	}
	return count <= maxNodesSeen
}

// A conflict is an atom of a sequence, and a later test that it makes fail.
type conflict struct {
	sequence       core.NodeID
	earlier, later atom
}

// neverPassing warns of sequences that can never pass. For a statement that runs
// several times, it warns only if every run has the conflict.
func neverPassing(p *program.Program) []program.Problem {
	var s scanner
	var firsts []*program.Step
	found := map[*core.Stmt][]conflict{}
	for _, step := range p.Steps {
		if step.Blocked {
			continue
		}
		if conflicts, ok := found[step.Stmt]; ok {
			if len(conflicts) > 0 {
				found[step.Stmt] = slices.DeleteFunc(conflicts, func(c conflict) bool { return !s.scan(step, c.sequence) })
			}
		} else if conflicts := s.conflicts(step); len(conflicts) > 0 {
			found[step.Stmt], firsts = conflicts, append(firsts, step)
		} else if mayRepeat(step) && len(step.Nodes) > 1 {
			found[step.Stmt] = nil
		}
	}
	var problems []program.Problem
	for _, step := range firsts {
		if conflicts := found[step.Stmt]; !statesAnIdentity(step, conflicts) {
			for _, c := range conflicts[:min(len(conflicts), maxProblems-len(problems))] {
				problems = append(problems, c.problem(step))
			}
		}
	}
	return problems
}

// statesAnIdentity reports whether the step is a check like `@a=1 ⋅ @a=2 ≡ ⊥`, whose
// very purpose is to state the conflict. Such a check names no policy, and neither
// of its sides can pass.
func statesAnIdentity(step *program.Step, conflicts []conflict) bool {
	if step.Kind != syntax.Check || step.Relation == syntax.Inequivalent || !isSmall(step.Nodes) ||
		slices.ContainsFunc(step.Nodes, func(n core.Node) bool { return n.Op() == core.Name || n.Op() == core.Star }) {
		return false
	}
	neverPasses := func(side core.NodeID) bool {
		side = step.Ungroup(side)
		return step.Nodes[side].Op() == core.Drop || slices.ContainsFunc(conflicts, func(c conflict) bool { return c.sequence == side })
	}
	return neverPasses(step.Left) && neverPasses(step.Right)
}

func (c conflict) problem(step *program.Step) program.Problem {
	place := func(a atom) syntax.Span {
		if a.step == step {
			return a.node().Span
		}
		return step.Nodes[a.operand].Span
	}
	problem := problemAt(step, syntax.Diagnostic{
		Severity: syntax.Warning, Code: CodeNeverPasses, Span: syntax.Span{Start: place(c.earlier).Start, End: place(c.later).End},
		Message: fmt.Sprintf("this sequence can never pass: after `%s`, the test `%s` always fails", c.earlier.text(), c.later.text()),
	})
	if _, isSingle := c.later.step.Single(c.later.node()); isSingle && c.earlier.node().Op() != core.Assign && !c.later.node().IsNegated() {
		problem.Message += "; use `∪` for either value, or `←` to change the field"
	}
	for _, a := range []atom{c.earlier, c.later} {
		if a.step != step {
			problem.Notes = append(problem.Notes, a.step.Note(a.node().Span, message.Format("`%s` has `%s`", a.step.Name, a.text())))
		}
	}
	return problem
}

// A scanner reads a sequence from right to left.
type scanner struct {
	// pending has the tests to the right whose fields cannot have changed in between.
	pending []atom
	operand core.NodeID
	budget  int
	found   conflict
}

func (s *scanner) conflicts(step *program.Step) []conflict {
	var conflicts []conflict
	try := func(sequence core.NodeID) {
		if len(conflicts) == maxProblems || !s.scan(step, sequence) {
			return
		}
		// Lowering may have repeated the sequence.
		if slices.ContainsFunc(conflicts, func(c conflict) bool { return step.Nodes[c.sequence].Span == step.Nodes[sequence].Span }) {
			return
		}
		// A sequence around one that cannot pass needs no warning of its own.
		if n := len(conflicts); n == 0 || conflicts[n-1].sequence < step.First(s.found.earlier.operand) || conflicts[n-1].sequence > s.found.later.operand {
			conflicts = append(conflicts, s.found)
		}
	}
	if !isSmall(step.Nodes) {
		for _, sequence := range core.Memo(step.Stmt, findCandidates) {
			try(sequence)
		}
		return conflicts
	}
	for id, node := range step.Nodes {
		if node.Op() == core.Seq {
			try(core.NodeID(id))
		}
	}
	return conflicts
}

// candidates are the sequences that could have a conflict, whatever the names mean.
// A routing table has millions of sequences, and usually no candidate.
type candidates []core.NodeID

func findCandidates(stmt *core.Stmt) candidates {
	var list candidates
	for i, node := range stmt.Nodes {
		if node.Op() == core.Seq && isCandidate(stmt, core.NodeID(i)) {
			list = append(list, core.NodeID(i))
		}
	}
	return list
}

func isCandidate(stmt *core.Stmt, sequence core.NodeID) bool {
	var tested uint64 // a bit for each field, shared if there are many
	for id, first := sequence-1, stmt.First(sequence); id >= first; id-- {
		switch node := stmt.Nodes[id]; {
		case node.Op() == core.Name:
			return true
		case node.Op().HasValues():
			bit := uint64(1) << (node.Field() % 64)
			if tested&bit != 0 {
				return true
			}
			if node.Op() != core.Assign {
				tested |= bit
			}
		case node.Op() != core.Seq && node.Op() != core.Group || !isSmall(stmt.Subtree(id)):
			id = stmt.First(id)
		}
	}
	return false
}

// scan reports whether a sequence has a conflict between two of its operands, and
// puts it in s.found. A conflict within one operand is found when that operand is
// scanned.
func (s *scanner) scan(step *program.Step, sequence core.NodeID) bool {
	s.pending, s.found.sequence = s.pending[:0], sequence
	for id, first := sequence-1, step.First(sequence); id >= first; id = step.First(id) - 1 {
		if s.operand, s.budget = id, maxNodesSeen; s.visit(step, id) {
			return true
		}
	}
	return false
}

func (s *scanner) visit(step *program.Step, id core.NodeID) bool {
	node := step.Nodes[id]
	if s.budget--; s.budget < 0 || !isSmall(step.Subtree(id)) {
		s.pending = s.pending[:0]
		return false
	}
	switch op := node.Op(); op {
	case core.Test, core.Assign:
		return s.visitAtom(atom{step, id, s.operand})
	case core.Name:
		ref := step.Refs[node.Value()]
		if !ref.IsPredicate() || isSmall(ref.Step.Nodes) {
			return s.visit(ref.Step, ref.Step.Left)
		}
	case core.Seq, core.Group:
		for part, first := id-1, step.First(id); part >= first; part = step.First(part) - 1 {
			if s.visit(step, part) {
				return true
			}
		}
	case core.Drop, core.Skip, core.Dup, core.Number, core.Not, core.Star, core.Forward, core.Backward, core.Exists,
		core.Union, core.Intersect, core.Difference, core.Xor, core.Table, core.Row:
		s.passOver(step, id)
	default:
		panic(core.Unknown(op))
	}
	return false
}

func (s *scanner) visitAtom(a atom) bool {
	field := a.field()
	for _, test := range s.pending {
		if test.operand != a.operand && test.field() == field && a.excludes(test) {
			s.found.earlier, s.found.later = a, test
			return true
		}
	}
	if a.node().Op() == core.Assign {
		s.forget(field)
	} else if len(s.pending) < maxPendingTests {
		s.pending = append(s.pending, a)
	}
	return false
}

// passOver forgets the tests of the fields that an expression may change.
func (s *scanner) passOver(step *program.Step, id core.NodeID) {
	for i := step.First(id); i <= id && len(s.pending) > 0; i++ {
		switch node := step.Nodes[i]; {
		case node.Op() == core.Assign:
			s.forget(step.Fields[node.Field()])
		case node.Op() == core.Name && !step.Refs[node.Value()].IsPredicate():
			s.pending = s.pending[:0]
		}
	}
}

func (s *scanner) forget(field string) {
	s.pending = slices.DeleteFunc(s.pending, func(test atom) bool { return test.field() == field })
}
