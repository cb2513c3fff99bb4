package program

import (
	"fmt"
	"strings"

	"nkpl/analysis/message"
	"nkpl/analysis/source"
	"nkpl/syntax"
	"nkpl/syntax/value"
)

// A Declaration says how a field got its type.
type Declaration struct {
	Field string
	Type  value.Type
	// Site and Span, which counts from the statement's start, are the field's place in
	// its first declaration. For an inferred type, they are the first value that implies it.
	Site Site
	Span syntax.Span
	// Members has those of an enumeration, by number.
	Members    []*Binding
	IsInferred bool
	// If an inferred type is `ip`, these are the first address of the second family.
	WidenedSite Site
	WidenedSpan syntax.Span
}

// A field is all that is known about a field of the program.
type field struct {
	Declaration
	enum *enumeration
	// isDeclaredTwice means that a change to one declaration would be a conflict.
	isDeclaredTwice bool
	// firstUse is nil if the field is only declared.
	firstUse *Step
	// inDoubt means that an error keeps the type from being known. All steps that have
	// the field are then blocked.
	inDoubt bool
	// metWrongKind means that the field meets a value of another kind, or an unknown one.
	metWrongKind bool
}

// An enumeration is a list of names. Declarations that list the same names share one.
type enumeration struct {
	names []string
	// first is the first field with the enumeration, which stands for it in messages.
	first string
}

func (f *field) enumeration() *enumeration {
	if f == nil {
		return nil
	}
	return f.enum
}

func (f *field) isTyped() bool { return f != nil && f.Type.Class != value.Untyped }

// Type returns the type of a field, declared or inferred. It is the same in all steps.
func (p *Program) Type(field string) value.Type {
	if f := p.fields[field]; f != nil {
		return f.Type
	}
	return value.Type{}
}

// Declaration returns how a field got its type, or nil if it has none.
func (p *Program) Declaration(field string) *Declaration {
	if f := p.fields[field]; f.isTyped() {
		return &f.Declaration
	}
	return nil
}

// Members returns the bindings that a declaration's step makes, in the order of its text.
func (p *Program) Members(declaration *Step) []*Binding { return p.members[declaration] }

// TypeText returns the type as it is written. A long enumeration is cut short.
func (d *Declaration) TypeText() string {
	const maxMembers = 6
	if d.Type.Class != value.Enumeration {
		return d.Type.String()
	}
	var names []string
	for _, member := range d.Members[:min(len(d.Members), maxMembers)] {
		names = append(names, member.Name)
	}
	if len(d.Members) > maxMembers {
		names = append(names[:maxMembers-1], "…")
	}
	return "{" + strings.Join(names, ", ") + "}"
}

func (d *Declaration) note() source.Note {
	if d.IsInferred {
		return d.Site.Note(d.Span, message.Format("`@%s` takes its type from this value", d.Field))
	}
	return d.Site.Note(d.Span, message.Format("`@%s` is declared here", d.Field))
}

// field returns the field with a name, and adds it if it is new. If that would pass the
// limit, it reports an error and returns nil.
func (b *builder) field(site Site, name string) *field {
	f := b.fields[name]
	switch {
	case f != nil:
	case len(b.fields) >= MaxFields:
		b.fail(site, site.head(), CodeLimit, fmt.Sprintf("with `@%s`, the program has more than the limit of %d fields", name, MaxFields))
	default:
		f = &field{Declaration: Declaration{Field: name}}
		b.fields[name] = f
	}
	return f
}

// noteFields records a step's use of its fields, and reports whether they are within the limit.
func (b *builder) noteFields(step *Step) bool {
	for _, name := range step.Fields {
		f := b.field(step.Site, name)
		if f == nil {
			return false
		}
		if f.firstUse == nil {
			f.firstUse = step
		}
	}
	return true
}

// setType gives an untyped field its type, unless that would pass the limit.
func (b *builder) setType(f *field, d Declaration, order int) {
	if b.typedFields == MaxTypedFields {
		b.doubt(f)
		b.reportFault(d.Site, order, newFault(d.Span, CodeLimit, "with `@%s`, the program has more than the limit of %d fields with a type", f.Field, MaxTypedFields))
		return
	}
	f.Declaration = d
	b.typedFields++
}

// FieldSpan returns the first place of a field in the text of a span, with its @, or else the span.
func (s Site) FieldSpan(within syntax.Span, field string) syntax.Span {
	text := s.Text(within)
	for token := range syntax.Tokens(text, 0) {
		if token.Kind == syntax.TokField && syntax.Canonical(token.In(text)[1:]) == field {
			return token.Shift(within.Start)
		}
	}
	return within
}
