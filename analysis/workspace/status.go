package workspace

import (
	"nkpl/analysis/internal/verdict"
)

// Status is the progress or the outcome of a check. A check with several runs has
// the greatest of their statuses.
type Status uint8

// The statuses. An Unverified check was cancelled, or waits to be asked for.
const (
	Passed Status = iota
	Unverified
	Unknown
	Queued
	Running
	Blocked
	Failed
)

var statusNames = [...]string{"passed", "unverified", "unknown", "queued", "running", "blocked", "failed"}

// String returns the status in lower case, such as "passed".
func (s Status) String() string { return statusNames[s] }

func (s Status) isPending() bool { return s == Queued || s == Running }

func statusOf(v *verdict.Verdict) Status {
	switch v.Status {
	case verdict.Passed:
		return Passed
	case verdict.Failed:
		return Failed
	case verdict.Blocked:
		return Blocked
	}
	return Unknown
}
