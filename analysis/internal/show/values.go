package show

import (
	"fmt"
	"iter"
	"math"
	"slices"
	"strings"

	"nkpl/analysis/internal/encoding"
	"nkpl/analysis/internal/program"
	"nkpl/analysis/internal/valueset"
	"nkpl/engine"
	"nkpl/syntax/value"
)

// A selection is some values of a field. On an untyped field it has runs, so that its text
// does not depend on whether the field has digits. On any other it has set.
type selection struct {
	field engine.Field
	set   valueset.Node
	runs  []valueset.Run
	// except says that the selection has the values that are not in runs.
	except bool
}

// selectValues returns the selection of some sorted values of an untyped field.
func selectValues(field engine.Field, values []int64) selection {
	s := selection{field: field}
	for _, v := range values {
		if last := len(s.runs) - 1; last >= 0 && s.runs[last].High+1 == v {
			s.runs[last].High = v
		} else {
			s.runs = append(s.runs, valueset.Run{Low: v, High: v})
		}
	}
	return s
}

// A valueWriter writes the values of a layout's fields.
type valueWriter struct {
	*encoding.Decoder
	name    *program.Namer
	writers map[engine.Field]*valueset.Writer
}

func newValueWriter(d *encoding.Decoder, name *program.Namer) valueWriter {
	return valueWriter{d, name, map[engine.Field]*valueset.Writer{}}
}

func (v valueWriter) writer(field engine.Field) *valueset.Writer {
	if v.writers[field] == nil {
		name := v.Fields[field].Name
		w := &valueset.Writer{Space: v.Space(field), NameOf: func(x value.Value) string { return v.name.Value(name, x) }}
		for _, named := range v.name.Sets(name) {
			w.Named = append(w.Named, valueset.Named{Name: named.Name, Set: w.Of(named.Set...)})
		}
		v.writers[field] = w
	}
	return v.writers[field]
}

func isUntyped(d *encoding.Decoder, field engine.Field) bool {
	return d.Fields[field].Type.Class == value.Untyped
}

// selectSet returns the selection of a set.
func selectSet(d *encoding.Decoder, field engine.Field, set valueset.Node) selection {
	if !isUntyped(d, field) {
		return selection{field: field, set: set}
	}
	space, s := d.Space(field), selection{field: field}
	if s.except = space.Count(set) > space.Count(space.All)/2; s.except {
		set = space.Minus(space.All, set)
	}
	s.runs = slices.Collect(space.Runs(set))
	return s
}

func (v valueWriter) setOf(s selection) valueset.Node {
	if !isUntyped(v.Decoder, s.field) {
		return s.set
	}
	items := make([]value.Item, len(s.runs))
	for i, run := range s.runs {
		items[i] = value.Item{First: value.Int(run.Low), Last: value.Int(run.High)}
	}
	space := v.Space(s.field)
	if s.except {
		return space.Minus(space.All, space.Of(items...))
	}
	return space.Of(items...)
}

func (v valueWriter) isEmpty(s selection) bool {
	return s.set == valueset.No && len(s.runs) == 0 && !s.except
}

// form returns the shortest form of a selection that is not empty, or nil if that takes
// much more than limit bytes.
func (v valueWriter) form(s selection, limit int) valueset.Form {
	const manyRuns = 1000 // Beyond this, no names of sets are looked for.
	w := v.writer(s.field)
	if !isUntyped(v.Decoder, s.field) || len(w.Named) > 0 && len(s.runs) <= manyRuns {
		return w.Shortest(v.setOf(s), limit)
	}
	words, cut := firstWords(v.wordsOfRuns(s), limit)
	switch {
	case cut:
		return nil
	case s.except && len(words) > 0:
		return valueset.Form{nil, words}
	}
	return valueset.Form{words}
}

// wordsOfRuns yields the words for a selection's runs, be they its values or its exceptions.
func (v valueWriter) wordsOfRuns(s selection) iter.Seq[valueset.Word] {
	w := v.writer(s.field)
	return w.WordsOf(w.Items(slices.Values(s.runs)))
}

// words yields words whose union is a selection, with no exceptions.
func (v valueWriter) words(s selection) iter.Seq[valueset.Word] {
	w := v.writer(s.field)
	if !isUntyped(v.Decoder, s.field) {
		return w.Words(s.set)
	}
	if !s.except {
		return v.wordsOfRuns(s)
	}
	return w.WordsOf(w.Items(gaps(s.runs)))
}

// gaps yields the integers that are in none of some runs.
func gaps(runs []valueset.Run) iter.Seq[valueset.Run] {
	return func(yield func(valueset.Run) bool) {
		low := int64(math.MinInt64)
		for _, run := range runs {
			if run.Low > low && !yield(valueset.Run{Low: low, High: run.Low - 1}) || run.High == math.MaxInt64 {
				return
			}
			low = run.High + 1
		}
		yield(valueset.Run{Low: low, High: math.MaxInt64})
	}
}

// firstWords returns the words that fit in room bytes, with commas between them.
func firstWords(words iter.Seq[valueset.Word], room int) (first []valueset.Word, cut bool) {
	for word := range words {
		if room -= len(word.Text); room < 0 {
			return first, true
		}
		first, room = append(first, word), room-len(", ")
	}
	return first, false
}

func join(words []valueset.Word) string {
	var out strings.Builder
	for i, word := range words {
		if i > 0 {
			out.WriteString(", ")
		}
		out.WriteString(word.Text)
	}
	return out.String()
}

// describe writes a selection in words, and ends in … after about limit bytes. It then
// also returns the number of values that the list stands for.
func (v valueWriter) describe(s selection, limit int) (text string, count float64) {
	if v.isEmpty(s) {
		return "no value", 0
	}
	w := v.writer(s.field)
	if form := v.form(s, limit); form != nil {
		if text = inWords(form); len(text) <= limit+len(anyValueBut) {
			return text, 0
		}
	}
	words := w.Words(s.set)
	if count = w.Count(s.set); isUntyped(v.Decoder, s.field) {
		words, count = v.wordsOfRuns(s), countRuns(s.runs)
	}
	text, cut := listWords(words, limit)
	if s.except {
		text = anyValueBut + text
	}
	if !cut {
		count = 0
	}
	return text, count
}

// listWords writes at least one word, and ends in … after about limit bytes.
func listWords(words iter.Seq[valueset.Word], limit int) (text string, cut bool) {
	var first []valueset.Word
	for word := range words {
		if limit -= len(word.Text) + len(", "); limit < 0 && len(first) > 0 {
			return join(first) + ", …", true
		}
		first = append(first, word)
	}
	return join(first), false
}

const anyValueBut = "any value but "

func inWords(form valueset.Form) string {
	var clauses []string
	for layers := range slices.Chunk(form, 2) {
		switch {
		case layers[0] == nil && len(layers) == 1:
			clauses = append(clauses, "any value")
		case layers[0] == nil:
			clauses = append(clauses, anyValueBut+join(layers[1]))
		case len(layers) == 1:
			clauses = append(clauses, join(layers[0]))
		default:
			clauses = append(clauses, fmt.Sprintf("%s except %s", join(layers[0]), join(layers[1])))
		}
	}
	return strings.Join(clauses, "; ")
}
