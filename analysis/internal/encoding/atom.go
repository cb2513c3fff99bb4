package encoding

import (
	"fmt"
	"slices"

	"nkpl/analysis/internal/valueset"
	"nkpl/engine"
	"nkpl/syntax/value"
)

// This file builds the tests and the assignments of a field. The field's type must
// have each value that they are given, and each end of a range that is not empty.

// Test returns the packets in which a field has a value.
func (s *Store) Test(f Field, v value.Value) engine.Set {
	if f.IsPlain() {
		return s.Store.Test(f.first, v.Int())
	}
	return s.inVariant(f, v, s.startsWith(f, v))
}

// TestNot returns the packets in which a field has any other value than v.
func (s *Store) TestNot(f Field, v value.Value) engine.Set {
	if f.IsPlain() {
		return s.Store.TestNot(f.first, v.Int())
	}
	return s.Not(s.Test(f, v))
}

// startsWith returns the packets in which the numbers that make up v are as in v.
func (s *Store) startsWith(f Field, v value.Value) engine.Set {
	set := engine.All
	for i, n := range slices.Backward(f.numbers(f.variantOf(v))) {
		set = s.And(n.equals(s.Store, f.codeOf(v, i)), set)
	}
	return set
}

// inVariant returns the packets of a set in which a field has the same variant as v.
func (s *Store) inVariant(f Field, v value.Value, set engine.Set) engine.Set {
	if selector, ok := f.selector(); ok {
		return selector.digitIs(s.Store, 0, int64(f.variantOf(v)), set)
	}
	return set
}

// TestSet returns the packets in which a field has a value of a set.
func (s *Store) TestSet(f Field, set value.Set) engine.Set {
	var tests []engine.Term
	if !f.IsPlain() && (len(set) != 1 || set[0].Form == value.Range) {
		byKind, others := valueset.Merge(f.Type, set)
		for kind, intervals := range byKind {
			if v := value.FromBits(value.Kind(kind), value.Bits{}); len(intervals) > 0 {
				tests = append(tests, s.inVariant(f, v, f.numberFor(v).within(s.Store, intervals)).Term())
			}
		}
		set = others
	}
	for _, item := range set {
		tests = append(tests, s.testItem(f, item).Term())
	}
	union, _ := s.Union(tests...).Set()
	return union
}

// testItem is for any item of a plain field, and for the masks and names of other fields.
func (s *Store) testItem(f Field, item value.Item) engine.Set {
	first, last := item.First, item.Last
	switch {
	case item.Form == value.NamePrefix:
		length, _ := f.selector()
		longEnough := valueset.Intervals{{Low: value.Bits{Low: uint64(f.variantOf(first))}, High: length.last}}
		return s.And(length.within(s.Store, longEnough), s.startsWith(f, first))
	case item.Form == value.Mask:
		return s.inVariant(f, first, f.maskable(first).masked(s.Store, first.Bits(), last.Bits()))
	case first == last:
		return s.Test(f, first)
	case !f.IsPlain():
		panic(fmt.Sprintf("encoding: %v is not a range of @%s", item, f.Name))
	}
	return s.Range(f.first, first.Int(), last.Int())
}

// numberFor returns the one number that holds the values of v's kind.
func (f Field) numberFor(v value.Value) number {
	if !f.Type.Admits(v.Kind()) || v.Kind() == value.Interface {
		panic(fmt.Sprintf("encoding: @%s has no range or mask of %v", f.Name, v.Kind()))
	}
	return f.numbers(f.variantOf(v))[0]
}

// maskable is [Field.numberFor] for a number that holds its values bit for bit.
func (f Field) maskable(v value.Value) number {
	if f.Type.Class == value.Untyped || f.Type.Low != 0 {
		panic(fmt.Sprintf("encoding: a mask on %v does not suit @%s", v, f.Name))
	}
	return f.numberFor(v)
}

// Assign returns the policy that sets a field to a value.
func (s *Store) Assign(f Field, v value.Value) engine.Term {
	if f.IsPlain() {
		return s.Store.Assign(f.first, v.Int())
	}
	t := engine.Skip
	for at, digit := range slices.Backward(f.appendDigits(nil, v)) {
		t = s.Seq(s.Store.Assign(f.first+engine.Field(at), digit), t)
	}
	return t
}

// AssignSet returns the policy that sets a field to each value of a set.
func (s *Store) AssignSet(f Field, set value.Set) engine.Term {
	if !f.IsPlain() {
		return s.Seq(s.policiesOf(f).assignAny(), s.TestSet(f, set).Term())
	}
	var choices []engine.Term
	for _, item := range set {
		// The first comparison ends the loop if n overflows.
		for n := item.First.Int(); item.First.Int() <= n && n <= item.Last.Int(); n++ {
			choices = append(choices, s.Store.Assign(f.first, n))
		}
	}
	return s.Union(choices...)
}

// Rewrite returns the policy that, for each item of a set, sets the bits of a field
// that the item fixes. Each item is a mask or one value. A mask drops an address of
// another family, and an integer that it would take out of the field's range.
func (s *Store) Rewrite(f Field, set value.Set) engine.Term {
	choices := make([]engine.Term, len(set))
	for i, item := range set {
		if item == value.Only(item.First) {
			choices[i] = s.Assign(f, item.First)
			continue
		}
		if item.Form != value.Mask {
			panic(fmt.Sprintf("encoding: %v fixes no bits to rewrite", item))
		}
		choices[i] = s.Seq(s.inVariant(f, item.First, engine.All).Term(), f.maskable(item.First).rewrite(s.Store, item.First.Bits(), item.Last.Bits()))
	}
	return s.Union(choices...)
}

// Exists returns the packets that would be in a set for some values of some fields.
func (s *Store) Exists(set engine.Set, fields ...Field) engine.Set {
	// Going from the diagram's root down avoids rebuilding a level that is then removed.
	digits := digitsIn(fields)
	slices.Sort(digits)
	for _, digit := range digits {
		set = s.Store.Exists(digit, set)
	}
	return set
}
