package concrete

import (
	"math"
	"slices"
	"strings"

	"nkpl/syntax"
)

// A domain is a few values that stand for all the values of a field.
//
// Put two values in one class if no set of the program tells them apart. Swapping two
// values of a class, in every packet, then turns each trace into another trace. So what
// an expression does between two δs depends only on the classes of the values before and
// after, and on whether they are equal. A sequence asks for a third value between those
// two: `(pool ∖ ⊤) ⋅ (pool ∖ ⊤)` changes a value only if the pool has three. No operator
// looks at more values at once. So three values of a class, or all if it has fewer,
// behave as the whole class does. Without a pool, a value that changes becomes a
// constant, which is a class of its own, and one value of each class is enough.
//
// The domain has the least values of each class. The least counter-example is made of
// those: each of its values is the one before it, or else the least other of some class.
//
// `rewrite` changes some bits of a value and keeps the rest. So the argument is made for
// the rests: two are in one class if no set tells them apart, however the rewritten bits
// are filled in. The domain has the least rests of each class, filled in in every way.
// That takes few values only if few bits are rewritten. If more than maxRewritten are,
// the domain is only a sample. The machine is then still right about any one input, but
// cannot run a pool or a quantifier on that field, or `forward`.
type domain struct {
	Type
	sets    []*Set
	hasPool bool
	// rewrites has, for each kind, the patterns that `rewrite` puts in.
	rewrites map[Kind][]string
	// fillings has, for each kind, a pattern for each way to fill in the rewritten bits.
	fillings map[Kind][]string
	isSample bool

	values []Value
	// byClass has the least value of each class, and classes caches [domain.classOf].
	byClass map[string]Value
	classes map[Value]string
}

const (
	maxRewritten = 3
	// maxWhole is the size up to which a domain has every value of its type.
	maxWhole = 21
)

func newDomain(t Type, field int, exprs []*Expr) *domain {
	d := &domain{Type: t, rewrites: map[Kind][]string{}}
	eachPart(exprs, func(e *Expr) {
		if e.hasValues() && e.Field == field {
			d.note(e)
		}
	})
	return d
}

// note records what a test, an assignment or a rewrite of the field can tell apart.
func (d *domain) note(e *Expr) {
	set := e.values()
	if e.Op == syntax.Rewrite {
		set = &Set{}
		for _, it := range e.Set.Items {
			if kind := it.First.Kind(); it.Form == Single {
				set.Items = append(set.Items, it)
			} else {
				d.rewrites[kind] = append(d.rewrites[kind], it.pattern())
			}
		}
	}
	if e.Op == syntax.Assign || e.Op == syntax.Rewrite {
		d.hasPool = d.hasPool || len(set.Items) > 0 && !set.isSingle()
	}
	if !slices.ContainsFunc(d.sets, func(s *Set) bool { return slices.Equal(s.Items, set.Items) }) {
		d.sets = append(d.sets, set)
	}
}

// choose sets the domain's values, once all expressions are noted. They include the
// given ones, since more values of a class do no harm.
func (d *domain) choose(given []Value) {
	d.fillings, d.byClass, d.classes = map[Kind][]string{}, map[string]Value{}, map[Value]string{}
	perClass, counts := 1, map[string]int{}
	if d.hasPool {
		perClass = 3
	}
	for _, kind := range d.kinds() {
		var rests []Value
		if kind == Name {
			rests = d.leastNames(perClass)
		} else {
			d.findFillings(kind)
			rests = d.leastRests(kind, perClass)
		}
		for _, rest := range rests {
			if counts[d.classOf(rest)]++; counts[d.classOf(rest)] <= perClass {
				d.values = append(d.values, d.variants(rest)...)
			}
		}
	}
	for _, v := range given {
		d.values = append(d.values, d.variants(v)...)
	}
	d.keep(d.values)
}

// list makes each value of a set a class of its own.
func (d *domain) list(set *Set) {
	for _, it := range set.Items {
		values := []Value{it.First}
		if it.Form == Range {
			values = Type{Low: it.First.Int(), High: it.Second.Int()}.all(math.MaxUint64)
		}
		for _, v := range values {
			if d.classes[v] == "" {
				d.classes[v], d.values = string(v), append(d.values, v)
			}
		}
	}
}

// keep makes those values the domain's that are in its type.
func (d *domain) keep(values []Value) {
	d.values = slices.DeleteFunc(values, func(v Value) bool { return !d.Contains(v) })
	slices.SortFunc(d.values, compareValues)
	d.values = slices.Compact(d.values)
	for _, v := range slices.Backward(d.values) {
		d.byClass[d.classOf(v)] = v
	}
}

func (d *domain) findFillings(kind Kind) {
	none := []string{strings.Repeat("x", kind.width())}
	fillings := none
	for at := range kind.width() {
		if !slices.ContainsFunc(d.rewrites[kind], func(pattern string) bool { return pattern[at] != 'x' }) {
			continue
		}
		if len(fillings) == 1<<maxRewritten {
			fillings, d.isSample = none, true
			break
		}
		var longer []string
		for _, f := range fillings {
			longer = append(longer, f[:at]+"0"+f[at+1:], f[:at]+"1"+f[at+1:])
		}
		fillings = longer
	}
	d.fillings[kind] = fillings
}

// variants returns the values with the same rest as v. Some may be outside the type.
func (d *domain) variants(v Value) []Value {
	if len(d.fillings[v.Kind()]) <= 1 {
		return []Value{v}
	}
	var variants []Value
	for _, filling := range d.fillings[v.Kind()] {
		variants = append(variants, overlay(v, filling))
	}
	return variants
}

// classOf returns a text that two values share just if their rewritten bits are the same,
// and their rests are in one class.
func (d *domain) classOf(v Value) string {
	if d.classes[v] == "" {
		class, digit := []byte{byte(v.Kind())}, map[bool]byte{false: '0', true: '1'}
		for _, variant := range d.variants(v) {
			class = append(class, digit[variant == v], digit[d.Contains(variant)])
			for _, set := range d.sets {
				class = append(class, digit[d.Contains(variant) && set.Contains(variant)])
			}
		}
		d.classes[v] = string(class)
	}
	return d.classes[v]
}
