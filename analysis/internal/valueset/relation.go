package valueset

import (
	"iter"

	"nkpl/syntax/value"
)

// An Action is what a [Rule] does to a field.
type Action uint8

// The actions.
const (
	Keep Action = iota
	// Assign sets the field to each value of To.
	Assign
	// AssignOther sets the field to each value of To but the one that it has.
	AssignOther
	// Rewrite sets the bits that Mask fixes.
	Rewrite
)

// A Rule is a relation that NKPL can write as a test and an action.
type Rule struct {
	From   Node
	Action Action
	To     Node
	Mask   value.Item
	// Pairs is the relation itself.
	Pairs Node
}

func (s *Space) pairs(from, to Node) Node { return s.And(from, s.AsOutputs(to)) }

// Same returns the relation of each combination of bits to itself.
func (s *Space) Same() Node { return s.rewriting(s.width, value.Bits{}, value.Bits{}) }

// rewriting returns the relation that sets the bits of a mask, and keeps the others.
func (s *Store) rewriting(width int, bits, mask value.Bits) Node {
	relation := Yes
	for bit := range width {
		if has(mask, bit) {
			relation = s.either(Output, bit, bits, relation, No)
		} else {
			relation = s.node(Input.level(bit), s.node(Output.level(bit), relation, No), s.node(Output.level(bit), No, relation))
		}
	}
	return relation
}

// A ruleFinder covers a relation with rules, one at a time.
type ruleFinder struct {
	*Space
	same, allowed Node
	// needed has the pairs that no rule has yet, and changes those of them that differ.
	needed, changes Node
}

// Rules yields rules whose union has all the pairs of needed, and only pairs of allowed.
// Each takes the least change that is left, and as many others as it can.
func (s *Space) Rules(needed, allowed Node) iter.Seq[Rule] {
	return func(yield func(Rule) bool) {
		r := ruleFinder{s, s.Same(), allowed, needed, s.Minus(needed, s.Same())}
		// In a long table of single values, the search for masks is mostly wasted.
		const patience, retry = 16, 64
		for misses := 0; r.changes != No; misses++ {
			rule, usesMasks := r.next(misses < patience || misses%retry == 0)
			if usesMasks {
				misses = 0
			}
			if r.needed, r.changes = s.Minus(r.needed, rule.Pairs), s.Minus(r.changes, rule.Pairs); !yield(rule) {
				return
			}
		}
		if r.needed != No {
			from := r.plainer(s.project(r.needed, Input), s.project(s.And(allowed, r.same), Input))
			yield(Rule{From: from, Action: Keep, Pairs: s.And(from, r.same)})
		}
	}
}

func (r *ruleFinder) gain(rule Rule) float64 { return r.share(r.And(r.changes, rule.Pairs)) }

func (r *ruleFinder) next(triesMasks bool) (best Rule, usesMasks bool) {
	// A rule that is harder to read must stand for so many plain ones.
	factor := 3.0
	inFamily, in := r.least(r.project(r.changes, Input))
	input := r.And(inFamily.all, r.cube(Input, in, value.Ones(inFamily.width)))
	outputs := r.Minus(r.project(r.And(input, r.allowed), Output), input)
	best = r.pool(outputs, Assign)
	consider := func(rule Rule) bool {
		isBetter := r.gain(rule) > factor*r.gain(best)
		if isBetter {
			best = rule
		}
		return isBetter
	}
	isOpen := func() bool { return r.share(r.changes) > factor*r.gain(best) }
	if isOpen() {
		consider(r.pool(outputs, AssignOther))
	}
	if r.Type.Class == value.Enumeration {
		factor = 64
	} else if inFamily.kind == value.Integer {
		factor = 7
	}
	if !triesMasks || !r.hasMasks() || !isOpen() {
		return best, false
	}
	outFamily, out := r.least(r.project(r.And(input, r.changes), Output))
	usesMasks = consider(r.pool(r.widen(inFamily, outFamily, in, out), Assign))
	if inFamily == outFamily && isOpen() && consider(r.rewrite(inFamily, in, out)) {
		usesMasks = true
	}
	return best, usesMasks
}

