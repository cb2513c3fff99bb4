package output

import (
	"math"

	"nkpl/analysis/program"
	"nkpl/analysis/report"
	"nkpl/analysis/source"
	"nkpl/analysis/verdict"
)

// A finding is something to mark in a file, for a CI service to show.
type finding struct {
	// level is "error", "warning" or "note".
	level, code string
	// Note has the place and the message.
	source.Note
	related []source.Note
	traces  []report.Trace
}

// findings is the part of a [Writer] that turns results into findings. A loop
// gives one for its failures, and a check that passed or is blocked gives none.
type findings struct {
	*Settings
	add  func(finding)
	loop iterations
}

func (f *findings) Explanations() int { return math.MaxInt }

func (f *findings) Problem(p *program.Problem) {
	f.closeLoop()
	f.add(finding{
		level: severityName(p.Severity), code: p.Code, related: p.Notes,
		Note: source.Note{Source: p.Frame.Source, Span: p.Span, Message: p.Message},
	})
}

func (f *findings) Check(c Check) {
	if !f.loop.continuesWith(c.Step) {
		f.closeLoop()
	}
	if g := f.loop.add(c); g != nil {
		g.report = f.explain(c)
	}
}

func (f *findings) closeLoop() {
	for _, g := range f.loop.groups {
		c, level, code := g.first, "error", codeFailed
		switch c.Verdict.Status {
		case verdict.Blocked:
			continue
		case verdict.Unknown:
			level, code = "warning", codeUnknown
		}
		r := g.report
		message := headline(c) + ": " + r.Message()
		if text := f.loop.describe(g); text != "" {
			message += "\nThe check " + text + "."
		}
		f.add(finding{level, code, noteOn(c.Step, message), r.Notes(), r.Traces})
	}
	f.loop = iterations{}
}

func (f *findings) Print(step *program.Step, text string) {
	f.closeLoop()
	f.add(finding{level: "note", code: "print", Note: noteOn(step, text)})
}

func (f *findings) Drawn(step *program.Step, paths []string) {
	f.closeLoop()
	f.add(finding{level: "note", code: "graphviz", Note: noteOn(step, drawnMessage(paths))})
}

func noteOn(step *program.Step, message string) source.Note {
	return source.Note{Source: step.Source(), Span: step.Span(), Message: message}
}
