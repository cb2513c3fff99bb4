package program

import (
	"fmt"

	"nkpl/internal/pages"
)

// Limits on what a program may do. Past one, the statement gets an error.
const (
	// MaxSteps bounds the statements run, loop iterations and imports included.
	MaxSteps = 1_000_000
	// MaxReferences bounds the names looked up by all those statements together, and
	// the operations on their values.
	MaxReferences = 20_000_000
	// MaxImportDepth bounds a chain of imports.
	MaxImportDepth = 200
	// MaxFields bounds the number of different fields. The engine recurses once for
	// each.
	MaxFields = 10_000
	// MaxTypedFields bounds the fields with a type, declared or inferred. One takes up
	// to 33 of the engine's 65,535 levels.
	MaxTypedFields = 1000
	// MaxValueProblems bounds the problems with values and types reported for one code.
	MaxValueProblems = 100
	// MaxUndefinedNames bounds the undefined names reported for one file.
	MaxUndefinedNames = 100
)

// stepLimit is MaxSteps, or fewer if the process may not have the memory for them.
var stepLimit = stepsWithin(pages.Cap())

func stepsWithin(memoryCap int64) int {
	// A server holds a step's verdict too, and two programs during an edit.
	const bytesPerStep, roundTo = 2000, 10_000
	return int(min(MaxSteps, max(1, memoryCap/bytesPerStep/roundTo)*roundTo))
}

func describeStepLimit() string {
	if stepLimit < MaxSteps {
		return fmt.Sprintf("limit of %d statements (lowered to fit the process's memory cap)", stepLimit)
	}
	return fmt.Sprintf("limit of %d statements", MaxSteps)
}
