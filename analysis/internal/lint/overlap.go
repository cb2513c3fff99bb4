package lint

import (
	"slices"

	"nkpl/syntax/value"
)

// This file compares small sets item by item. It answers false when in doubt.

// withoutEmpty returns the items of a set that have some value.
func withoutEmpty(set value.Set) value.Set {
	return slices.DeleteFunc(slices.Clone(set), func(it value.Item) bool { return !it.Contains(it.First) })
}

func areDisjoint(a, b value.Set) bool {
	for _, x := range a {
		if slices.ContainsFunc(b, func(y value.Item) bool { return mayOverlap(x, y) }) {
			return false
		}
	}
	return true
}

func isSubset(inner, outer value.Set) bool {
	for _, x := range inner {
		if !slices.ContainsFunc(outer, func(y value.Item) bool { return covers(y, x) }) {
			return false
		}
	}
	return true
}

func mayOverlap(a, b value.Item) bool {
	switch {
	case a.First.Kind() != b.First.Kind():
		return false
	case a.First.Kind() == value.Interface, a == value.Only(a.First), b == value.Only(b.First):
		return a.Contains(b.First) || b.Contains(a.First)
	case a.Form == value.Mask && b.Form == value.Mask:
		return a.First.Bits().And(b.Last.Bits()) == b.First.Bits().And(a.Last.Bits())
	}
	return value.Compare(a.First, b.Greatest()) <= 0 && value.Compare(b.First, a.Greatest()) <= 0
}

func covers(outer, inner value.Item) bool {
	_, isPrefix := outer.PrefixLength()
	switch {
	case !outer.Contains(inner.First):
		return false
	case inner == value.Only(inner.First):
		return true
	case inner.Form == value.NamePrefix:
		return outer.Form == value.NamePrefix
	case outer.Form == value.Range || isPrefix:
		return outer.Contains(inner.Greatest())
	}
	return inner.Form == value.Mask && outer.Last.Bits().AndNot(inner.Last.Bits()) == value.Bits{}
}
