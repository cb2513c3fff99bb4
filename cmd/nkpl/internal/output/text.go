package output

import (
	"fmt"
	"path/filepath"
	"slices"
	"time"

	"nkpl/analysis/batch"
	"nkpl/analysis/describe"
	"nkpl/analysis/program"
	"nkpl/analysis/report"
	"nkpl/analysis/source"
	"nkpl/analysis/verdict"
	"nkpl/syntax"
)

// Past these counts, results take one line each, and blocked checks none.
const (
	maxFullReports  = 20
	maxFullProblems = 50
	maxBlockedShown = 10
)

// maxSummaries is the number of failures past which their line has no reason,
// since finding one costs far more than the verdict does.
const maxSummaries = 200

const indent = "  "

// A textWriter writes for people. Checks that pass are only counted.
type textWriter struct {
	*Settings
	loop                        iterations
	reports, problems, blockeds int
	// inBlock means that the last thing written took several lines.
	inBlock, started bool
}

func (w *textWriter) Explanations() int {
	if w.Verbose {
		return 0
	}
	return maxSummaries
}

func (w *textWriter) line(text string) {
	_, _ = w.Out.WriteString(text)
	_ = w.Out.WriteByte('\n')
}

// begin sets blocks apart from their neighbours with an empty line.
func (w *textWriter) begin(isBlock bool) {
	if w.started && (isBlock || w.inBlock) {
		w.line("")
	}
	w.started, w.inBlock = true, isBlock
}

// room is the number of columns for source lines and tables.
func (w *textWriter) room() int {
	const narrowest, usual = 60, 120
	if w.Width > 0 {
		return max(w.Width, narrowest)
	}
	return usual
}

// paragraph writes indented text. Only on a terminal does it break lines, so
// that elsewhere a message can be searched for.
func (w *textWriter) paragraph(text string) {
	if !w.Terminal {
		w.line(indent + Safe(text))
		return
	}
	margin := indent
	for _, line := range wrap(Safe(text), w.room()-2*len(indent)) {
		w.line(margin + line)
		margin = indent + indent
	}
}

// heading writes "place: label: message". On a terminal, a message that does
// not fit beside them goes below.
func (w *textWriter) heading(place string, style style, label, message string) {
	text := w.paint(bold, place+":") + " " + w.paint(style, label)
	switch message = Safe(message); {
	case message == "":
		w.line(text)
	case w.Terminal && w.inBlock && columns(place+": "+label+": "+message) > w.room():
		w.line(text + ":")
		w.paragraph(message)
	default:
		w.line(text + ": " + message)
	}
}

func (w *textWriter) Problem(p *program.Problem) {
	w.closeLoop()
	src, style := p.Frame.Source, yellow
	if p.Severity == syntax.Error {
		style = red
	}
	if p.Code == batch.CodeUnreadableFile {
		w.begin(false)
		w.heading(Safe(w.Names.Of(src.Path)), style, "error", p.Message)
		return
	}
	w.problems++
	isFull := w.problems <= maxFullProblems || w.Verbose
	w.begin(isFull)
	w.heading(w.Names.Place(src, p.Span.Start), style, severityName(p.Severity), p.Message+" ["+p.Code+"]")
	if isFull {
		w.notes(w.snippet(src, p.Span, []mark{{span: p.Span, style: style}}, p.Notes))
		w.importedFrom(p.Frame)
	}
}

func (w *textWriter) notes(notes []source.Note) {
	const maxQuoted = 2
	for i, note := range notes {
		w.heading(indent+w.Names.Place(note.Source, note.Span.Start), cyan, "note", note.Message)
		if i < maxQuoted || w.Verbose {
			w.quote(note)
		}
	}
}

// importedFrom names the import in the root file that leads to a frame.
func (w *textWriter) importedFrom(frame *program.Frame) {
	step := frame.Importer
	if step == nil {
		return
	}
	for step.Frame.Importer != nil {
		step = step.Frame.Importer
	}
	w.line(indent + w.paint(faint, "imported from "+w.Names.Place(step.Source(), step.Offset)))
}

