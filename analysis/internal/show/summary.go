package show

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"nkpl/analysis/internal/encoding"
	"nkpl/analysis/internal/program"
	"nkpl/engine"
)

// FieldValues are the values that one field has in the packets of a set.
type FieldValues struct {
	Field string
	// Values are sorted. If Except is set, the field has all values but those.
	Values []int64
	Except bool
}

// Summary returns the values of each field that a set tests, in the diagram's order.
func Summary(set encoding.Diagram) []FieldValues {
	nodes := map[engine.Field][]node{}
	// reach is the furthest field that an edge from each field leads to.
	reach := map[engine.Field]engine.Field{}
	seen := map[node]bool{dropNode: true, skipNode: true}
	var visit func(node)
	visit = func(n node) {
		if seen[n] {
			return
		}
		seen[n], nodes[n.Field] = true, append(nodes[n.Field], n)
		furthest := reach[n.Field]
		eachChild(n, func(child node) {
			furthest = max(furthest, child.Field)
			visit(child)
		})
		reach[n.Field] = furthest
	}
	visit(set.Root)

	var summary []FieldValues
	var furthest engine.Field
	for _, field := range slices.Sorted(maps.Keys(nodes)) {
		values := FieldValues{Except: true} // if some path does not test the field
		if furthest <= field {
			values = valuesAt(nodes[field])
		}
		values.Field = set.Fields[field].Name
		summary = append(summary, values)
		furthest = max(furthest, reach[field])
	}
	return summary
}

// valuesAt returns the values that some of the nodes, all of one field, let pass.
func valuesAt(nodes []node) FieldValues {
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
		return FieldValues{Values: slices.Sorted(maps.Keys(passed))}
	}
	maps.DeleteFunc(drops, func(value int64, count int) bool { return count < open || passed[value] })
	return FieldValues{Values: slices.Sorted(maps.Keys(drops)), Except: true}
}

// Describe lists the values in words, and stops after about limit bytes:
// "A, B, 7..9", "any value but 0", or "0, 2, 4, … (500 values)".
func (v FieldValues) Describe(name *program.Namer, limit int) string {
	list, cut := valueWriter{encoding.Layout{{Name: v.Field}}, name}.list(0, v.Values, limit)
	if cut {
		list += fmt.Sprintf(" (%d values)", len(v.Values))
	}
	switch {
	case !v.Except:
		return list
	case len(v.Values) == 0:
		return "any value"
	}
	return "any value but " + list
}

// list writes sorted values with commas, and ends in … after about limit bytes.
func (s valueWriter) list(field engine.Field, values []int64, limit int) (text string, cut bool) {
	var parts []string
	for low, high := range s.runs(field, values) {
		part := s.run(field, low, high)
		if limit -= len(part) + len(", "); limit < 0 && len(parts) > 0 {
			return strings.Join(parts, ", ") + ", …", true
		}
		parts = append(parts, part)
	}
	return strings.Join(parts, ", "), false
}

// Example returns a test for one value of each field on a path through a set.
// All packets that pass it are in the set. For the empty set it is ⊥.
func Example(set encoding.Diagram, name *program.Namer) string {
	if set.Root == dropNode {
		return drop.atom
	}
	p := newPrinter(set.Fields, name, MaxText)
	var tests []*expr
	for n := set.Root; n != skipNode; {
		l := levelOf(n, n.Field)
		value := leastExcept(l.appendValues(nil))
		// Prefer a value that the program mentions, which tells the reader more.
		for _, c := range slices.Backward(l.cases) {
			if len(c.Outputs) > 0 && (c.Value >= 0 || l.next(value, value) == dropNode) {
				value = c.Value
			}
		}
		tests = append(tests, p.oneOf(n.Field, []int64{value}))
		n = l.next(value, value)
	}
	text, _ := p.text(p.apply(opSeq, tests...))
	return text
}
