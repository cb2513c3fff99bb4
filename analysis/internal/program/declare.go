package program

import (
	"fmt"
	"slices"
	"strings"

	"nkpl/analysis/message"
	"nkpl/syntax"
	"nkpl/syntax/value"
)

// runDeclaration runs `field @a, @b : type`. valid says whether its names are resolved.
func (b *builder) runDeclaration(step *Step, valid bool) {
	declared, valid := value.Type{}, valid && (!b.scopeUnknown || len(step.Names) == 0)
	if valid {
		var fault *fault
		if declared, fault = declaredType(step); fault != nil {
			b.reportFault(step.Site, step.Order, fault)
			valid = false
		}
	}
	step.Blocked = !valid || step.isUncertain
	b.Steps = append(b.Steps, step)
	if !valid {
		b.declareBroken(step, step.Declaration.Fields, step.Declaration.Members)
		return
	}
	var enum *enumeration
	if declared.Class == value.Enumeration {
		enum = b.enumerationOf(step.Declaration)
		b.bindMembers(step, step.Declaration.Members, enum)
	}
	for _, word := range step.Declaration.Fields {
		if f := b.field(step.Site, word.Text); f != nil {
			b.declare(step, f, Declaration{Field: word.Text, Type: declared, Site: step.Site, Span: word.Span, Members: b.members[step]}, enum)
		}
	}
}

func declaredType(step *Step) (value.Type, *fault) {
	d := step.Declaration
	t := value.Type{Class: d.Class}
	if d.Class == value.IntegerRange {
		bounds, fault := evaluator{Stmt: step.Stmt, refs: step.Refs}.interval(d.Bounds, ofType)
		if t.Low, t.High = bounds.Low, bounds.High; fault == nil && t.Low > t.High {
			fault = newFault(d.TypeSpan, CodeBadDeclaration, "the range %v is empty, and a field must have some value", t)
		}
		return t, fault
	}
	places := make(map[string]syntax.Span, len(d.Members))
	for number, member := range d.Members {
		if first, ok := places[member.Text]; ok {
			return t, newFault(member.Span, CodeBadDeclaration, "`%s` is in this enumeration twice", member.Text).
				withNote(step.Note(first, message.Prose("it is first listed here"))).
				withFix("Remove this member", syntax.Span{Start: d.Members[number-1].Span.End, End: member.Span.End}, "")
		}
		places[member.Text], t.High = member.Span, int64(number)
	}
	return t, nil
}

func (b *builder) enumerationOf(d *syntax.Declaration) *enumeration {
	names := make([]string, len(d.Members))
	for i, member := range d.Members {
		names[i] = member.Text
	}
	key := strings.Join(names, " ")
	if b.enumerations[key] == nil {
		b.enumerations[key] = &enumeration{names, d.Fields[0].Text}
	}
	return b.enumerations[key]
}

// bindMembers binds the members of an enumeration, which is nil in a broken declaration.
// Each keeps the meanings that its name has in earlier enumerations.
func (b *builder) bindMembers(step *Step, members []syntax.Word, enum *enumeration) {
	for number, member := range members {
		binding := &Binding{Name: member.Text, Site: step.Site, NameSpan: member.Span, Step: step, Value: value.Int(int64(number))}
		m := b.memberships[member.Text]
		switch {
		case enum == nil:
			m.isAmbiguous, m.inDoubt = true, true
		case !slices.ContainsFunc(m.readings, func(r reading) bool { return r.in == enum }):
			m.readings = append(m.readings, reading{enum, binding})
			m.isAmbiguous = m.isAmbiguous || m.readings[0].as.Value != binding.Value
		}
		b.memberships[member.Text], binding.members = m, &m
		// If the declaration is broken, it may not have been meant to hide a definition.
		if history := b.bindings[member.Text]; enum != nil || len(m.readings) > 0 && history[len(history)-1].Kind == Value && history[len(history)-1].IsMember() {
			binding.Kind = Value
		}
		b.bind(binding)
		b.members[step] = append(b.members[step], binding)
	}
}

func (b *builder) declare(step *Step, f *field, d Declaration, enum *enumeration) {
	var fault *fault
	switch {
	case f.isTyped() && f.Type == d.Type && f.enum == enum:
		f.isDeclaredTwice = f.isDeclaredTwice || f.Site.Stmt != step.Stmt
		return
	case f.isTyped():
		fault = newFault(d.Span, CodeTypeConflict, "`@%s` is declared as `%s` here, but already has the type `%s`", f.Field, d.TypeText(), f.TypeText())
		if d.TypeText() == f.TypeText() {
			fault.Message = fmt.Sprintf("`@%s` is already declared as an enumeration with other members, or in another order", f.Field)
		}
		fault.withNote(f.note())
	case f.firstUse != nil && !f.inDoubt:
		use := f.firstUse
		span := use.FieldSpan(syntax.Span{End: use.Len}, f.Field)
		fault = newFault(d.Span, CodeLateDeclaration, "`@%s` must be declared before its first use, which is at %s:%d",
			f.Field, use.Source().Name(), use.Source().Line(use.Offset+span.Start))
		fault.withNote(use.Note(span, message.Format("`@%s` is first used here", f.Field)))
	}
	if fault != nil {
		b.doubt(f)
		step.Blocked = true
		b.reportFault(step.Site, step.Order, fault)
	}
	if !f.isTyped() {
		if b.setType(f, d, step.Order); f.isTyped() {
			f.enum = enum
		}
	}
}

// declareBroken blocks the fields of a declaration that cannot run, and its members.
func (b *builder) declareBroken(step *Step, fields, members []syntax.Word) {
	for _, word := range fields {
		if f := b.field(step.Site, word.Text); f != nil {
			b.doubt(f)
		}
	}
	if b.run += len(members); b.run > stepLimit {
		b.scopeUnknown = true
		return
	}
	b.bindMembers(step, members, nil)
}
