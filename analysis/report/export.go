package report

import (
	"fmt"
	"slices"
	"strings"
	"text/tabwriter"

	"nkpl/analysis/internal/shorten"
	"nkpl/analysis/message"
	"nkpl/analysis/source"
)

// Document returns the whole report as a text file. Each place is written as
// "path:line", which editors can follow.
func (r *Report) Document() string {
	var out strings.Builder
	if len(r.Bindings) > 0 {
		fmt.Fprintf(&out, "For %s:\n", r.Iteration())
	}
	fmt.Fprintln(&out, r.Summary)
	for _, detail := range r.Details {
		fmt.Fprintln(&out, detail)
	}
	for _, trace := range r.Traces {
		fmt.Fprintf(&out, "\n%s (* marks a change):\n\n", trace.Title)
		table := tabwriter.NewWriter(&out, 0, 0, 2, ' ', 0)
		for _, field := range trace.Fields {
			fmt.Fprint(table, "\t@", field)
		}
		fmt.Fprintln(table, "\trules")
		for _, hop := range trace.Hops {
			writeRows(table, hop)
		}
		table.Flush()
	}
	if len(r.Related) > 0 {
		fmt.Fprint(&out, "\nWhere to look:\n\n")
	}
	for _, note := range r.Related {
		fmt.Fprintf(&out, "%s: %s\n", locate(note), note.Message)
	}
	if r.Inputs != "" {
		fmt.Fprintf(&out, "\nAll failing inputs:\n\n%s\n", r.Inputs)
	}
	return out.String()
}

// marked returns the values with a * after each that has changed.
func (h Hop) marked() []string {
	values := slices.Clone(h.Values)
	for i, changed := range h.Changed {
		if changed {
			values[i] += "*"
		}
	}
	return values
}

func writeRows(table *tabwriter.Writer, hop Hop) {
	fmt.Fprint(table, hop.Label)
	for _, value := range hop.marked() {
		fmt.Fprint(table, "\t", value)
	}
	fmt.Fprint(table, "\t")
	for i, rule := range hop.Rules {
		if i > 0 {
			fmt.Fprint(table, "\n", strings.Repeat("\t", 1+len(hop.Values)))
		}
		fmt.Fprintf(table, "%s  (%s)", rule.Message, locate(rule))
	}
	fmt.Fprintln(table)
}

func locate(note source.Note) string {
	return message.Place(note.Source.Path, note.Source.Line(note.Span.Start)).String()
}

// Iteration writes the bindings as "i = 1, j = 2".
func (r *Report) Iteration() string {
	parts := make([]string, len(r.Bindings))
	for i, binding := range r.Bindings {
		parts[i] = binding.Name + " = " + binding.Value
	}
	return strings.Join(parts, ", ")
}

// DOT draws the trace as a path of packets, black on a transparent background.
// Each box has the fields that change anywhere along the trace.
func (t *Trace) DOT() string {
	var out strings.Builder
	direction := "LR"
	if len(t.Hops) > 7 {
		direction = "TB"
	}
	fmt.Fprintf(&out, "digraph trace {\n  bgcolor=transparent\n  rankdir=%s\n", direction)
	// Graphviz may have no fonts to measure. With letters of one width, an address still fits its box.
	out.WriteString("  node [shape=box style=rounded fontname=\"Courier\" fontsize=11]\n  edge [fontname=\"sans-serif\" fontsize=9]\n")
	varies := Hop{Changed: make([]bool, len(t.Fields))}
	for _, hop := range t.Hops {
		for i, changed := range hop.Changed {
			varies.Changed[i] = varies.Changed[i] || changed
		}
	}
	hops := t.Hops[:min(len(t.Hops), MaxHops+1)]
	closes := t.Cycle > 0 && !t.Truncated && len(hops) == len(t.Hops)
	for i, hop := range hops {
		if closes && i == len(hops)-1 {
			fmt.Fprintf(&out, "  h%d -> h%d [label=\"loop\" style=bold]\n", i-1, i-t.Cycle)
			break
		}
		varies.Values = hop.Values
		label := strings.TrimSuffix(hop.Label+"\n"+strings.ReplaceAll(t.packetText(varies, i == 0), " ⋅ ", "\n"), "\n")
		style := ""
		if hop.Label == LabelDropped {
			style = ` style="rounded,dashed"`
		}
		fmt.Fprintf(&out, "  h%d [label=\"%s\"%s]\n", i, message.EscapeDOT(label), style)
		if i > 0 {
			fmt.Fprintf(&out, "  h%d -> h%d\n", i-1, i)
		}
	}
	if len(hops) < len(t.Hops) {
		fmt.Fprintf(&out, "  cut [label=\"… %d more hops\" shape=plaintext]\n  h%d -> cut [style=dotted]\n", len(t.Hops)-len(hops), len(hops)-1)
	}
	out.WriteString("}\n")
	return out.String()
}

// Table writes the trace in aligned columns, without its rules. It cuts a trace
// that is long or has many fields.
func (t *Trace) Table() string {
	const head, tail, maxValue = 6, 10, 40
	var out strings.Builder
	table := tabwriter.NewWriter(&out, 0, 0, 2, ' ', 0)
	row := func(label string, cells []string, prefix string) {
		fmt.Fprint(table, label)
		for i, cell := range cells[:min(len(cells), shorten.MaxFields+1)] {
			if i == shorten.MaxFields {
				cell, prefix = "…", ""
			}
			fmt.Fprint(table, "\t", prefix, shorten.Clip(cell, maxValue))
		}
		fmt.Fprintln(table)
	}
	if len(t.Fields) > 0 {
		row("", t.Fields, "@")
	}
	for i, hop := range t.Hops {
		if len(t.Hops) <= head+tail+1 || i < head || i >= len(t.Hops)-tail {
			row(hop.Label, hop.marked(), "")
		} else if i == head {
			row("… (cut)", make([]string, len(t.Fields)), "")
		}
	}
	table.Flush()
	return strings.TrimRight(out.String(), "\n")
}
