package show

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"

	"nkpl/analysis/internal/encoding"
	"nkpl/analysis/internal/program"
	"nkpl/analysis/internal/valueset"
	"nkpl/engine"
	"nkpl/syntax/value"
)

// FieldValues are the values that one field has in the packets of a set.
type FieldValues struct {
	Field   string
	decoder *encoding.Decoder
	values  selection
}

// Summary returns the values of each field that a set tests, in the diagram's order.
func Summary(set encoding.Diagram) []FieldValues {
	d := encoding.NewDecoder(set.Fields, func() {})
	root := d.Decode(set)
	nodes := map[engine.Field][]node{}
	// reach is the furthest field that an edge from each field leads to.
	reach := map[engine.Field]engine.Field{}
	seen := map[node]bool{skipNode: true}
	var visit func(node) engine.Field
	visitMap := valueset.Fold(d.Values, func(number int) engine.Field { return visit(d.Node(number)) }, func(a, b engine.Field) engine.Field { return max(a, b) })
	visit = func(n node) engine.Field {
		if n == dropNode {
			return 0
		}
		if !seen[n] {
			seen[n], nodes[n.Field] = true, append(nodes[n.Field], n)
			furthest := reach[n.Field]
			if d.HasMaps(n.Field) {
				furthest = max(furthest, visitMap(d.Maps(n, n.Field).Keep))
			}
			eachChild(n, func(child node) { furthest = max(furthest, visit(child)) })
			reach[n.Field] = furthest
		}
		return n.Field
	}
	visit(root)

	var summary []FieldValues
	var furthest engine.Field
	support := d.Values.Supports()
	for _, field := range slices.Sorted(maps.Keys(nodes)) {
		var values selection
		switch {
		case furthest > field: // Some path does not test the field.
			values = selectSet(d, field, d.Space(field).All)
		case d.HasMaps(field):
			passed := valueset.No
			for _, n := range nodes[field] {
				passed = d.Values.Or(passed, support(d.Maps(n, field).Keep))
			}
			values = selectSet(d, field, passed)
		default:
			values = valuesAt(nodes[field])
		}
		summary = append(summary, FieldValues{set.Fields[field].Name, d, values})
		furthest = max(furthest, reach[field])
	}
	return summary
}

// valuesAt returns the values that some of the nodes, all of one plain field, let pass.
func valuesAt(nodes []node) selection {
	passed, drops, open := map[int64]bool{}, map[int64]int{}, 0
	for _, n := range nodes {
		if n.Rest != dropNode {
			open++
		}
		for _, c := range n.Cases {
			if len(c.Outputs) > 0 {
				passed[c.Value] = true
			} else {
				drops[c.Value]++
			}
		}
	}
	if open == 0 {
		return selectValues(nodes[0].Field, slices.Sorted(maps.Keys(passed)))
	}
	maps.DeleteFunc(drops, func(value int64, count int) bool { return count < open || passed[value] })
	values := selectValues(nodes[0].Field, slices.Sorted(maps.Keys(drops)))
	values.except = true
	return values
}

// Describe lists the values in words, and stops after about limit bytes: "A, B, 7..9",
// "any value but 0", "10.0.0.0/8 except 10.1.2.3", or "0, 2, 4, … (500 values)".
func (v FieldValues) Describe(name *program.Namer, limit int) string {
	text, count := newValueWriter(v.decoder, name).describe(v.values, limit)
	if count > 0 {
		text += inParentheses(count, "values")
	}
	return text
}

func inParentheses(count float64, unit string) string {
	if count >= 1<<53 {
		return fmt.Sprintf(" (about 2^%.0f %s)", math.Log2(count), unit)
	}
	return fmt.Sprintf(" (%.0f %s)", count, unit)
}

func countRuns(runs []valueset.Run) (count float64) {
	for _, run := range runs {
		count += float64(uint64(run.High)-uint64(run.Low)) + 1
	}
	return count
}

// Mentions lists the items that a program has for a field, and stops after about limit
// bytes. It joins ranges of integers. Prefixes stay as they are, since the union of those
// in a routing table would say nothing. It may change items.
func Mentions(field string, t value.Type, items value.Set, name *program.Namer, limit int) string {
	slices.SortFunc(items, func(a, b value.Item) int {
		return cmp.Or(value.Compare(a.First, b.First), cmp.Compare(b.Form, a.Form), value.Compare(a.Last, b.Last))
	})
	var runs []valueset.Run
	items = slices.DeleteFunc(slices.Compact(items), func(item value.Item) bool {
		isEmpty := item.Form == value.Range && value.Compare(item.First, item.Last) > 0
		if isEmpty || item.Form != value.Range || item.First.Kind() != value.Integer {
			return isEmpty
		}
		low, high := item.First.Int(), item.Last.Int()
		if last := len(runs) - 1; last >= 0 && (low <= runs[last].High || low == runs[last].High+1) {
			runs[last].High = max(runs[last].High, high)
		} else {
			runs = append(runs, valueset.Run{Low: low, High: high})
		}
		return true
	})
	w := valueset.Writer{Space: valueset.NewStore(func() {}).Space(t), NameOf: func(v value.Value) string { return name.Value(field, v) }}
	count, unit := float64(len(items)), "in all"
	if len(items) == 0 {
		count, unit = countRuns(runs), "values"
	} else {
		count += float64(len(runs))
	}
	if len(runs) > 0 {
		items = append(slices.Collect(w.Items(slices.Values(runs))), items...)
	}
	text, cut := listWords(w.WordsOf(slices.Values(items)), limit)
	if cut {
		text += inParentheses(count, unit)
	}
	return text
}

// Example returns a test for one value of each field on a path through a set.
// All packets that pass it are in the set. For the empty set it is ⊥.
func Example(set encoding.Diagram, name *program.Namer) string {
	p := newPrinter(set.Fields, name, MaxText, func() {})
	n := p.Decode(set)
	if n == dropNode {
		return drop.atom
	}
	var tests []*expr
	for n != skipNode {
		// Prefer a value that the program mentions, which tells the reader more.
		l := p.classLevel(n)
		var passed []int64
		for _, c := range l.cases {
			if len(c.Outputs) > 0 {
				passed = append(passed, c.Value)
			}
		}
		example, ok := p.least(p.only(l, passed))
		if l.rest != dropNode && (!ok || example.Kind() == value.Integer && example.Int() < 0) {
			example, _ = p.least(p.allBut(l, l.appendValues(nil)))
		}
		tests = append(tests, p.equals(n.Field, example))
		if l.classes == nil {
			n = l.next(example.Int(), example.Int())
		} else {
			n = p.Node(p.Space(n.Field).At(p.Maps(n, n.Field).Keep, example))
		}
	}
	text, _ := p.text(p.apply(opSeq, tests...))
	return text
}

// least returns the value that a counter-example would take from a selection, if it has any.
func (v valueWriter) least(s selection) (value.Value, bool) {
	switch {
	case v.isEmpty(s):
		return value.Value{}, false
	case !isUntyped(v.Decoder, s.field):
		return v.Space(s.field).Least(s.set), true
	case s.except:
		return value.Int(leastIn(gaps(s.runs))), true
	}
	return value.Int(leastIn(slices.Values(s.runs))), true
}
