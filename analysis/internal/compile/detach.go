package compile

import (
	"slices"

	"nkpl/analysis/internal/encoding"
	"nkpl/analysis/internal/program"
	"nkpl/engine"
)

// Detach copies a term out of the store. The store's IsDiagram must hold for it.
func (s *Session) Detach(t engine.Term) encoding.Diagram {
	return s.Store.Detach(t, s.order.layout)
}

// DetachSet copies a set out of the store. Unless the set is large, its fields are
// put in the order in which step mentions them. The set then reads as the program
// does, and prints the same under any field order.
func (s *Session) DetachSet(set engine.Set, step *program.Step) encoding.Diagram {
	const (
		smallSet  = 20_000 // edges
		maxGrowth = 16 << 20
	)
	detached := s.Detach(set.Term())
	used, size := detached.Tested()
	if len(used) < 2 || size > smallSet {
		return detached
	}
	var names []string
	step.Reach(func(reached *program.Step) bool {
		for _, name := range reached.Fields {
			if used[name] {
				names = append(names, name)
				delete(used, name)
			}
		}
		return len(used) > 0
	})
	if len(used) > 0 || slices.IsSortedFunc(names, s.order.compare) {
		return detached
	}
	if s.Try(maxGrowth, func() { detached = s.Reorder(detached, s.Fields(names)) }) != nil {
		s.Poll()
	}
	return detached
}
