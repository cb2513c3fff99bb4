package show

import (
	"encoding/binary"
	"slices"

	"nkpl/engine"
)

// A move sets a field to a value or keeps it as it is, and goes on.
type move struct {
	keeps bool
	value int64
	next  task
}

// A caseGroup is the values of a field that have the same moves.
type caseGroup struct {
	values []int64
	moves  []move
}

// groupCases groups the cases that have any moves, in order of their least
// values. next gives the sequel of an output, or one from ⊥ to leave it out.
func groupCases(cases []engine.Case, next func(from int64, output engine.Output) task) []caseGroup {
	var key []byte
	ids := map[task]uint32{}
	keyOf := func(moves []move) []byte {
		key = key[:0]
		for _, m := range moves {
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

	// An output with the case's own value can be read as keeping or as setting.
	// It is read as setting only if that makes the case like another.
	movesOf := make([][]move, len(cases))
	alike := map[string]int{}
	assigns := slices.ContainsFunc(cases, func(c engine.Case) bool {
		return slices.ContainsFunc(c.Outputs, func(o engine.Output) bool { return o.Value != c.Value })
	})
	for i, c := range cases {
		for _, output := range c.Outputs {
			if sequel := next(c.Value, output); sequel.from != nothing {
				movesOf[i] = append(movesOf[i], move{value: output.Value, next: sequel})
			}
		}
		if assigns {
			alike[string(keyOf(movesOf[i]))]++
		}
	}

	var groups []caseGroup
	indexes := map[string]int{}
	for i, moves := range movesOf {
		if len(moves) == 0 {
			continue
		}
		own := slices.IndexFunc(moves, func(m move) bool { return m.value == cases[i].Value })
		if own >= 0 && (!assigns || alike[string(keyOf(moves))] == 1) {
			kept := move{keeps: true, next: moves[own].next}
			copy(moves[1:], moves[:own])
			moves[0] = kept
		}
		index, ok := indexes[string(keyOf(moves))]
		if !ok {
			index, indexes[string(key)] = len(groups), len(groups)
			groups = append(groups, caseGroup{moves: moves})
		}
		groups[index].values = append(groups[index].values, cases[i].Value)
	}
	return groups
}
