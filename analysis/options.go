package analysis

import (
	"cmp"
	"errors"
	"fmt"
	"time"

	"nkpl/analysis/internal/compile"
	"nkpl/analysis/internal/describe"
	"nkpl/analysis/internal/program"
	"nkpl/syntax"
)

// MaxFields is the number of distinct fields that a program may have.
const MaxFields = program.MaxFields

// Options are the settings of [Verify]. The zero value is valid.
type Options struct {
	// Timeout limits the time for each check, and for each iteration of a check in
	// a loop. A check that takes longer is [Unknown]. Zero means no limit. To limit
	// the whole run, give the context a deadline.
	Timeout time.Duration
	// Memory limits the decision diagrams of the whole run, in bytes. A check that
	// needs more is [Unknown]. Zero means [DefaultMemory].
	Memory int64
	// FieldOrder lists the fields to put first in the diagrams, without their @.
	// It affects time and memory, and never whether a check holds.
	FieldOrder []string

	// Outputs asks for the results of print, forward, backward and graphviz
	// statements, which are otherwise skipped. The limits apply to them too.
	Outputs bool
	// ExpandSets makes those statements write an untyped field one value or range at a
	// time, as in "@f=1 ∪ @f=3" for "@f ∈ {1, 3}". [Counterexample.Inputs] always does.
	ExpandSets bool

	// Explanations, if positive, is the number of failures that the caller expects
	// to look into, counting only the first failure of each loop. Explaining a
	// failure costs much more than finding it, so the others may be left until
	// [Check.Explain], [Check.Counterexample] or [Check.Report] asks. That work uses
	// the context that Verify was given. Zero explains every failure at once, in parallel.
	Explanations int
	// FullReports asks for reports whose traces and sets are not shortened.
	FullReports bool
	// TimeoutSetting and MemorySetting say how the caller's users raise each limit,
	// such as "--timeout". A message about a limit mentions them if they are set.
	TimeoutSetting, MemorySetting string

	// Progress, if set, is called several times a second while Verify waits for the
	// next result. It runs on the goroutine that ranges over the results.
	Progress func(Progress)
}

// Progress says how far a run has come.
type Progress struct {
	// Done and Total count checks and outputs. Total grows as files are read.
	Done, Total int
	// Root is the [Result.Root] of the next result.
	Root string
	// Statement is what the next result waits for. It is nil while Root is being read.
	Statement *Statement
}

// DefaultMemory returns the memory limit that applies when none is given. It is
// 4 GB, or less if the system limits the process's memory.
func DefaultMemory() int64 { return compile.DefaultMemory }

func (o Options) validate() error {
	if o.Timeout < 0 || o.Memory < 0 {
		return errors.New("a limit on time or memory is negative")
	}
	for _, name := range o.FieldOrder {
		if !syntax.IsFieldName(name) {
			return fmt.Errorf("%q in the field order is not a field's name", name)
		}
	}
	return nil
}

func (o Options) limits() compile.Options {
	return compile.Options{Timeout: o.Timeout, Memory: cmp.Or(o.Memory, DefaultMemory()), FieldOrder: o.FieldOrder}
}

func (o Options) reporting() describe.Options {
	return describe.Options{Limits: o.limits(), TimeoutSetting: o.TimeoutSetting, MemorySetting: o.MemorySetting, Whole: o.FullReports}
}
