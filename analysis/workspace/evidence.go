package workspace

import (
	"errors"
	"fmt"

	"nkpl/analysis/internal/program"
	"nkpl/analysis/internal/verdict"
)

// maxExplained is the number of a loop's failures that keep their evidence. Only the
// first failure is shown, and the evidence for all of a long loop would fill the memory.
const maxExplained = 1000

var errUnexplained = fmt.Errorf("a loop explains only its first %d failures", maxExplained)

// keep returns the verdict to store for one of the group's steps: v itself, or v
// without its evidence.
func (g *group) keep(step *program.Step, v *verdict.Verdict) *verdict.Verdict {
	if v.Status != verdict.Failed {
		return v
	}
	// Iterations can end out of order, and the earliest must keep its evidence.
	if g.failures++; g.failures == 1 || step.Order < g.firstFailure {
		g.firstFailure = step.Order
	} else if g.failures > maxExplained {
		return &verdict.Verdict{Status: v.Status, Elapsed: v.Elapsed, Limit: errUnexplained}
	}
	return v
}

// needEvidence makes a failed job run again if its evidence was not kept.
func (j *job) needEvidence() {
	if errors.Is(j.verdict.Limit, errUnexplained) {
		j.forgetIfLimited()
		j.isRequested = true
	}
}
