package program

import (
	"slices"
	"sync/atomic"
	"weak"

	"nkpl/syntax/value"
)

// A namedSet is the set that a step defines. It refers to the sets that it names and does
// not copy them, so `s = {s, i}` costs the same at each iteration of a loop.
type namedSet struct {
	evaluator
	term   term
	traits traits
	key    Key
	// flat has the items while memory is not short. Keeping them for each set of a
	// chain would take quadratic space.
	flat atomic.Pointer[weak.Pointer[value.Set]]
}

func (s *namedSet) items() value.Set {
	if kept := s.flat.Load(); kept != nil {
		if items := kept.Value(); items != nil {
			return *items
		}
	}
	items := s.flatten(s.term)
	s.flat.Store(new(weak.Make(&items)))
	return items
}

// flatten returns the items of a term in the order of their text. A set that is named
// several times, directly or not, is there once. It returns nil at a fault.
func (e evaluator) flatten(whole term) value.Set {
	type entry struct {
		item value.Item
		set  *namedSet
	}
	items := value.Set{}
	var pending []entry
	open := func(e evaluator, t term) bool {
		for element := range t.elements(e.Stmt) {
			item, set, fault := e.element(element)
			if fault != nil {
				return false
			}
			pending = append(pending, entry{item, set})
		}
		items = slices.Grow(items, len(pending))
		return true
	}
	if !open(e, whole) {
		return nil
	}
	seen := map[*namedSet]bool{}
	for len(pending) > 0 {
		next := pending[len(pending)-1]
		if pending = pending[:len(pending)-1]; next.set == nil {
			items = append(items, next.item)
		} else if !seen[next.set] {
			seen[next.set] = open(next.set.evaluator, next.set.term)
		}
	}
	return items
}
