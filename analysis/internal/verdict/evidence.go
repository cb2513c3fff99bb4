package verdict

import (
	"fmt"

	"nkpl/analysis/internal/compile"
	"nkpl/analysis/internal/explain"
	"nkpl/analysis/internal/program"
	"nkpl/engine"
	"nkpl/syntax"
)

// A compiled check has its two sides in a session.
type compiled struct {
	*compile.Session
	check       *program.Step
	left, right engine.Term
}

func compileCheck(s *compile.Session, check *program.Step) compiled {
	return compiled{s, check, s.Term(check, check.Left), s.Term(check, check.Right)}
}

func (c compiled) term(side Side) engine.Term {
	if side == Left {
		return c.left
	}
	return c.right
}

// only returns the traces that a side has and the other lacks.
func (c compiled) only(side Side) engine.Term {
	return c.Difference(c.term(side), c.term(side.Other()))
}

func (c compiled) isWrittenAsDrop(side Side) bool { return explain.IsDrop(c.check, side.Of(c.check)) }

func (c compiled) holds() bool {
	if c.check.Relation == syntax.Included {
		return c.Included(c.left, c.right)
	}
	return c.Equivalent(c.left, c.right) == (c.check.Relation == syntax.Equivalent)
}

// addVacuity looks at a ≡ or ⊑ that passes. If its left side is empty, it adds why.
func (c compiled) addVacuity(v *Verdict) {
	if c.check.Relation == syntax.Inequivalent || c.isWrittenAsDrop(Left) || c.isWrittenAsDrop(Right) {
		return
	}
	// If this reaches its limit, the check has still passed, and only gets no warning.
	_ = c.within(vacuityBytes, func() {
		if c.IsEmpty(c.left) {
			v.Vacuous = new(explain.FirstBlocker(c.Session, c.check, c.check.Left))
			v.Contradiction = explain.FindContradiction(c.Session, c.check, c.check.Left)
		}
	})
}

// It can be easy to see that two sides are equivalent, and yet hard to tell whether
// they are empty. So that question has its own limit on memory, which also limits
// its time.
const (
	vacuityBytes   = 16 << 20
	emptinessBytes = 256 << 20
)

// ErrTooCostly is the Limit of a failed ≢ whose explanation was given up.
var ErrTooCostly = fmt.Errorf("the rest needs more than the %d MB that an explanation may take, or than is free", emptinessBytes>>20)

// within reports whether f finished without adding more than so many bytes.
func (c compiled) within(bytes int64, f func()) bool {
	if c.Try(bytes, f) == nil {
		return true
	}
	c.Poll() // If the check was cancelled, stop here, so that half a verdict is not kept.
	return false
}

// addEvidence adds the evidence to the verdict of a failed check.
func (c compiled) addEvidence(v *Verdict) {
	if c.check.Relation != syntax.Inequivalent {
		c.addCounterexample(v)
	} else if !c.within(emptinessBytes, func() { c.explainEquivalence(v) }) {
		v.Limit = ErrTooCostly
	}
}

// addCounterexample adds the evidence against a ≡ or ⊑. The cheap parts come first,
// so that a limit leaves as much as possible.
func (c compiled) addCounterexample(v *Verdict) {
	isInclusion := c.check.Relation == syntax.Included
	difference := c.only(Left)
	if !isInclusion {
		difference = c.Xor(c.left, c.right)
	}
	example := c.requireExample(difference)
	if isInclusion && example.Side != Left {
		panic("verdict: the engine's counter-example to a ⊑ is a trace of the right side")
	}
	v.Counterexample = example
	// Following one trace is bounded work. Finding all failing inputs is not, so it
	// comes second.
	c.annotate(example)
	inputs := c.Backward(difference)
	if c.And(inputs, c.Singleton(c.Fields(example.Fields), example.Input)) == engine.None {
		panic("verdict: the engine's failing inputs lack the input of its counter-example")
	}
	example.Inputs = new(c.DetachSet(inputs, c.check))

	left, leftIsSet := c.AsSet(c.left)
	right, rightIsSet := c.AsSet(c.right)
	switch {
	case leftIsSet && rightIsSet:
		c.compareSets(v, left, right)
	case !isInclusion && !c.isWrittenAsDrop(example.Side.Other()):
		c.addConverse(v)
	}
}

func (c compiled) addConverse(v *Verdict) {
	side := v.Counterexample.Side.Other()
	if v.Converse = c.example(c.only(side)); v.Converse == nil {
		return
	}
	if v.Converse.Side != side {
		panic("verdict: the engine's trace for one side is a trace of the other")
	}
	c.annotate(v.Converse)
}

func (c compiled) compareSets(v *Verdict, left, right engine.Set) {
	missing, extra := c.Minus(right, left), c.Minus(left, right)
	if c.check.Relation == syntax.Included {
		missing = engine.None
	}
	v.Missing, v.Extra = new(c.DetachSet(missing, c.check)), new(c.DetachSet(extra, c.check))
	for _, only := range []struct {
		side Side
		set  engine.Set
	}{{Right, missing}, {Left, extra}} {
		if only.set != engine.None && v.Unreachable == nil {
			v.Unreachable, v.UnreachableSide = explain.WhyMissing(c.Session, c.check, only.side.Other().Of(c.check), only.set), only.side.Other()
		}
		if only.set != engine.None && v.Origin == nil {
			v.Origin, v.OriginSide = explain.WhyPresent(c.Session, c.check, only.side.Of(c.check), only.set), only.side
		}
	}
}

// example returns the least trace of a difference between the sides, or nil.
func (c compiled) example(difference engine.Term) *Counterexample {
	names := c.check.MentionedFields()
	fields := c.Fields(names)
	witness := c.Witness(fields, difference)
	if witness == nil {
		return nil
	}
	example := &Counterexample{Side: Right, Fields: names, Witness: *witness}
	if c.Accepts(fields, c.left, witness) {
		example.Side = Left
	}
	if c.Accepts(fields, c.right, witness) != (example.Side == Right) {
		panic("verdict: the engine's counter-example is a trace of both sides, or of neither")
	}
	return example
}

// requireExample is example for a difference that the engine has found not to be empty.
func (c compiled) requireExample(difference engine.Term) *Counterexample {
	example := c.example(difference)
	if example == nil {
		panic("verdict: the engine finds that the sides differ, but has no trace to show it")
	}
	return example
}

func (c compiled) annotate(e *Counterexample) {
	e.Blame = explain.Attribute(c.Session, c.check, e.Side.Of(c.check), e.Side.Other().Of(c.check), e.Fields, &e.Witness)
	e.Irrelevant = explain.Irrelevant(c.Session, c.check, c.only(e.Side), e.Fields, &e.Witness, e.Rules)
}

// explainEquivalence adds the evidence against a ≢.
func (c compiled) explainEquivalence(v *Verdict) {
	side := Left
	if c.isWrittenAsDrop(Left) {
		side = Right
	}
	if !c.isWrittenAsDrop(side.Other()) && !c.IsEmpty(c.left) {
		v.Emptiness = NeitherEmpty
		return
	}
	v.Emptiness = BothEmpty
	if !c.isWrittenAsDrop(side) {
		v.Unreachable, v.UnreachableSide = explain.WhyEmpty(c.Session, c.check, side.Of(c.check)), side
	}
}
