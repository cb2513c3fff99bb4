package compile

import (
	"cmp"
	"maps"
	"slices"

	"nkpl/analysis/internal/core"
	"nkpl/analysis/internal/encoding"
	"nkpl/analysis/internal/program"
	"nkpl/syntax/value"
)

// maxWideFields bounds the untyped fields that are split into digits, so that the
// engine has fields enough for those of any program.
const maxWideFields = 1000

// wideFields returns the untyped fields of a scope that are better split into digits.
// Without digits, a range costs an edge for each of its values. With them, each test
// of the field costs a node for each digit. So a table that has one range among many
// plain tests keeps its single level.
func wideFields(p *program.Program, in scope) map[string]bool {
	const (
		smallRanges  = 1024
		costOfDigits = 64      // edges for each node of the program
		tooMany      = 1 << 22 // edges, however large the program is
	)
	rangeValues := map[string]float64{}
	for i, step := range p.Steps {
		if !in.has[i] || !step.HasSets() {
			continue
		}
		isUntyped := make([]bool, len(step.Fields))
		for field, name := range step.Fields {
			isUntyped[field] = p.Type(name).Class == value.Untyped
		}
		if !slices.Contains(isUntyped, true) {
			continue
		}
		for _, node := range step.Nodes {
			if !node.Op().HasValues() || !isUntyped[node.Field()] {
				continue
			}
			if _, ok := step.Single(node); !ok {
				rangeValues[step.Fields[node.Field()]] += countRanges(step.Set(node))
			}
		}
	}
	maps.DeleteFunc(rangeValues, func(_ string, count float64) bool { return count <= smallRanges })
	if len(rangeValues) == 0 {
		return nil
	}
	nodes := map[string]float64{}
	for i, step := range p.Steps {
		for _, name := range step.Fields {
			if in.has[i] {
				nodes[name] += float64(len(step.Nodes))
			}
		}
	}
	widestFirst := slices.SortedFunc(maps.Keys(rangeValues), func(a, b string) int {
		return cmp.Or(cmp.Compare(rangeValues[b], rangeValues[a]), cmp.Compare(a, b))
	})
	wide := map[string]bool{}
	for _, name := range widestFirst {
		if rangeValues[name] > min(costOfDigits*nodes[name], tooMany) && len(wide) < maxWideFields {
			wide[name] = true
		}
	}
	return wide
}

// countRanges counts the integers of a set that its text does not list.
func countRanges(set value.Set) (count float64) {
	for _, item := range set {
		if low, high := item.First.Int(), item.Last.Int(); low < high {
			count += float64(uint64(high) - uint64(low))
		}
	}
	return count
}

// findAssigned returns, for each step of a scope, the fields with aliases that the step
// or a definition that it uses assigns. It returns nil if no field has aliases.
func (o *fieldOrder) findAssigned(p *program.Program, in scope) [][]encoding.Field {
	if o.layout.IsPlain() {
		return nil
	}
	assigned := make([][]encoding.Field, len(p.Steps))
	for i, step := range p.Steps {
		if !in.has[i] {
			continue
		}
		add := func(f encoding.Field) {
			at, isThere := slices.BinarySearchFunc(assigned[i], f.Name, func(f encoding.Field, name string) int { return o.compare(f.Name, name) })
			if !isThere && !f.IsPlain() {
				assigned[i] = slices.Insert(slices.Clip(assigned[i]), at, f)
			}
		}
		for _, ref := range step.Refs {
			switch {
			case ref == nil || ref.Kind != program.Policy:
			case assigned[i] == nil: // Most steps can share the list of a definition.
				assigned[i] = assigned[ref.Step.Order]
			default:
				for _, f := range assigned[ref.Step.Order] {
					add(f)
				}
			}
		}
		for field, isAssigned := range core.Memo(step.Stmt, core.AssignedIn) {
			if isAssigned {
				add(o.field(step.Fields[field]))
			}
		}
	}
	return assigned
}
