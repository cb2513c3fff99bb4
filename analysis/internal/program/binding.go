package program

import (
	"slices"
	"sort"

	"nkpl/analysis/message"
	"nkpl/analysis/source"
	"nkpl/syntax"
	"nkpl/syntax/value"
)

// BindingKind says what a name stands for.
type BindingKind uint8

// The kinds of binding. An Invalid one has an error, or depends on one.
const (
	Invalid BindingKind = iota
	Value
	Policy
	Set
)

// A Binding is one meaning of a name.
type Binding struct {
	Name string
	Kind BindingKind
	from int32 // the first step that sees the binding
	// Value is set if the kind is Value. If it depends on the field, as for a name in
	// two enumerations, [Program.BindingOn] has the right one.
	Value value.Value
	// Site and NameSpan, which counts from the statement's start, say where the
	// name is bound.
	Site     Site
	NameSpan syntax.Span
	// Step is the definition, or the declaration of a member. It is nil for a loop
	// variable.
	Step *Step
	// For a loop variable, Outer is the variable of the next loop out.
	Outer *Binding
	// Uses counts the steps and loop headers that refer to the binding.
	Uses int

	effect effect
	set    *namedSet
	// bounds is nil unless the binding is a loop variable whose range has names in it.
	bounds *namedBounds
	// members is nil unless the binding is a member, or is made from members.
	members *membership
}

// A membership says what a binding means on the fields of enumerations.
type membership struct {
	// readings has the enumerations that have all the binding's members.
	readings []reading
	// isAmbiguous means that the binding has no meaning without an enumeration, because
	// a member has several numbers.
	isAmbiguous bool
	// inDoubt means that a member is also in a broken declaration. That may be why a
	// reading is missing, so a missing one is not reported.
	inDoubt bool
}

// A reading is the meaning of a binding in one enumeration.
type reading struct {
	in *enumeration
	as *Binding
}

// IsPredicate reports whether the binding is a policy that ¬ accepts.
func (b *Binding) IsPredicate() bool { return b.Kind == Policy && b.effect.step == nil }

// HoldsValues reports whether the binding is a value or a set.
func (b *Binding) HoldsValues() bool { return b.Kind == Value || b.Kind == Set }

// IsMember reports whether a declaration made the binding.
func (b *Binding) IsMember() bool { return b.Step != nil && b.Step.Kind == syntax.Declare }

// InBounds returns what a name means in the range of a loop variable, or nil if it is not there.
func (b *Binding) InBounds(name string) *Binding {
	if b.bounds != nil {
		if i := slices.IndexFunc(b.bounds.names, func(ref *Binding) bool { return ref.Name == name }); i >= 0 {
			return b.bounds.names[i]
		}
	}
	return nil
}

// LoopValue writes the value of a loop variable. In a loop from one member of an
// enumeration to another, that is a member's name.
func (b *Binding) LoopValue() string {
	if b.bounds != nil && b.bounds.enum != nil {
		return b.bounds.enum.names[b.Value.Int()]
	}
	return b.Value.String()
}

// IsAmbiguous reports whether the binding's values depend on the field that it meets.
func (b *Binding) IsAmbiguous() bool { return b.members != nil && b.members.isAmbiguous }

// Set returns the values of a binding that holds some. The caller must not change them.
func (b *Binding) Set() value.Set {
	if b.Kind == Value {
		return value.Set{value.Only(b.Value)}
	}
	return b.set.items()
}

// in returns the binding's meaning on a field with an enumeration, or on any other
// field if that is nil. It returns nil if there is no such meaning.
func (b *Binding) in(enum *enumeration) *Binding {
	if b.members == nil || enum == nil && !b.members.isAmbiguous {
		return b
	}
	for _, reading := range b.members.readings {
		if reading.in == enum {
			return reading.as
		}
	}
	return nil
}

// BindingOn returns what a binding means on a field. For a name in two enumerations,
// that is the member of the field's own. It is nil for a member of other enumerations
// only, and for an ambiguous binding on a field that has no enumeration.
func (p *Program) BindingOn(b *Binding, field string) *Binding {
	return b.in(p.fields[field].enumeration())
}

// Suits reports whether testing a field for a binding would give no error.
func (p *Program) Suits(b *Binding, field string) bool {
	if b = p.BindingOn(b, field); b == nil || !b.HoldsValues() {
		return false
	}
	if p.fields[field] == nil { // The field would take its type from the binding.
		return !b.traits().hasIntegerMask
	}
	return b.traits().misfit(p.Type(field), false) == fits
}

// Lookup returns what a name means in the step whose Order is given, or nil. The
// order len(p.Steps) stands for the end of the program.
func (p *Program) Lookup(name string, order int) *Binding {
	history := p.bindings[syntax.Canonical(name)]
	n := sort.Search(len(history), func(i int) bool { return int(history[i].from) > order })
	if n == 0 {
		return nil
	}
	return history[n-1]
}

// Scope returns all bindings that the step with the given order sees, by name.
func (p *Program) Scope(order int) []*Binding {
	var scope []*Binding
	for name := range p.bindings {
		if binding := p.Lookup(name, order); binding != nil {
			scope = append(scope, binding)
		}
	}
	sort.Slice(scope, func(i, j int) bool { return scope[i].Name < scope[j].Name })
	return scope
}

func (b *Binding) note() source.Note {
	return b.Site.Note(b.NameSpan, message.Format("`%s` is bound here", b.Name))
}
