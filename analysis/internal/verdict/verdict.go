// Package verdict decides checks. The command line and the server both get their
// verdicts here.
//
// A verdict depends only on the meaning of its check, and holds no engine handle,
// name or offset in a file. So it can be kept under the step's key, and shown for
// any step with that key in any later version of the program.
//
// Evidence is also a second opinion on the engine. If the engine's answers disagree
// with each other, or with the run of one packet through the program, this package
// and [explain] panic. [compile.Plan.With] turns that into an internal error, and the
// check is then Unknown.
package verdict

import (
	"cmp"
	"context"
	"errors"
	"time"

	"nkpl/analysis/internal/compile"
	"nkpl/analysis/internal/core"
	"nkpl/analysis/internal/encoding"
	"nkpl/analysis/internal/explain"
	"nkpl/analysis/internal/program"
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
	// Limit is the limit that left the check Unknown. With another status, it is the
	// limit that stopped the search for evidence. If it wraps [compile.ErrInternal],
	// the check is always Unknown.
	Limit error
	// Counterexample is set for a failed ≡ or ⊑, unless Limit came first.
	Counterexample *Counterexample
	// Converse is a trace that only the other side has, if a failed ≡ has one.
	Converse *Counterexample
	// Missing and Extra are set when both sides of a failed ≡ or ⊑ are sets of
	// packets. Missing has the packets that only the right side has, and Extra has
	// those that only the left side has.
	Missing, Extra *encoding.Diagram

	// Emptiness says whether the sides of a failed ≢ are empty.
	Emptiness Emptiness
	// Unreachable says why a side is empty in a failed ≢, or why a side made by
	// `forward` or `backward` lacks a packet. UnreachableSide is that side.
	Unreachable     *explain.Unreachable
	UnreachableSide Side
	// Origin says how such a side comes to have a packet that the other lacks.
	Origin     *explain.Origin
	OriginSide Side

	// Vacuous is set if a ≡ or ⊑ passes only because its left side is empty. It
	// is the part of that side that no packet gets past.
	Vacuous *explain.Place
	// Contradiction is set beside Vacuous if that side's own tests make it empty.
	Contradiction *explain.Contradiction
	// Witness is the trace for which a ≢ passes. Only [WithWitness] sets it.
	Witness *Counterexample

	// lacksEvidence marks a failure whose evidence [Judge] left out.
	lacksEvidence bool
}

// Emptiness says whether two equivalent sides have any trace.
type Emptiness uint8

// The answers. EmptinessUnknown is for all verdicts but a failed ≢, and for one at
// which a limit was reached first.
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
	// Fields are all that the check mentions, sorted by name. Each packet has its
	// values in that order.
	Fields []string
	encoding.Witness
	// Inputs is the set of all inputs on which the check fails. It is nil if a
	// limit came first, and in a Converse or a Witness.
	Inputs *encoding.Diagram
	// Irrelevant marks the fields that play no part. It is nil if a limit came first.
	Irrelevant []bool
	explain.Blame
}

var blocked = &Verdict{Status: Blocked}

// stoppedBy returns the verdict with the error, if any, that cut its work short. A
// limit leaves what was found before it. An internal error leaves nothing, because
// the engine that made the mistake also gave the status.
func (v Verdict) stoppedBy(err error) *Verdict {
	if errors.Is(err, compile.ErrInternal) {
		return &Verdict{Status: Unknown, Elapsed: v.Elapsed, Limit: err}
	}
	v.Limit = cmp.Or(err, v.Limit)
	return &v
}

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
	v := Verdict{Status: Unknown}
	err := plan.With(ctx, check, func(s *compile.Session) {
		// The verdict is filled in piece by piece, so that a limit keeps what is known.
		c := compileCheck(s, check)
		if c.holds() {
			v.Status = Passed
			c.addVacuity(&v)
		} else if v.Status, v.lacksEvidence = Failed, !wantsEvidence; wantsEvidence {
			c.addEvidence(&v)
		}
	})
	if err != nil && !compile.IsLimit(err) {
		return nil, err
	}
	v.Elapsed = time.Since(start)
	return v.stoppedBy(err), nil
}

// WithEvidence adds the evidence that [Judge] left out of a verdict. If ctx ends
// first, the cause is the result's Limit. After an internal error the result is
// Unknown, and replaces v.
func WithEvidence(ctx context.Context, plan *compile.Plan, check *program.Step, v *Verdict) *Verdict {
	if !v.lacksEvidence {
		return v
	}
	full := Verdict{Status: v.Status, Elapsed: v.Elapsed}
	err := plan.With(ctx, check, func(s *compile.Session) { compileCheck(s, check).addEvidence(&full) })
	return full.stoppedBy(err)
}

// WithWitness adds the Witness to the verdict of a passed ≢, and returns any other
// verdict as it is. [Decide] leaves witnesses out, since few are ever looked at. If
// a limit is reached, the result has a Limit, and may have no Witness. After an
// internal error it is Unknown, and replaces v. It fails only if ctx ends first.
func WithWitness(ctx context.Context, plan *compile.Plan, check *program.Step, v *Verdict) (*Verdict, error) {
	if v.Status != Passed || check.Relation != syntax.Inequivalent {
		return v, nil
	}
	shown := *v
	err := plan.With(ctx, check, func(s *compile.Session) {
		c := compileCheck(s, check)
		shown.Witness = c.requireExample(s.Xor(c.left, c.right))
		c.annotate(shown.Witness)
	})
	if err != nil && !compile.IsLimit(err) {
		return nil, err
	}
	return shown.stoppedBy(err), nil
}
