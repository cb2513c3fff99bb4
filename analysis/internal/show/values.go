package show

import (
	"iter"
	"slices"
	"strconv"

	"nkpl/analysis/internal/encoding"
	"nkpl/analysis/internal/program"
	"nkpl/engine"
	values "nkpl/syntax/value"
)

// A valueWriter writes fields and their values.
type valueWriter struct {
	fields encoding.Layout
	name   *program.Namer
}

func (s valueWriter) nameOf(field engine.Field, value int64) string {
	return s.name.Value(s.fields[field].Name, values.Int(value))
}

func (s valueWriter) value(field engine.Field, value int64) string {
	if name := s.nameOf(field, value); name != "" {
		return name
	}
	return strconv.FormatInt(value, 10)
}

// runs splits sorted values into ranges and single values, and yields the two
// ends of each. A range hides the names of the values inside it, so named
// values must form a longer run to become one.
func (s valueWriter) runs(field engine.Field, values []int64) iter.Seq2[int64, int64] {
	const shortestRange, shortestNamedRange = 3, 6
	isNamed := func(value int64) bool { return s.nameOf(field, value) != "" }
	return func(yield func(low, high int64) bool) {
		for rest := values; len(rest) > 0; {
			n := 1
			for n < len(rest) && rest[n] == rest[n-1]+1 {
				n++
			}
			if n < shortestRange || n < shortestNamedRange && slices.ContainsFunc(rest[:n], isNamed) {
				n = 1
			}
			if !yield(rest[0], rest[n-1]) {
				return
			}
			rest = rest[n:]
		}
	}
}

// run writes `low..high`, or the one value if they are equal.
func (s valueWriter) run(field engine.Field, low, high int64) string {
	if low == high {
		return s.value(field, low)
	}
	return s.value(field, low) + ".." + s.value(field, high)
}

// leastExcept returns the least of 0, 1, 2, … that is not among the sorted values.
func leastExcept(values []int64) int64 {
	least := int64(0)
	for _, value := range values {
		if value == least {
			least++
		}
	}
	return least
}

func (p *printer) assign(field engine.Field, value int64) *expr {
	return p.atom("@" + p.fields[field].Name + "←" + p.value(field, value))
}

// oneOf is the test that a field has one of the sorted values.
func (p *printer) oneOf(field engine.Field, values []int64) *expr {
	var tests []*expr
	for low, high := range p.runs(field, values) {
		relation := "="
		if low != high {
			relation = " ∈ "
		}
		tests = append(tests, p.test("@"+p.fields[field].Name+relation+p.run(field, low, high)))
	}
	return p.apply(opUnion, tests...)
}

// noneOf is the test that a field has none of the sorted values.
func (p *printer) noneOf(field engine.Field, values []int64) *expr {
	var tests []*expr
	for low, high := range p.runs(field, values) {
		if low == high {
			tests = append(tests, p.test("@"+p.fields[field].Name+"≠"+p.value(field, low)))
		} else {
			tests = append(tests, p.test("¬(@"+p.fields[field].Name+" ∈ "+p.run(field, low, high)+")"))
		}
	}
	e := p.apply(opSeq, tests...)
	if e.op == opSeq {
		e.sample = p.oneOf(field, []int64{leastExcept(values)})
	}
	return e
}
