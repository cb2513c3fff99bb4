package show

import (
	"cmp"
	"encoding/binary"
	"slices"

	"nkpl/engine"
)

// An update sets a field to a value or keeps it as it is, and continues with next.
type update struct {
	keeps bool
	value int64
	next  subdiagram
}

// A caseGroup is the values of a field that have the same updates.
type caseGroup struct {
	values  []int64
	updates []update
	// exceptOwn says that a packet does not take the update that assigns the value it has.
	exceptOwn bool
}

// groups groups the cases of the root, in order of their least values. A long list
// of outputs makes one group for all the cases that share it. What such a case does
// besides, in keeping its value, is grouped with the other cases.
func (f *branching) groups() []caseGroup {
	sharers := map[listID]int{}
	for _, c := range f.own.cases {
		if isLong(c.Outputs) {
			sharers[idOf(c.Outputs)]++
		}
	}
	type sharing struct {
		list       listID
		isExcluded bool // from the default branch that assigns
		exceptOwn  bool
	}
	var groups []caseGroup
	var others []engine.Case
	indexes := map[sharing]int{}
	for _, c := range f.own.cases {
		if c.Own == nil && sharers[idOf(c.Outputs)] < 2 {
			others = append(others, c)
			continue
		}
		if c.Own != nil {
			others = append(others, engine.Case{Value: c.Value, Outputs: []engine.Output{{Value: c.Value, Next: c.Own}}})
		}
		_, isExcluded := slices.BinarySearch(f.notAssigned, c.Value)
		key := sharing{idOf(c.Outputs), isExcluded, c.Own != nil && !f.within(findOutput(c.Outputs, c.Value), c.Own)}
		index, ok := indexes[key]
		if !ok {
			index, indexes[key] = len(groups), len(groups)
			groups = append(groups, caseGroup{updates: f.sharedUpdates(c.Outputs, isExcluded), exceptOwn: key.exceptOwn})
		}
		groups[index].values = append(groups[index].values, c.Value)
	}
	groups = append(groupCases(others, f.remainder), groups...)
	slices.SortStableFunc(groups, func(a, b caseGroup) int { return cmp.Compare(a.values[0], b.values[0]) })
	return groups
}

// sharedUpdates returns what has to be written for outputs that many cases have.
func (f *branching) sharedUpdates(outputs []engine.Output, isExcluded bool) (updates []update) {
	for _, output := range outputs {
		assigned := dropNode
		if !isExcluded {
			assigned = findOutput(f.own.assigns, output.Value)
		}
		if !f.within(output.Next, assigned) {
			updates = append(updates, update{value: output.Value, next: subdiagram{output.Next, f.to, assigned}})
		}
	}
	return updates
}

// groupCases groups the cases by their updates, in order of their least values.
// It leaves out a case that has none. next gives the continuation of an output.
// If that starts at ⊥, the output is left out.
func groupCases(cases []engine.Case, next func(from int64, output engine.Output) subdiagram) []caseGroup {
	var key []byte
	ids := map[subdiagram]uint32{}
	keyOf := func(updates []update) []byte {
		key = key[:0]
		for _, m := range updates {
			if ids[m.next] == 0 {
				ids[m.next] = uint32(len(ids)) + 1
			}
			if key = binary.LittleEndian.AppendUint32(key, ids[m.next]); m.keeps {
				key = append(key, 0)
			} else {
				key = binary.LittleEndian.AppendUint64(append(key, 1), uint64(m.value))
			}
		}
		return key
	}

	// An output with the case's own value can be written as keeping the field
	// or as assigning it. It is written as an assignment only if that lets the
	// case share a branch with another: @f=1 ∪ @f=2 ⋅ @f←1 becomes (@f=1 ∪
	// @f=2) ⋅ @f←1.
	updatesOf := make([][]update, len(cases))
	alike := map[string]int{}
	assigns := slices.ContainsFunc(cases, func(c engine.Case) bool {
		return slices.ContainsFunc(c.Outputs, func(o engine.Output) bool { return o.Value != c.Value })
	})
	for i, c := range cases {
		for _, output := range c.Outputs {
			if continuation := next(c.Value, output); continuation.from != dropNode {
				updatesOf[i] = append(updatesOf[i], update{value: output.Value, next: continuation})
			}
		}
		if assigns {
			alike[string(keyOf(updatesOf[i]))]++
		}
	}

	var groups []caseGroup
	indexes := map[string]int{}
	for i, updates := range updatesOf {
		if len(updates) == 0 {
			continue
		}
		own := slices.IndexFunc(updates, func(m update) bool { return m.value == cases[i].Value })
		if own >= 0 && (!assigns || alike[string(keyOf(updates))] == 1) {
			kept := update{keeps: true, next: updates[own].next}
			copy(updates[1:], updates[:own])
			updates[0] = kept
		}
		index, ok := indexes[string(keyOf(updates))]
		if !ok {
			index, indexes[string(key)] = len(groups), len(groups)
			groups = append(groups, caseGroup{updates: updates})
		}
		groups[index].values = append(groups[index].values, cases[i].Value)
	}
	return groups
}
