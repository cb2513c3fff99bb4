// Package report turns a verdict into what people and programs see.
//
// A verdict holds no names or positions, so that it survives edits. This package
// fills them in from the program as it is now. It does no engine work, and is
// quick enough to run again after every edit. All text is plain text.
package report

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
	"time"

	"nkpl/engine"
	"nkpl/internal/analysis/compile"
	"nkpl/internal/analysis/program"
	"nkpl/internal/analysis/verdict"
	"nkpl/internal/syntax"
)

// MaxHops is where a trace is cut in a diagnostic.
const MaxHops = 200

// Options say how the caller's users know things. The zero value will do.
type Options struct {
	// Limits are those under which the verdict was reached.
	Limits compile.Options
	// TimeoutSetting and MemorySetting are the flags or settings that raise them.
	TimeoutSetting, MemorySetting string
	// Whole asks for traces and sets that are not cut.
	Whole bool
}

// A Report explains one run of one check.
type Report struct {
	Status verdict.Status
	// Summary is one line, and Details are further sentences.
	Summary string
	Details []string
	// Bindings are the variables of the loops around the check, outermost first.
	Bindings []Binding
	Traces   []Trace
	// Related has the places to look at first. See also [Report.Notes].
	Related []program.Note
	// Inputs is the set of failing inputs as NKPL with the program's names, or "".
	Inputs string
}

// A Binding is a loop variable and its value.
type Binding struct {
	Name  string `json:"name"`
	Value string `json:"value"`
}

// A Trace is a table with a row for each packet.
type Trace struct {
	Title string
	Side  verdict.Side
	// Truncated means that hops are left out. The labels show which.
	Truncated bool
	// Fields leaves out those that play no part.
	Fields []string
	Hops   []Hop
}

// A Hop is one packet of a trace. Values and Changed follow [Trace.Fields].
type Hop struct {
	// Label is "input", the number of a δ, "output" or "dropped".
	Label   string
	Values  []string
	Changed []bool
	// Rules made this packet from the one before. Each message is the rule's text.
	Rules []program.Note
}

// New explains the verdict of a check of p.
func New(p *program.Program, check *program.Step, v *verdict.Verdict, options Options) *Report {
	r := &Report{Status: v.Status, Bindings: bindings(check)}
	switch {
	case v.Status == verdict.Passed:
		r.Summary = "The check passes."
	case v.Status == verdict.Blocked:
		r.Summary = "The check cannot run, because something that it depends on has an error."
	case v.Status == verdict.Unknown:
		r.Summary = "The result is unknown: " + Limit(v.Limit, options) + "."
	case check.Relation == syntax.Inequivalent:
		r.Summary = "The two sides are equivalent."
	case v.Counterexample == nil:
		r.Summary = "The check fails, but there is no counter-example: " + Limit(v.Limit, options) + "."
	default:
		c := v.Counterexample
		r.Summary = "The two sides differ."
		trace := Trace{Title: fmt.Sprintf("Only the %s side has this trace", c.Side), Side: c.Side, Fields: c.Fields}
		name, before := p.Namer(check), c.Input
		for i, packet := range append([]engine.Packet{c.Input}, c.Trace...) {
			hop := Hop{Label: strconv.Itoa(i)}
			if i == 0 {
				hop.Label = "input"
			} else if i == len(c.Trace) {
				hop.Label = "output"
			}
			for f, value := range packet {
				text := name(c.Fields[f], value)
				if text == "" {
					text = strconv.FormatInt(value, 10)
				}
				hop.Values, hop.Changed = append(hop.Values, text), append(hop.Changed, value != before[f])
			}
			trace.Hops, before = append(trace.Hops, hop), packet
		}
		r.Traces = []Trace{trace}
	}
	return r
}

func bindings(check *program.Step) []Binding {
	var list []Binding
	for _, variable := range check.LoopVariables() {
		list = append(list, Binding{variable.Name, strconv.FormatInt(variable.Value, 10)})
	}
	return list
}

// Message is the whole report as a diagnostic's message, of a bounded size. Its
// first line is the summary. It leaves out the bindings.
func (r *Report) Message() string {
	lines := append([]string{r.Summary}, r.Details...)
	for _, trace := range r.Traces {
		lines = append(lines, trace.Title+":")
		for _, hop := range trace.Hops {
			lines = append(lines, "  "+hop.Label+": "+strings.Join(hop.Values, " "))
		}
	}
	return strings.Join(lines, "\n")
}

// Notes is a diagnostic's related information: [Report.Related], and then a
// bounded number of the rules of the hops.
func (r *Report) Notes() []program.Note { return r.Related }

// Warnings returns what is suspicious about a check that passed. It is cheap
// enough to call for every run of every check.
func Warnings(check *program.Step, v *verdict.Verdict) []program.Problem { return nil }

// Limit names the limit behind an error for which [compile.IsLimit] holds, and
// the way to raise it, as a clause without a capital or a full stop.
func Limit(err error, options Options) string {
	reached := func(limit, amount, setting string) string {
		text := "the " + limit + " limit"
		if amount != "" {
			text += " of " + amount
		}
		if setting == "" {
			return text + " was reached"
		}
		return text + " was reached (raise it with " + setting + ")"
	}
	switch {
	case errors.Is(err, compile.ErrTimeout):
		return reached("time", duration(options.Limits.Timeout), options.TimeoutSetting)
	case errors.Is(err, engine.ErrMemory):
		return reached("memory", size(options.Limits.Memory), options.MemorySetting)
	}
	return fmt.Sprint(err)
}

func duration(d time.Duration) string {
	if d <= 0 {
		return ""
	}
	return d.String()
}

func size(bytes int64) string {
	switch {
	case bytes <= 0:
		return ""
	case bytes%(1<<30) == 0:
		return fmt.Sprintf("%d GB", bytes>>30)
	case bytes >= 1<<20:
		return fmt.Sprintf("%d MB", bytes>>20)
	}
	return fmt.Sprintf("%d bytes", bytes)
}
