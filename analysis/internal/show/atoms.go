package show

import (
	"fmt"
	"iter"
	"slices"

	"nkpl/analysis/internal/valueset"
	"nkpl/engine"
	"nkpl/syntax/value"
)

// A relation is the symbol between a field and one value, and between it and a set.
type relation struct{ toValue, toSet string }

var (
	isIn    = relation{"=", " ∈ "}
	isNotIn = relation{"≠", " ∉ "}
	becomes = relation{"←", "←"}
)

func (p *printer) relate(field engine.Field, r relation, words ...valueset.Word) *expr {
	text := "@" + p.Fields[field].Name
	switch {
	case len(words) == 0:
		return drop
	case len(words) > 1:
		text += r.toSet + "{" + join(words) + "}"
	case words[0].IsValue:
		text += r.toValue + words[0].Text
	default:
		text += r.toSet + words[0].Text
	}
	if r == becomes {
		return p.atom(text)
	}
	return p.test(text)
}

// oneOf is the test that a field has a value of a selection.
func (p *printer) oneOf(s selection) *expr {
	if p.notation == Expanded && isUntyped(p.Decoder, s.field) {
		return p.expanded(s)
	}
	return p.selected(s, isIn)
}

// assign is the policy that sets a field to each value of a selection.
func (p *printer) assign(s selection) *expr {
	const maxExpanded = 1 << 20
	if p.notation == Short || !isUntyped(p.Decoder, s.field) || s.except || countRuns(s.runs) > maxExpanded {
		return p.selected(s, becomes)
	}
	var choices []*expr
	for _, run := range s.runs {
		for i := range run.High - run.Low + 1 {
			choices = append(choices, p.relate(s.field, becomes, p.writer(s.field).Word(value.Only(value.Int(run.Low+i)))))
		}
	}
	return p.apply(opUnion, choices...)
}

// selected is the test for a selection, or the assignment of each of its values.
func (p *printer) selected(s selection, r relation) *expr {
	if p.isEmpty(s) {
		return drop
	}
	var e *expr
	if form := p.form(s, p.limit); form == nil {
		// This is never written, so its atom only has to tell it from others.
		e = p.intern(expr{atom: fmt.Sprint(r, s), size: maxSize, isTest: r != becomes})
	} else if e = p.layers(s.field, r, form); len(form) == 1 && len(form[0]) <= 1 {
		return e
	}
	e.part = func(room int) *expr {
		if s.except && r == isIn {
			return p.sample(s)
		}
		words, _ := firstWords(p.words(s), room-len("@"+p.Fields[s.field].Name+r.toSet+"{}"))
		return p.relate(s.field, r, words...)
	}
	return e
}

func (p *printer) layers(field engine.Field, r relation, form valueset.Form) *expr {
	var clauses []*expr
	for layers := range slices.Chunk(form, 2) {
		clause := skip
		if w := p.writer(field); layers[0] != nil {
			clause = p.relate(field, r, layers[0]...)
		} else if r == becomes {
			clause = p.relate(field, r, slices.Collect(w.Words(w.All))...)
		}
		if len(layers) > 1 {
			clause = p.apply(opSeq, clause, p.relate(field, isNotIn, layers[1]...))
		}
		clauses = append(clauses, clause)
	}
	return p.apply(opUnion, clauses...)
}

// expanded is the test for a selection of an untyped field, in the [Expanded] notation.
func (p *printer) expanded(s selection) *expr {
	var tests []*expr
	for word := range p.wordsOfRuns(s) {
		switch {
		case !s.except:
			tests = append(tests, p.relate(s.field, isIn, word))
		case word.IsValue:
			tests = append(tests, p.relate(s.field, isNotIn, word))
		default:
			tests = append(tests, p.test("¬("+p.relate(s.field, isIn, word).atom+")"))
		}
	}
	if !s.except {
		return p.apply(opUnion, tests...)
	}
	e := p.apply(opSeq, tests...)
	if e.op == opSeq {
		e.part = func(int) *expr { return p.sample(s) }
	}
	return e
}

// sample tests for the least value that a list of exclusions passes.
func (p *printer) sample(s selection) *expr {
	return p.equals(s.field, value.Int(leastIn(gaps(s.runs))))
}

func (p *printer) equals(field engine.Field, v value.Value) *expr {
	return p.relate(field, isIn, p.writer(field).Word(value.Only(v)))
}

// leastIn returns the first of 0, 1, 2, … and then -1, -2, … that is in one of some sorted runs.
func leastIn(runs iter.Seq[valueset.Run]) (least int64) {
	for run := range runs {
		if run.High >= 0 {
			return max(run.Low, 0)
		}
		least = run.High
	}
	return least
}
