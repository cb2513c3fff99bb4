package show

import (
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
