package valueset

import (
	"cmp"
	"iter"
	"slices"

	"nkpl/syntax/value"
)

// A Form is a way to write a set, as layers of words. The set has the values of the first
// layer, except those of the second, but with those of the third, and so on. Each layer
// lies within the one before. If the first has no words, it is the whole type.
type Form [][]Word

// costOfException is what a layer costs beside its words.
const costOfException = 6

// Shortest returns the form of a set that reads best. The set must not be empty. The
// result is nil if the form's words would take more than about limit bytes. Otherwise it
// does not depend on limit.
func (w *Writer) Shortest(set Node, limit int) Form {
	if set == w.All {
		return Form{nil}
	}
	if first := w.Least(set); set == w.Of(value.Only(first)) && (w.NameOf(first) != "" || len(w.Named) == 0) {
		return Form{{w.Word(value.Only(first))}}
	}
	// No byte of a text makes more nodes than this, unless it is part of a name.
	const nodesPerByte = 64
	if most := nodesPerByte * limit; len(w.branches) > most && len(w.Named) == 0 && w.size(set, most) > most {
		return nil
	}
	// The ways are tried with a growing budget, as some of them may have no end.
	ways := w.ways(set)
	prefixes := nesting{Space: w.Space, counts: map[regionKey][2]int{}}
	for budget := 256; ; budget *= 8 {
		candidates := ways
		if w.families[0].kind != value.Integer {
			if layers := prefixes.nested(set, budget/costOfName); len(layers) > 1 {
				candidates = slices.Insert(slices.Clip(ways), 2, layers)
			}
		}
		var best Form
		room := budget
		for _, layers := range candidates {
			if form, cost := w.form(layers, room); form != nil {
				best, room = form, cost-1
			}
		}
		if best != nil || budget > maskWeight*limit+costOfException {
			return best
		}
	}
}

// ways returns some lists of layers for a set, the plainest first.
func (w *Writer) ways(set Node) [][]Node {
	const maxNamedCovers = 8
	covers := []Node{w.All}
	for _, named := range w.Named {
		if len(covers) <= maxNamedCovers && named.Set != set && w.Minus(set, named.Set) == No {
			covers = append(covers, named.Set)
		}
	}
	if w.writesMasks(set) {
		if hull := w.hull(set); hull != set && hull != w.All {
			covers = append(covers, hull)
		}
	}
	ways := [][]Node{{set}}
	for _, cover := range covers {
		ways = append(ways, []Node{cover, w.Minus(cover, set)})
	}
	return ways
}

// writesMasks reports whether to look for masks in a set. The members of an enumeration
// say more than a mask does, and in a large set the search could take exponential time.
func (w *Writer) writesMasks(set Node) bool {
	const maxNodes = 1 << 12
	return w.hasMasks() && w.Type.Class != value.Enumeration && w.size(set, maxNodes) <= maxNodes
}

// form writes some layers, or returns nil if that costs more than budget.
func (w *Writer) form(layers []Node, budget int) (form Form, cost int) {
	for i, layer := range layers {
		if i == 0 && layer == w.All {
			form = Form{nil}
			continue
		}
		words := w.list(layer, budget-cost)
		if words == nil {
			return nil, 0
		}
		// @f≠v is as plain as a test can be.
		if cost += costOf(words); i > 0 && (form[0] != nil || len(words) > 1 || !words[0].IsValue) {
			cost += costOfException
		}
		form = append(form, words)
	}
	if cost > budget {
		return nil, 0
	}
	return form, cost
}

// list returns the cheapest words whose union is a set, or nil if they cost more than budget.
func (w *Writer) list(set Node, budget int) []Word {
	best := w.unnamed(set, budget)
	var inside []Named
	for _, named := range w.Named {
		if w.Minus(named.Set, set) == No {
			inside = append(inside, named)
		}
	}
	// The largest come first, so that a set is not named together with its parts.
	slices.SortStableFunc(inside, func(a, b Named) int { return cmp.Compare(w.share(b.Set), w.share(a.Set)) })
	rest := set
	inside = slices.DeleteFunc(inside, func(named Named) bool {
		before := rest
		rest = w.Minus(rest, named.Set)
		return rest == before
	})
	slices.SortStableFunc(inside, func(a, b Named) int { return value.Compare(w.Least(a.Set), w.Least(b.Set)) })
	var names []Word
	for _, named := range inside {
		names = append(names, Word{Text: named.Name, cost: costOfName})
	}
	if best != nil {
		budget = costOf(best)
	}
	if budget -= costOf(names); len(names) == 0 || budget < 0 {
		return best
	}
	if others := w.unnamed(rest, budget); others != nil || rest == No {
		return append(names, others...)
	}
	return best
}

// unnamed is [Writer.list] without the names of sets.
func (w *Writer) unnamed(set Node, budget int) []Word {
	// Counting is quicker than writing words up to a large budget.
	const largeBudget = 1 << 16
	// A set may need exponentially many masks, and each one costs a walk to find.
	const maxMasks = 1 << 12
	var best []Word
	if budget < largeBudget || w.Type.Class == value.InterfaceType || w.countRuns(set) <= float64(budget/costOfName) {
		best = collect(w.Words(set), budget)
	}
	if best != nil {
		budget = costOf(best) - 1
	}
	if (best == nil || len(best) > 2) && w.writesMasks(set) {
		// A few masks among many prefixes would save little, and be hard to read.
		if masks := collect(w.WordsOf(slices.Values(w.masks(set, min(budget/costOfName, maxMasks)))), budget); masks != nil && (best == nil || 2*len(masks) < len(best)) {
			return masks
		}
	}
	return best
}

// collect returns some words, or nil if they cost more than budget.
func collect(words iter.Seq[Word], budget int) (list []Word) {
	for word := range words {
		if budget -= word.cost; budget < 0 {
			return nil
		}
		list = append(list, word)
	}
	return list
}
