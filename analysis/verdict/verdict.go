// Package verdict decides checks. The command line and the server both get their
// verdicts here.
//
// A verdict depends only on the meaning of its check, and holds no handle, name
// or position. So it can be kept under the step's key, and shown for any step
// with that key in any later version of the program.
package verdict

import (
	"cmp"
	"context"
	"time"

	"nkpl/analysis/compile"
	"nkpl/analysis/internal/core"
	"nkpl/analysis/internal/explain"
	"nkpl/analysis/program"
	"nkpl/engine"
	"nkpl/syntax"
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
	// evidence for another verdict.
	Limit error
	// Counterexample is set for a failed ≡ or ⊑, unless Limit came first.
	Counterexample *Counterexample
	// Converse is a trace that only the other side has, if a failed ≡ has one.
	Converse *Counterexample
	// Missing and Extra are set when the sides of a failed ≡ or ⊑ are sets of
	// packets: the left lacks the former, and only it has the latter.
	Missing, Extra *compile.Diagram

	// Emptiness says what the sides of a failed ≢ are equivalent to.
	Emptiness Emptiness
	// DeadEnd says why a side is empty in a failed ≢, or why a side made by
	// `forward` or `backward` lacks a packet. DeadSide is that side.
	DeadEnd  *explain.DeadEnd
	DeadSide Side
	// Origin says how such a side comes to have a packet that the other lacks.
	Origin     *explain.Origin
	OriginSide Side

	// Vacuous is set if a ≡ or ⊑ passes only because its left side is empty. It
	// is the part of that side that no packet gets past.
	Vacuous *explain.Place
	// Witness is the trace for which a ≢ passes. Only [WithWitness] sets it.
	Witness *Counterexample

	// isBare marks a failure whose evidence [Judge] left out.
	isBare bool
}

// Emptiness says whether two equivalent sides have any trace.
type Emptiness uint8

// The answers. The first is for other verdicts, and when a limit came first.
const (
	EmptinessUnknown Emptiness = iota
	BothEmpty
	NeitherEmpty
)

// Side names one side of a check.
type Side string

// The two sides.
const (
	Left  Side = "left"
	Right Side = "right"
)

// Other returns the opposite side.
func (s Side) Other() Side {
	if s == Left {
		return Right
	}
	return Left
}

// Of returns the side's expression in a check.
func (s Side) Of(check *program.Step) core.NodeID {
	if s == Left {
		return check.Left
	}
	return check.Right
}

// A Counterexample is the least of the shortest traces that only one side has.
type Counterexample struct {
	Side Side
	// Fields are all that the check mentions, by name. The packets follow them.
	Fields []string
	engine.Witness
	// Inputs is the set of all inputs on which the check fails. It is nil if a
	// limit came first, and in a Converse or a Witness.
	Inputs *compile.Diagram
	// Idle marks the fields that play no part. It is nil if a limit came first.
	Idle []bool
	explain.Blame
}

var blocked = &Verdict{Status: Blocked}

// Decide runs a check. It fails only if ctx ends first.
func Decide(ctx context.Context, plan *compile.Plan, check *program.Step) (*Verdict, error) {
	return run(ctx, plan, check, true)
}

// Judge is [Decide] without the evidence for a failure, which costs many times
// as much as the status does. [WithEvidence] adds it.
func Judge(ctx context.Context, plan *compile.Plan, check *program.Step) (*Verdict, error) {
	return run(ctx, plan, check, false)
}

func run(ctx context.Context, plan *compile.Plan, check *program.Step, wantsEvidence bool) (*Verdict, error) {
	if check.Blocked {
		return blocked, nil
	}
	start := time.Now()
	v := &Verdict{Status: Unknown}
	err := plan.With(ctx, check, func(s *compile.Session) {
		// The verdict is filled in piece by piece, so that a limit keeps what is known.
		c := compileCheck(s, check)
		if c.holds() {
			v.Status = Passed
			v.Vacuous = c.vacuity()
		} else if v.Status, v.isBare = Failed, !wantsEvidence; wantsEvidence {
			c.gather(v)
		}
	})
	if err != nil && !compile.IsLimit(err) {
		return nil, err
	}
	v.Elapsed, v.Limit = time.Since(start), cmp.Or(err, v.Limit)
	return v, nil
}

// WithEvidence returns a verdict of [Judge] as [Decide] gives it. If ctx ends
// first, the cause is the result's Limit.
func WithEvidence(ctx context.Context, plan *compile.Plan, check *program.Step, v *Verdict) *Verdict {
	if !v.isBare {
		return v
	}
	full := &Verdict{Status: v.Status, Elapsed: v.Elapsed}
	if err := plan.With(ctx, check, func(s *compile.Session) { compileCheck(s, check).gather(full) }); err != nil {
		full.Limit = err
	}
	return full
}

// WithWitness returns v with its Witness, if it is that of a passed ≢, and else
// as it is. Few are ever looked at, so [Decide] leaves them out. At a limit, the
// result has the Limit instead. It fails only if ctx ends first.
func WithWitness(ctx context.Context, plan *compile.Plan, check *program.Step, v *Verdict) (*Verdict, error) {
	if v.Status != Passed || check.Relation != syntax.Inequivalent {
		return v, nil
	}
	shown := *v
	shown.Limit = plan.With(ctx, check, func(s *compile.Session) {
		c := compileCheck(s, check)
		shown.Witness = c.example(s.Xor(c.left, c.right))
		c.annotate(shown.Witness)
	})
	if shown.Limit != nil && !compile.IsLimit(shown.Limit) {
		return nil, shown.Limit
	}
	return &shown, nil
}