// pool returns the widest rule that assigns at least some outputs.
func (r *ruleFinder) pool(outputs Node, action Action) Rule {
	allowed, left := r.allowed, No
	if action == AssignOther {
		allowed, left = r.Or(allowed, r.same), r.same
	}
	from := r.Minus(r.All, r.project(r.Minus(r.pairs(r.All, outputs), allowed), Input))
	to := r.Minus(r.All, r.project(r.Minus(r.pairs(from, r.All), allowed), Output))
	if widest := r.Minus(r.pairs(from, to), left); r.Minus(r.needed, widest) != No {
		from = r.plainer(r.project(r.And(r.changes, widest), Input), from)
		to = r.plainer(r.project(r.And(r.needed, r.pairs(from, to)), Output), to)
	}
	return Rule{From: from, Action: action, To: to, Pairs: r.Minus(r.pairs(from, to), left)}
}

// plainer returns the one of two sets that takes fewer words. The second has the first.
func (r *ruleFinder) plainer(narrow, wide Node) Node {
	if wide == r.All || wide == narrow {
		return wide
	}
	const limit = 200
	w := Writer{Space: r.Space, NameOf: func(value.Value) string { return "" }}
	count := func(form Form) (words int) {
		for _, layer := range form {
			words += len(layer)
		}
		return words
	}
	if form := w.Shortest(wide, limit); form != nil {
		if other := w.Shortest(narrow, limit); other == nil || count(form) < count(other) {
			return wide
		}
	}
	return narrow
}

// widen frees each bit of an input and of an output that it can, while every such input
// may have every such output. It returns the outputs.
func (r *ruleFinder) widen(inFamily, outFamily family, in, out value.Bits) Node {
	masks := [2]value.Bits{value.Ones(inFamily.width), value.Ones(outFamily.width)}
	outputs := func(masks [2]value.Bits) Node { return r.And(outFamily.all, r.cube(Input, out, masks[1])) }
	for bit := range max(inFamily.width, outFamily.width) {
		for side := range masks {
			wider := masks
			wider[side] = wider[side].AndNot(only(bit))
			if r.Minus(r.pairs(r.And(inFamily.all, r.cube(Input, in, wider[0])), outputs(wider)), r.allowed) == No {
				masks = wider
			}
		}
	}
	return outputs(masks)
}

// rewrite returns a rule that takes in to out, and keeps as many bits as it can.
func (r *ruleFinder) rewrite(f family, in, out value.Bits) Rule {
	all, within := value.Ones(f.width), r.pairs(f.all, f.all)
	relation := func(mask value.Bits) Node { return r.And(within, r.rewriting(f.width, out, mask)) }
	gain := func(mask value.Bits) float64 { return r.gain(Rule{Pairs: relation(mask)}) }
	mask, most := all, gain(all)
	for bit := range f.width {
		if has(in, bit) == has(out, bit) {
			if more := gain(mask.AndNot(only(bit))); more >= most {
				mask, most = mask.AndNot(only(bit)), more
			}
		}
	}
	// Bits that the inputs have already may be set or not. People write a whole prefix.
	shared := r.sharedBits(f, r.project(r.And(r.changes, relation(mask)), Output))
	prefix := all.AndNot(value.Ones(all.AndNot(shared).Len()))
	if r.Minus(relation(mask), r.allowed) != No && mask.AndNot(prefix) == (value.Bits{}) {
		mask = prefix
	}
	whole, from := relation(mask), r.All
	if allowed := r.And(whole, r.allowed); allowed != whole {
		if from = r.project(allowed, Input); r.Minus(r.needed, allowed) != No {
			from = r.plainer(r.project(r.And(whole, r.changes), Input), from)
		}
	}
	return Rule{From: from, Action: Rewrite, Mask: value.Masked(r.value(f, out), mask), Pairs: r.And(from, whole)}
}
