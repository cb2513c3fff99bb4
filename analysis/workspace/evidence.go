package workspace

import (
	"errors"
	"fmt"

	"nkpl/analysis/program"
	"nkpl/analysis/verdict"
)

// MaxExplained is the number of a loop's failures that keep their evidence. Only
// the first is shown, and those of a long loop would fill the memory.
const MaxExplained = 1000

var errUnexplained = fmt.Errorf("a loop explains only its first %d failures", MaxExplained)

// keep returns what to keep of the verdict of one of the group's steps.
func (g *group) keep(step *program.Step, v *verdict.Verdict) *verdict.Verdict {
	if v.Status != verdict.Failed {
		return v
	}
	// Iterations can end out of order.
	if g.failures++; g.failures == 1 || step.Order < g.firstFailure {
		g.firstFailure = step.Order
	} else if g.failures > MaxExplained {
		return &verdict.Verdict{Status: v.Status, Elapsed: v.Elapsed, Limit: errUnexplained}
	}
	return v
}

// needEvidence has a failure verified again if it has not kept its evidence.
func (j *job) needEvidence() {
	if errors.Is(j.verdict.Limit, errUnexplained) {
		j.forgetIfLimited()
		j.isAsked = true
	}
}
