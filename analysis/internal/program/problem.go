package program

import (
	"fmt"

	"nkpl/analysis/message"
	"nkpl/analysis/source"
	"nkpl/syntax"
)

// The codes of the problems that this package finds. Syntax errors bring their own.
const (
	CodeUndefinedName = "undefined-name"
	CodeNotAValue     = "not-a-value"
	CodeNotAPolicy    = "not-a-policy"
	CodeNotAPredicate = "not-a-predicate"
	CodeImportFailed  = "import-failed"
	CodeImportCycle   = "import-cycle"
	CodeLimit         = "limit"

	CodeTypeConflict    = "type-conflict"
	CodeOutOfRange      = "out-of-range"
	CodeBadDeclaration  = "bad-declaration"
	CodeLateDeclaration = "late-declaration"
	CodeUndeclaredField = "undeclared-field"
	CodeAmbiguousMember = "ambiguous-member"
	CodeBadPrefix       = "bad-prefix"
	CodeBadMask         = "bad-mask"
	CodeBadRewrite      = "bad-rewrite"
	CodeOverflow        = "overflow"

	// These are warnings.

	CodeHostBits      = "host-bits"
	CodeWildcardMask  = "wildcard-mask"
	CodeMixedFamilies = "mixed-families"
)

// A Problem is an error, a warning or a hint. Its spans, and those of its
// fixes, count from the start of its frame's file.
type Problem struct {
	Severity syntax.Severity
	Code     string
	Message  string
	Frame    *Frame
	Span     syntax.Span
	Notes    []source.Note
	Fixes    []syntax.Fix
	// Order says where the problem stands among the steps: just before the one with
	// this Order.
	Order int
}

// Note returns a note about a span that counts from the statement's start.
func (s Site) Note(span syntax.Span, text message.Text) source.Note {
	return source.Note{Source: s.Source(), Span: span.Shift(s.Offset), Message: text}
}

// Problem turns a diagnostic, whose spans count from the statement's start, into a
// problem in the site's file.
func (s Site) Problem(d syntax.Diagnostic) Problem {
	problem := Problem{Severity: d.Severity, Code: d.Code, Message: d.Message, Frame: s.Frame, Span: d.Span.Shift(s.Offset)}
	for _, note := range d.Notes {
		problem.Notes = append(problem.Notes, s.Note(note.Span, message.Prose(note.Message)))
	}
	for _, fix := range d.Fixes {
		placed := syntax.Fix{Title: fix.Title}
		for _, edit := range fix.Edits {
			placed.Edits = append(placed.Edits, syntax.Edit{Span: edit.Span.Shift(s.Offset), Text: edit.Text})
		}
		problem.Fixes = append(problem.Fixes, placed)
	}
	return problem
}

// A problemID identifies a problem, so that a loop or a second import does not
// report it again.
type problemID struct {
	source *source.Source
	span   syntax.Span
	code   string
}

func (b *builder) report(problem Problem) { b.reportAt(len(b.Steps), problem) }

func (b *builder) reportAt(order int, problem Problem) {
	id := problemID{problem.Frame.Source, problem.Span, problem.Code}
	if b.reported[id] {
		return
	}
	b.reported[id] = true
	problem.Order = order
	b.Problems = append(b.Problems, problem)
}

func (b *builder) fail(site Site, span syntax.Span, code, text string, notes ...source.Note) {
	problem := site.Problem(syntax.Diagnostic{Code: code, Span: span, Message: text})
	problem.Notes = notes
	b.report(problem)
}

// A fault is a problem with a value. Its spans count from its statement's start. One
// without a code follows from an error that is reported elsewhere.
type fault struct {
	syntax.Diagnostic
	notes []source.Note
	// foreign is a binding that meets the field of another enumeration. The message then
	// waits for a caller who knows the field.
	foreign *Binding
}

var faultElsewhere = &fault{}

func newFault(span syntax.Span, code, format string, args ...any) *fault {
	return &fault{Diagnostic: syntax.Diagnostic{Code: code, Span: span, Message: fmt.Sprintf(format, args...)}}
}

func (f *fault) withNote(note source.Note) *fault {
	f.notes = append(f.notes, note)
	return f
}

func (f *fault) withFix(title string, span syntax.Span, text string) *fault {
	f.Fixes = append(f.Fixes, syntax.Fix{Title: title, Edits: []syntax.Edit{{Span: span, Text: text}}})
	return f
}

func (f *fault) offer(span syntax.Span, text string) {
	f.Fixes = append(f.Fixes, syntax.ChangeTo(span, text))
}

// withFileFix is withFix for a span that counts from the start of the site's file. If that
// is before the statement, the offsets wrap around, and [Site.Problem] brings them back.
func (f *fault) withFileFix(site Site, title string, span syntax.Span, text string) *fault {
	return f.withFix(title, span.Shift(-site.Offset), text)
}

func (f *fault) asWarning() *fault {
	f.Severity = syntax.Warning
	return f
}

func (b *builder) mayReport(site Site, span syntax.Span, code string) bool {
	return code != "" && b.counts[code] < MaxValueProblems && !b.reported[problemID{site.Source(), span.Shift(site.Offset), code}]
}

// reportFault reports a fault of the step with an order, up to the limit for its code.
func (b *builder) reportFault(site Site, order int, f *fault) {
	if !b.mayReport(site, f.Span, f.Code) {
		return
	}
	problem := site.Problem(f.Diagnostic)
	problem.Notes = f.notes
	if b.counts[f.Code]++; b.counts[f.Code] == MaxValueProblems {
		problem.Message += fmt.Sprintf("; after %d problems of this kind, no more are reported", MaxValueProblems)
	}
	b.reportAt(order, problem)
}
