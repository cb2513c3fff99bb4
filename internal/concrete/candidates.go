package concrete

import (
	"slices"
	"strings"
)

// This file finds the values from which a domain chooses, and those at its edges.

func (d *domain) items(kind Kind) (items []Item) {
	for _, set := range d.sets {
		items = append(items, set.Items...)
	}
	return slices.DeleteFunc(items, func(it Item) bool { return it.First.Kind() != kind })
}

// leastRests returns some rests in order, among them the least few of each class. It
// builds them bit by bit. Two beginnings that compare alike with every bound and pattern
// have the same classes ahead of them, so only the first few that do are kept.
func (d *domain) leastRests(kind Kind, few int) (rests []Value) {
	var patterns []string
	for _, it := range append(d.items(kind), Item{Form: Range, First: d.ends(kind)[0], Second: d.ends(kind)[1]}) {
		switch it.Form {
		case Range:
			patterns = append(patterns, it.First.bits(), it.Second.bits())
		case Single:
			patterns = append(patterns, it.First.bits())
		default:
			patterns = append(patterns, it.pattern())
		}
	}
	patterns = slices.Compact(slices.Sorted(slices.Values(patterns)))
	fillings := d.fillings[kind]
	// For each filling and pattern, differs has the first bit that differs, or a space.
	type beginning struct{ bits, differs string }
	layer := []beginning{{differs: strings.Repeat(" ", len(fillings)*len(patterns))}}
	for at := range kind.width() {
		var longer []beginning
		counts := map[string]int{}
		for _, b := range layer {
			choices := "01"
			if fillings[0][at] != 'x' {
				choices = "0"
			} else if kind == Integer && strings.HasPrefix(b.bits, "1") {
				choices = "10" // -1 comes before -2.
			}
			for _, choice := range []byte(choices) {
				differs := []byte(b.differs)
				for i := range differs {
					bit, wanted := fillings[i/len(patterns)][at], patterns[i%len(patterns)][at]
					if bit == 'x' {
						bit = choice
					}
					if differs[i] == ' ' && wanted != 'x' && wanted != bit {
						differs[i] = bit
					}
				}
				if counts[string(differs)] < few {
					longer = append(longer, beginning{b.bits + string(choice), string(differs)})
					counts[longer[len(longer)-1].differs]++
				}
			}
		}
		layer = longer
	}
	for _, b := range layer {
		rests = append(rests, fromBits(kind, b.bits))
	}
	return rests
}

// leastNames returns some names in order, among them the least few of each class. Those
// are names that are mentioned, or such names with one more byte. Each item rules out at
// most one byte.
func (d *domain) leastNames(few int) (names []Value) {
	items := append(d.items(Name), Item{First: NewValue(Name, nil)})
	for _, it := range items {
		names = append(names, it.First)
		for i := range byte(few + len(items)) {
			names = append(names, NewValue(Name, append(it.First.Bytes(), leastByte+i)))
		}
	}
	slices.SortFunc(names, compareValues)
	return slices.Compact(names)
}

// edges returns values at which a mistake in a set would show: the ends of the type and
// of each item, and values near those. For a small type it returns all.
func (d *domain) edges() []Value {
	const small = 64
	values := d.all(small)
	for _, kind := range d.kinds() {
		ends := d.ends(kind)
		for _, it := range d.items(kind) {
			switch ends = append(ends, it.First); it.Form {
			case Range:
				ends = append(ends, it.Second)
			case Prefix, Mask:
				ends = append(ends, overlay(ends[0], it.pattern()), overlay(ends[1], it.pattern()))
			default:
			}
		}
		for _, end := range ends {
			values = append(values, neighbours(end)...)
		}
	}
	values = slices.DeleteFunc(values, func(v Value) bool { return !d.Contains(v) })
	return slices.Compact(slices.Sorted(slices.Values(values)))
}

// neighbours returns v, and values near it. Some may be outside its field's type.
func neighbours(v Value) []Value {
	near := []Value{v}
	if name := v.name(); v.Kind() == Name {
		shorter := name[:max(len(name)-1, 0)]
		for _, other := range []string{shorter, shorter + "\xff", name + "0", name + "\xff", (name + strings.Repeat("\xff", longestName))[:longestName]} {
			near = append(near, NewValue(Name, []byte(other)))
		}
	}
	for _, distance := range []int64{1, -1, 16, -16} {
		if other, ok := v.plus(distance); ok {
			near = append(near, other)
		}
	}
	return near
}
