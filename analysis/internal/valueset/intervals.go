package valueset

import (
	"slices"
	"sort"

	"nkpl/syntax/value"
)

// An Interval is the addresses, or the ranks of integers, from Low to High.
type Interval struct{ Low, High value.Bits }

// Intervals are sorted, and have a gap between each two. A diagram can be built from them in
// one pass, where a union of as many prefixes would build a diagram for each.
type Intervals []Interval

// Merge returns the ranges and the address prefixes of a set as intervals, for each kind of
// value. It also returns the other items: masks and interface names. The set must suit the type.
func Merge(t value.Type, set value.Set) (byKind [value.Interface]Intervals, others value.Set) {
	integers := IntegersOf(t)
	for _, item := range set {
		first, last, kind := item.First, item.Last, item.First.Kind()
		add := func(low, high value.Bits) { byKind[kind] = append(byKind[kind], Interval{low, high}) }
		switch _, isPrefix := item.PrefixLength(); {
		case isPrefix:
			add(first.Bits(), item.Greatest().Bits())
		case item.Form != value.Range || kind == value.Interface:
			others = append(others, item)
		case value.Compare(first, last) > 0:
		case kind != value.Integer:
			add(first.Bits(), last.Bits())
		default:
			if first.Int() < 0 { // The ranks of negative integers run backwards.
				add(integers.Rank(min(last.Int(), -1)), integers.Rank(first.Int()))
			}
			if last.Int() >= 0 {
				add(integers.Rank(max(first.Int(), 0)), integers.Rank(last.Int()))
			}
		}
	}
	for kind, list := range byKind {
		byKind[kind] = list.merged()
	}
	return byKind, others
}

func (list Intervals) merged() Intervals {
	slices.SortFunc(list, func(a, b Interval) int { return a.Low.Compare(b.Low) })
	merged := list[:0]
	for _, next := range list {
		switch last := len(merged) - 1; {
		case last < 0 || next.Low.Compare(merged[last].High) > 0 && next.Low != successor(merged[last].High):
			merged = append(merged, next)
		case next.High.Compare(merged[last].High) > 0:
			merged[last].High = next.High
		}
	}
	return merged
}

// Meeting returns the intervals that have a number from low to high. It also reports
// whether they have all of those.
func (list Intervals) Meeting(low, high value.Bits) (meeting Intervals, hasAll bool) {
	list = list[sort.Search(len(list), func(i int) bool { return list[i].High.Compare(low) >= 0 }):]
	list = list[:sort.Search(len(list), func(i int) bool { return list[i].Low.Compare(high) > 0 })]
	return list, len(list) == 1 && list[0].Low.Compare(low) <= 0 && list[0].High.Compare(high) >= 0
}

func successor(b value.Bits) value.Bits {
	if b.Low++; b.Low == 0 {
		b.High++
	}
	return b
}
