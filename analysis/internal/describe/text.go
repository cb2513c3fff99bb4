package describe

import (
	"strings"

	"nkpl/analysis/internal/encoding"
	"nkpl/analysis/internal/explain"
	"nkpl/analysis/internal/program"
	"nkpl/analysis/internal/shorten"
	"nkpl/analysis/internal/show"
	"nkpl/analysis/message"
	"nkpl/analysis/source"
	"nkpl/syntax"
)

// Excerpt returns a span of a statement on one line, without comments. Past
// limit bytes it is cut, and ends in "…".
func Excerpt(site program.Site, span syntax.Span, limit int) string {
	text := site.Text(span)
	var out []byte
	var end uint32
	for token := range syntax.Tokens(text, 0) {
		if token.Kind == syntax.TokComment || token.Kind == syntax.TokEnd {
			continue
		}
		if token.Start > end && len(out) > 0 {
			out = append(out, ' ')
		}
		word := token.In(text)
		if len(out)+len(word) > limit {
			if len(out) <= limit/2 {
				word = shorten.Clip(word, limit-len(out))
				return string(out) + word
			}
			return string(out) + "…"
		}
		out, end = append(out, word...), token.End
	}
	return string(out)
}

// SetText writes a set as NKPL. Past limit bytes it is cut, and ends in "∪ …".
func SetText(set encoding.Diagram, name *program.Namer, limit int) (text string, cut bool) {
	return setText(show.Short, set, name, limit)
}

func setText(notation show.Notation, set encoding.Diagram, name *program.Namer, limit int) (text string, cut bool) {
	text, cut = notation.Diagram(set, name, limit)
	switch {
	case cut && text == "⊥":
		return shorten.Clip(show.Example(set, name), limit) + " ∪ …", true
	case cut:
		return text + " ∪ …", true
	}
	return text, false
}

func (w writer) set(set encoding.Diagram, limit int) string {
	text, _ := SetText(set, w.name, w.options.setLimit(limit))
	return text
}

func (o Options) setLimit(usual int) int {
	if o.Whole && usual == shorten.LongSet {
		return show.MaxText
	}
	return usual
}

// sentence gives a clause a capital, if it starts with a word, and a full stop.
func sentence(clause message.Text) message.Text {
	text := clause.Append(".") // a copy
	if first := &text[0]; first.Kind == message.KindProse && 'a' <= first.Text[0] && first.Text[0] <= 'z' {
		first.Text = strings.ToUpper(first.Text[:1]) + first.Text[1:]
	}
	return text
}

// withoutStopAfterCut removes the full stop from a sentence that ends in "…".
func withoutStopAfterCut(text message.Text) message.Text {
	if last := len(text) - 1; strings.HasSuffix(text[last].Text, "….") {
		return text[:last].Append("%s", strings.TrimSuffix(text[last].Text, "."))
	}
	return text
}

func (w writer) excerpt(place explain.Place) string {
	step := w.places.Step(place)
	return Excerpt(step.Site, step.Nodes[place.Node].Span, shorten.Excerpt)
}

func (w writer) note(place explain.Place, text message.Text) source.Note {
	step := w.places.Step(place)
	return step.Note(step.Nodes[place.Node].Span, text)
}

// relate adds a place to look at, unless it is there already.
func (w writer) relate(place explain.Place, text message.Text) { w.addNote(w.note(place, text)) }

func (w writer) addNote(note source.Note) {
	for _, other := range w.Related {
		if other.Source == note.Source && other.Span == note.Span {
			return
		}
	}
	w.Related = append(w.Related, note)
}

// where returns " (file:line)" for a place outside the check, and else nil.
func (w writer) where(place explain.Place) message.Text {
	step := w.places.Step(place)
	return w.whereIn(step, step.Nodes[place.Node].Span)
}

func (w writer) whereIn(step *program.Step, span syntax.Span) message.Text {
	if step == w.check {
		return nil
	}
	file := step.Source()
	line := file.Line(step.Offset + span.Start)
	if file == w.check.Source() {
		return message.Format(" (line %d)", line)
	}
	return message.Format(" (%s)", message.Place(file.Name(), line))
}

// iteration returns " (for i = 2)" for a place in a definition that a loop repeats,
// and else nil.
func (w writer) iteration(place explain.Place) message.Text {
	if step := w.places.Step(place); step != w.check && step.Loop != nil {
		return message.Format(" (for %s)", Iteration(step))
	}
	return nil
}

// owner returns the name of the definition that holds a place, as code, or nil.
func (w writer) owner(place explain.Place) message.Text {
	if step := w.places.Step(place); step != w.check {
		return message.Format("`%s`", shorten.Clip(step.Name, shorten.Excerpt))
	}
	return nil
}

// ruleText writes a rule as the sequence of its atoms. That includes the tests of
// the branches around it.
func (w writer) ruleText(rule explain.Rule) string {
	const head, tail = 4, 4
	var atoms []string
	for i, atom := range rule.Atoms {
		if i > head && i < len(rule.Atoms)-tail-1 {
			continue
		}
		text := w.excerpt(atom)
		if w.places.Step(atom).Nodes[atom.Node].NeedsParentheses() {
			text = "(" + text + ")"
		}
		atoms = append(atoms, text)
	}
	return shorten.Join(atoms, " ⋅ ", head, tail)
}

// applies is the clause "`trace` applies `@sw=1 ⋅ @pt←2`".
func (w writer) applies(rule explain.Rule) message.Text {
	owner := w.owner(rule.Place)
	if owner == nil {
		owner = message.Prose("the check")
	}
	return message.Format("%s applies `%s`", owner, w.ruleText(rule))
}