func (w *textWriter) Check(c Check) {
	if !w.loop.continuesWith(c.Step) {
		w.closeLoop()
	}
	if w.loop.add(c) == nil && !w.Verbose {
		return
	}
	status, place := c.Verdict.Status, w.Names.Place(c.Step.Source(), c.Step.Offset)
	switch status {
	case verdict.Passed:
		w.begin(false)
		w.heading(place, green, headline(c), w.elapsed(c.Verdict.Elapsed))
	case verdict.Blocked:
		if w.blockeds++; w.blockeds <= maxBlockedShown || w.Verbose {
			w.begin(false)
			w.heading(place, yellow, headline(c), "it depends on something that has an error")
		}
	default:
		w.reports++
		w.report(c, place)
	}
}

// report writes a check that failed or is unknown.
func (w *textWriter) report(c Check, place string) {
	status, isFull := c.Verdict.Status, w.reports <= maxFullReports || w.Verbose
	r := new(report.Report)
	if status == verdict.Unknown {
		r.Summary = describe.Limit(c.Verdict.Limit, w.Report)
	} else if w.reports <= maxSummaries || w.Verbose {
		r = w.explain(c)
	}
	w.begin(isFull)
	w.heading(place, statusStyles[status], headline(c), r.Summary)
	if isFull {
		w.explanation(c.Step, r)
	}
}

// explanation writes all of a report but its summary.
func (w *textWriter) explanation(check *program.Step, r *report.Report) {
	notes := w.snippet(check.Source(), check.Span(), nil, r.Pointers())
	w.importedFrom(check.Frame)
	sentences := r.Details
	if r.Inputs != "" && !r.InputsAreTold {
		sentences = append(slices.Clip(sentences), "Failing inputs: "+r.Inputs)
	}
	if len(sentences) > 0 {
		w.line("")
	}
	for _, sentence := range sentences {
		w.paragraph(sentence)
	}
	for _, trace := range r.Traces {
		w.line("")
		w.trace(trace)
	}
	if len(r.Traces) > 0 && len(notes) > 0 {
		w.line("")
	}
	w.notes(notes)
}

// closeLoop says how the rest of a loop went.
func (w *textWriter) closeLoop() {
	for _, g := range w.loop.groups {
		step := g.first.Step
		if text := w.loop.describe(g); text != "" && g.first.Verdict.Status != verdict.Blocked {
			w.begin(false)
			w.heading(w.Names.Place(step.Source(), step.Offset), cyan, "note", "the check "+text)
		}
	}
	w.loop = iterations{}
}

func (w *textWriter) Print(step *program.Step, text string) {
	w.closeLoop()
	w.begin(false)
	if w.Terminal {
		// In a pipe the text stands alone, to be read back as NKPL.
		place := w.Names.Place(step.Source(), step.Offset) + ":"
		if bindings := bindingsOf(step); bindings != "" {
			place += " " + bindings + ":"
		}
		_, _ = w.Out.WriteString(w.paint(faint, place) + " ")
	}
	w.line(text)
}

func (w *textWriter) Drawn(step *program.Step, paths []string) {
	w.closeLoop()
	w.begin(false)
	w.heading(w.Names.Place(step.Source(), step.Offset), cyan, "graphviz", drawnMessage(paths))
}

func drawnMessage(paths []string) string {
	return fmt.Sprintf("wrote %s in %s", report.Count(len(paths), "file"), filepath.Dir(paths[0]))
}

// elapsed is empty except on a terminal, so that saved output can be compared.
func (w *textWriter) elapsed(d time.Duration) string {
	if !w.Terminal {
		return ""
	}
	return report.Elapsed(d)
}

func (w *textWriter) Close(t Tally) {
	if w.closeLoop(); w.started && t == (Tally{Elapsed: t.Elapsed}) {
		return // only outputs, and nothing to sum up
	}
	w.begin(true)
	if !w.Verbose && (w.reports > maxFullReports || w.problems > maxFullProblems || w.blockeds > maxBlockedShown) {
		w.line(w.paint(faint, "Later results are shortened or left out; --verbose shows them all."))
	}
	summary := t.summary(w.paint)
	if elapsed := w.elapsed(t.Elapsed); elapsed != "" {
		summary += w.paint(faint, " ("+elapsed+")")
	}
	w.line(summary)
}
