package describe

import (
	"cmp"
	"slices"
	"strconv"

	"nkpl/analysis/internal/core"
	"nkpl/analysis/internal/explain"
	"nkpl/analysis/internal/program"
	"nkpl/analysis/internal/shorten"
	"nkpl/analysis/internal/verdict"
	"nkpl/analysis/message"
	"nkpl/analysis/report"
	"nkpl/syntax/value"
)

// A trace is a counter-example or the path of a dropped packet, ready to be put into
// words.
type trace struct {
	name   *program.Namer
	fields []string
	// order has the index of every field, in the order in which the check first
	// mentions them. shown has only those that play a part.
	order, shown []int
	// hops start with the input. last is the label of the last hop, or "" if that is
	// just its number.
	hops  []explain.Hop
	last  string
	cycle int
}

func (w writer) newTrace(fields []string, irrelevant []bool, input value.Packet) trace {
	r := trace{name: w.name, fields: fields, hops: []explain.Hop{{Packet: input}}}
	r.order = fieldOrder(w.check, fields)
	r.shown = slices.DeleteFunc(slices.Clone(r.order), func(i int) bool { return irrelevant != nil && irrelevant[i] })
	return r
}

// fieldOrder returns the indexes of a check's fields in the order in which a
// reader meets them: in the check, and then in its definitions from left to right.
// A field that is only quantified away comes last.
func fieldOrder(check *program.Step, fields []string) []int {
	var order []int
	isListed := make([]bool, len(fields))
	list := func(name string) {
		if i, _ := slices.BinarySearch(fields, name); !isListed[i] {
			isListed[i], order = true, append(order, i)
		}
	}
	isVisited := map[*program.Step]bool{}
	for stack := []*program.Step{check}; len(stack) > 0 && len(order) < len(fields); {
		step := stack[len(stack)-1]
		if stack = stack[:len(stack)-1]; isVisited[step] {
			continue
		}
		isVisited[step] = true
		for _, name := range core.Memo(step.Stmt, findAtomFields) {
			list(name)
		}
		for _, ref := range slices.Backward(step.Refs) {
			if ref != nil && ref.Kind == program.Policy {
				stack = append(stack, ref.Step)
			}
		}
	}
	for _, name := range fields {
		list(name)
	}
	return order
}

// atomFields are the fields that a statement tests or assigns, in order.
type atomFields []string

func findAtomFields(stmt *core.Stmt) (fields atomFields) {
	isListed := make([]bool, len(stmt.Fields))
	for _, node := range stmt.Nodes {
		if node.Op().HasValues() && !isListed[node.Field()] {
			isListed[node.Field()], fields = true, append(fields, stmt.Fields[node.Field()])
		}
		if len(fields) == len(stmt.Fields) {
			break
		}
	}
	return fields
}

func (w writer) exampleTrace(c *verdict.Counterexample) trace {
	r := w.newTrace(c.Fields, c.Irrelevant, c.Input)
	r.last = report.LabelOutput
	for i, packet := range c.Trace {
		hop := explain.Hop{Packet: packet}
		if c.Rules != nil {
			hop.Rules = c.Rules[i]
		}
		r.hops = append(r.hops, hop)
	}
	return r
}

func (w writer) pathTrace(j *explain.Path) trace {
	r := w.newTrace(j.Fields, j.Irrelevant, j.Input)
	r.hops, r.cycle = append(r.hops, j.Hops...), j.Cycle
	if j.Drop != nil {
		r.hops, r.last = append(r.hops, j.Drop.Hop), report.LabelDropped
	}
	return r
}

// constant returns the fields that play a part and never change.
func (r trace) constant() []int {
	return slices.DeleteFunc(slices.Clone(r.shown), func(field int) bool {
		return slices.ContainsFunc(r.hops, func(hop explain.Hop) bool { return hop.Packet[field] != r.hops[0].Packet[field] })
	})
}

// among returns some sorted fields in the order in which the trace shows them.
func (r trace) among(fields []int) []int {
	return slices.DeleteFunc(slices.Clone(r.order), func(i int) bool {
		_, found := slices.BinarySearch(fields, i)
		return !found
	})
}

func (r trace) value(field int, packet value.Packet) string {
	return cmp.Or(r.name.Value(r.fields[field], packet[field]), packet[field].String())
}

// tests writes some fields of a packet as "@sw=A ⋅ @pt=1".
func (r trace) tests(packet value.Packet, fields []int) string {
	if len(fields) == 0 {
		return "any packet"
	}
	tests := make([]string, len(fields))
	for i, field := range fields {
		tests[i] = "@" + r.fields[field] + "=" + r.value(field, packet)
	}
	return shorten.Clip(shorten.Join(tests, " ⋅ ", shorten.MaxFields, 0), shorten.LongSet)
}

// location returns the field that seems to say where a packet is. That is the one
// that changes most often along some hops, and of several such the first. It is -1
// if no field changes.
func (r trace) location(hops []explain.Hop) int {
	best, most := -1, 0
	for _, field := range r.shown {
		changes := 0
		for i := 1; i < len(hops); i++ {
			if hops[i].Packet[field] != hops[i-1].Packet[field] {
				changes++
			}
		}
		if changes > most {
			best, most = field, changes
		}
	}
	return best
}

// path writes hops as "@sw=A → B → C", or returns "" if the packet never changes.
func (r trace) path(hops []explain.Hop) string {
	field := r.location(hops)
	if field < 0 {
		return ""
	}
	var stops []string
	for _, hop := range hops {
		stops = append(stops, r.value(field, hop.Packet))
	}
	return shorten.Clip("@"+r.fields[field]+"="+shorten.Join(slices.Compact(stops), " → ", 4, 5), shorten.LongSet)
}

// loop returns the path around the trace's cycle, or "" if the packet does not
// change in it.
func (r trace) loop() string { return r.path(r.hops[len(r.hops)-1-r.cycle:]) }

// addTrace adds a trace as a table. One that is too long loses its middle, since
// what went wrong is at its end.
func (w writer) addTrace(r trace, title string, side verdict.Side) {
	trace := report.Trace{Title: title, Side: string(side), Cycle: r.cycle}
	for _, field := range r.shown {
		trace.Fields = append(trace.Fields, r.fields[field])
	}
	for i, hop := range r.hops {
		if !w.options.Whole && i > report.MaxHops/2 && i < len(r.hops)-report.MaxHops/2 {
			trace.Truncated = true
			continue
		}
		row := report.Hop{Label: strconv.Itoa(i)}
		if i == 0 {
			row.Label = report.LabelInput
		} else if i == len(r.hops)-1 && r.last != "" {
			row.Label = r.last
		}
		for _, field := range r.shown {
			row.Values = append(row.Values, r.value(field, hop.Packet))
			row.Changed = append(row.Changed, i > 0 && hop.Packet[field] != r.hops[i-1].Packet[field])
		}
		const maxRules = 16 // in a hop; a pipeline can have any number
		for j, rule := range hop.Rules {
			if w.options.Whole || j < maxRules/2 || j >= len(hop.Rules)-maxRules/2 {
				row.Rules = append(row.Rules, w.note(rule.Place, message.Prose(w.ruleText(rule))))
			}
		}
		trace.Hops = append(trace.Hops, row)
	}
	w.Traces = append(w.Traces, trace)
}
