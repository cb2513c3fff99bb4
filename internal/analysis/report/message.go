package report

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"nkpl/internal/analysis/program"
)

// Message is the whole report as a diagnostic's message, of a bounded size. Its
// first line is the summary. It leaves out the bindings.
func (r *Report) Message() string {
	const head, tail = 4, 8 // rows of a trace
	lines := []string{r.Summary}
	for _, detail := range r.Details {
		lines = append(lines, Clip(detail, 2*longSet))
	}
	for _, trace := range r.Traces {
		if len(trace.Hops) == 2 && trace.Hops[1].Label == labelOutput && !slices.Contains(trace.Hops[1].Changed, true) {
			lines = append(lines, trace.Title+": "+cmp.Or(trace.packetText(trace.Hops[0], true), "any packet")+", in and out unchanged")
			continue
		}
		var rows []string
		for _, hop := range trace.Hops {
			rows = append(rows, "  "+trace.row(hop))
		}
		if len(rows) > head+tail+1 {
			rows = slices.Replace(rows, head, len(rows)-tail, fmt.Sprintf("  … (cut up to hop %s)", trace.Hops[len(rows)-tail].Label))
		}
		lines = append(append(lines, trace.Title+":"), rows...)
	}
	if r.Inputs != "" {
		lines = append(lines, "All failing inputs: "+Clip(r.Inputs, 2*longSet))
	}
	return strings.Join(lines, "\n")
}

// row writes a hop on one line: the whole packet at both ends of the trace, and
// between them only what changes.
func (t *Trace) row(hop Hop) string {
	isEnd := hop.Label == labelInput || hop.Label == labelOutput || hop.Label == labelDropped
	switch packet := t.packetText(hop, isEnd); {
	case packet != "":
		return hop.Label + ": " + packet
	case hop.Label == labelInput:
		return hop.Label + ": any packet"
	}
	return hop.Label + ": unchanged"
}

// Notes is a diagnostic's related information: [Report.Related], and then a
// bounded number of the rules of the hops.
func (r *Report) Notes() []program.Note {
	const maxRules = 120
	notes := slices.Clone(r.Related)
	for _, trace := range r.Traces {
		var rules []program.Note
		for _, hop := range trace.Hops {
			label := hop.Label
			if label != labelOutput && label != labelDropped {
				label = "hop " + label
			}
			if len(r.Traces) > 1 {
				label = string(trace.Side) + ", " + label
			}
			for _, rule := range hop.Rules {
				rule.Message = label + ": " + rule.Message
				rules = append(rules, rule)
			}
		}
		// What went wrong is at the end of a trace.
		notes = append(notes, rules[max(0, len(rules)-maxRules/len(r.Traces)):]...)
	}
	return notes
}
