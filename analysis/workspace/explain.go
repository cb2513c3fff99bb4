package workspace

import (
	"context"
	"errors"

	"nkpl/analysis/internal/describe"
	"nkpl/analysis/internal/program"
	"nkpl/analysis/internal/verdict"
	"nkpl/analysis/message"
	"nkpl/analysis/report"
	"nkpl/analysis/source"
	"nkpl/syntax"
)

// An Explanation is the report on one run of a check.
type Explanation struct {
	*report.Report
	// Check is the place of the check. Its message is the check's text, on one line.
	Check source.Note
	// Span is the document's statement that stands for the check. If IsImported is
	// set, that is the import that leads to it.
	Span       syntax.Span
	IsImported bool
	// ExpandedInputs is Inputs with no braces for an untyped field, as scripts parse it.
	ExpandedInputs string
}

// Explain reports on the check on the line of an offset, or on the first failed
// check behind an import there. It returns nil if there is none. Whatever the mode,
// it runs the checks that it needs and waits for them. Long traces and sets are
// cut unless whole is set.
func (v *View) Explain(ctx context.Context, offset uint32, whole bool) (*Explanation, error) {
	check, run, err := v.chooseRun(ctx, v.checksAt(offset))
	if errors.Is(err, errCancelled) {
		return newExplanation(check, &report.Report{Status: Unverified.String(), Summary: message.Prose("The check was cancelled.")}), nil
	} else if err != nil || run.step == nil {
		return nil, err
	}
	decided, err := verdict.WithWitness(ctx, v.plan, run.step, run.verdict)
	if err != nil {
		return nil, err
	}
	if decided.Status != run.verdict.Status {
		v.snapshot.workspace.scheduler.retract(run.step, run.verdict, decided)
	}
	options := v.snapshot.reportOptions()
	options.Whole = whole
	e := newExplanation(check, describe.Verdict(v.program, run.step, decided, options))
	e.ExpandedInputs = describe.ExpandedInputs(v.program, run.step, decided, options)
	return e, nil
}

func newExplanation(check *checkStmt, r *report.Report) *Explanation {
	const maxText = 400
	span := syntax.Span{End: check.Len}
	return &Explanation{
		Report: r, Check: check.Note(span, message.Prose(describe.Excerpt(check.Site, span, maxText))),
		Span: check.anchor.Span(), IsImported: check.isImported(),
	}
}

// chooseRun returns the run to explain: the first that fails, or else the first
// that does not pass, or else the first. An imported check is chosen only if it fails.
func (v *View) chooseRun(ctx context.Context, checks []*checkStmt) (*checkStmt, checkRun, error) {
	// If a failure is known already, do not wait for the runs before it.
	for _, check := range checks {
		if failures := v.result(check).failures; len(failures) > 0 {
			return check, failures[0], nil
		}
	}
	var chosen checkRun
	var owner *checkStmt
	for _, check := range checks {
		for _, step := range check.runs {
			decided, err := v.decide(ctx, step)
			if err != nil || decided.Status == verdict.Failed {
				return check, checkRun{step, decided}, err
			}
			if !check.isImported() && (owner == nil || chosen.verdict.Status == verdict.Passed && decided.Status != verdict.Passed) {
				owner, chosen = check, checkRun{step, decided}
			}
		}
	}
	return owner, chosen, nil
}

// errCancelled is the error of [View.decide] for a check that the user cancels,
// changes or closes.
var errCancelled = errors.New("the check was cancelled")

// decide runs one run of a check, whatever the mode, and waits for its verdict.
func (v *View) decide(ctx context.Context, check *program.Step) (*verdict.Verdict, error) {
	s := v.snapshot.workspace.scheduler
	sub := newSubscription()
	sub.isRequest = true
	defer s.unsubscribe(sub)
	if decided, _ := v.verdictOf(check); decided != nil && decided.Limit == nil {
		return decided, nil
	}
	s.subscribe(sub, v.plan, []*checkStmt{{runs: []*program.Step{check}}}, func(*checkStmt) action { return runEvenIfCancelled })
	for {
		if decided, status := v.verdictOf(check); decided != nil {
			return decided, nil
		} else if !status.isPending() {
			return nil, errCancelled
		}
		select {
		case <-sub.changed:
		case <-ctx.Done():
			return nil, ctx.Err()
		}
	}
}

// FirstFailure returns the offset to explain when the user has named none. That is
// the offset of the first failed check, or of the first check if none has failed.
func (v *View) FirstFailure() (offset uint32) {
	for i, result := range v.results() {
		if result.Status == Failed {
			return result.Span().Start
		} else if i == 0 {
			offset = result.Span().Start
		}
	}
	return offset
}

// AddRegression returns the edit that repeats a failed check for just the input of
// its counter-example. It returns false if there is no such edit, as for a check in
// another file.
func (v *View) AddRegression(r Result) (syntax.Edit, bool) {
	if len(r.failures) == 0 || r.IsImported() {
		return syntax.Edit{}, false
	}
	return describe.AddRegression(v.program, r.failures[0].step, r.failures[0].verdict)
}
