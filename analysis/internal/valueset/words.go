package valueset

import (
	"iter"
	"slices"

	"nkpl/syntax/value"
)

// A Word is a value, a range, a prefix, a mask or the name of a set, as NKPL.
type Word struct {
	Text    string
	IsValue bool
	// cost is the length of the word and its comma, weighted by how hard it is to read.
	cost int
}

// The weights of words. A name counts as short, however long it is.
const (
	addressRangeWeight = 2
	maskWeight         = 3
	costOfName         = 3
)

// A Named is a set that has a name.
type Named struct {
	Name string
	Set  Node
}

// A Writer writes the sets of one field.
type Writer struct {
	*Space
	// NameOf returns the name of a value, or "".
	NameOf func(value.Value) string
	Named  []Named
}

func (w *Writer) text(v value.Value) string {
	if name := w.NameOf(v); name != "" {
		return name
	}
	return v.String()
}

// Word writes an item.
func (w *Writer) Word(item value.Item) Word {
	length, isPrefix := item.PrefixLength()
	word, weight := Word{}, 1
	switch {
	case item == value.Only(item.First) || isPrefix && length == item.First.Kind().Width():
		if name := w.NameOf(item.First); name != "" {
			return Word{name, true, costOfName}
		}
		word = Word{Text: item.First.String(), IsValue: true}
	case item.Form == value.Range:
		if word.Text = w.text(item.First) + ".." + w.text(item.Last); item.First.Kind() != value.Integer {
			weight = addressRangeWeight
		}
	default:
		if word.Text = item.String(); item.Form == value.Mask && !isPrefix {
			weight = maskWeight
		}
	}
	word.cost = weight * (len(word.Text) + len(", "))
	return word
}

// Items turns runs into ranges and single values. A range hides the names of the values
// inside it, so named values must form a longer run to become one.
func (w *Writer) Items(runs iter.Seq[Run]) iter.Seq[value.Item] {
	const shortestRange = 3
	shortestNamedRange := uint64(6)
	if w.Type.Class == value.Enumeration {
		shortestNamedRange = 9
	}
	isRange := func(run Run) bool {
		more := uint64(run.High) - uint64(run.Low)
		for i := uint64(0); i <= more && more < shortestNamedRange-1; i++ {
			if more < shortestRange-1 || w.NameOf(value.Int(run.Low+int64(i))) != "" {
				return false
			}
		}
		return true
	}
	return func(yield func(value.Item) bool) {
		for run := range runs {
			for ; run.Low < run.High && !isRange(run); run.Low++ {
				if !yield(value.Only(value.Int(run.Low))) {
					return
				}
			}
			if !yield(value.Item{First: value.Int(run.Low), Last: value.Int(run.High)}) {
				return
			}
		}
	}
}

// WordsOf writes each of some items.
func (w *Writer) WordsOf(items iter.Seq[value.Item]) iter.Seq[Word] {
	return func(yield func(Word) bool) {
		for item := range items {
			if !yield(w.Word(item)) {
				return
			}
		}
	}
}

// Words yields values, ranges and prefixes that make up a set, in order. There may be
// billions of them, but the first few take no longer to find for that.
func (w *Writer) Words(set Node) iter.Seq[Word] {
	switch w.families[0].kind {
	case value.Integer:
		return w.WordsOf(w.Items(w.Runs(set)))
	case value.Interface:
		return w.WordsOf(func(yield func(value.Item) bool) { w.eachPrefix(w.top(w.families[0], set), yield) })
	default:
		return w.addresses(set)
	}
}

// addresses writes adjacent prefixes as one range, where that is much shorter.
func (w *Writer) addresses(set Node) iter.Seq[Word] {
	return func(yield func(Word) bool) {
		for _, f := range w.families {
			var words []Word
			var first, last value.Bits
			flush := func() bool {
				if len(words) > 2 {
					if whole := w.Word(value.Item{First: w.value(f, first), Last: w.value(f, last)}); whole.cost < costOf(words) {
						return yield(whole)
					}
				}
				return !slices.ContainsFunc(words, func(word Word) bool { return !yield(word) })
			}
			for b := range w.blocks(f, set, false) {
				if len(words) == 0 || successor(last) != b.bits {
					if !flush() {
						return
					}
					words, first = words[:0], b.bits
				}
				words, last = append(words, w.Word(w.prefix(f, b))), b.last()
			}
			if !flush() {
				return
			}
		}
	}
}

func costOf(words []Word) (cost int) {
	for _, word := range words {
		cost += word.cost
	}
	return cost
}
