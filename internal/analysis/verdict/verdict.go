// Package verdict decides checks. The command line and the server both get their
// verdicts here.
//
// A verdict depends only on the meaning of its check, and holds no handle, name
// or position. So it can be kept under the step's key, and shown for any step
// with that key in any later version of the program.
package verdict

import (
	"context"
	"time"

	"nkpl/engine"
	"nkpl/internal/analysis/compile"
	"nkpl/internal/analysis/program"
	"nkpl/internal/syntax"
)

// Status is the outcome of a check, spelt as in the public interface.
type Status string

// The outcomes.
const (
	Passed  Status = "passed"
	Failed  Status = "failed"
	Unknown Status = "unknown"
	Blocked Status = "blocked"
)

// A Verdict is the immutable result of one run of one check.
type Verdict struct {
	Status  Status
	Elapsed time.Duration
	// Limit is the limit that left the check Unknown, or that cut short the
	// evidence for a Failed one.
	Limit error
	// Counterexample is set for a failed ≡ or ⊑, unless Limit came first.
	Counterexample *Counterexample
}

// Side names one side of a check.
type Side string

// The two sides.
const (
	Left  Side = "left"
	Right Side = "right"
)

// A Counterexample is the least of the shortest traces that only one side has.
type Counterexample struct {
	Side Side
	// Fields are all that the check mentions, by name. The packets follow them.
	Fields []string
	engine.Witness
	// Inputs is the set of all inputs on which the check fails. It is nil if a
	// limit came first.
	Inputs *compile.Diagram
}

var blocked = &Verdict{Status: Blocked}

// Decide runs a check. It fails only if ctx ends first.
func Decide(ctx context.Context, plan *compile.Plan, check *program.Step) (*Verdict, error) {
	if check.Blocked {
		return blocked, nil
	}
	start := time.Now()
	v := &Verdict{Status: Unknown}
	err := plan.With(ctx, check, func(s *compile.Session) { v.decide(s, check) })
	if err != nil && !compile.IsLimit(err) {
		return nil, err
	}
	v.Elapsed, v.Limit = time.Since(start), err
	return v, nil
}

// decide fills in the verdict piece by piece, so that a limit keeps what is known.
func (v *Verdict) decide(s *compile.Session, check *program.Step) {
	left, right := s.Term(check, check.Left), s.Term(check, check.Right)
	var holds bool
	switch check.Relation {
	case syntax.Equivalent:
		holds = s.Equivalent(left, right)
	case syntax.Inequivalent:
		holds = !s.Equivalent(left, right)
	case syntax.Included:
		holds = s.Included(left, right)
	}
	if holds {
		v.Status = Passed
		return
	}
	v.Status = Failed
	if check.Relation != syntax.Inequivalent {
		v.refute(s, check, left, right)
	}
}

func (v *Verdict) refute(s *compile.Session, check *program.Step, left, right engine.Term) {
	var difference engine.Term
	if check.Relation == syntax.Included {
		difference = s.Difference(left, right)
	} else {
		difference = s.Xor(left, right)
	}
	names := check.MentionedFields()
	fields := s.Fields(names)
	example := &Counterexample{Side: Right, Fields: names, Witness: *s.Witness(fields, difference)}
	if s.Accepts(fields, left, &example.Witness) {
		example.Side = Left
	}
	v.Counterexample = example
	inputs := s.DetachSet(s.Backward(difference), check)
	example.Inputs = &inputs
}
