package program

import (
	"fmt"
	"slices"
	"strings"

	"nkpl/syntax"
	"nkpl/syntax/value"
)

var inferredClasses = [...]value.Class{value.IPv4: value.IPv4Type, value.IPv6: value.IPv6Type, value.MAC: value.MACType, value.Interface: value.InterfaceType}

var ipKinds = kindsOf(value.IPv4) | kindsOf(value.IPv6)

// mayWiden reports whether an address of the other family would make the field's type `ip`.
// No other value can change an inferred type without a conflict.
func (f *field) mayWiden() bool {
	return f.IsInferred && (f.Type.Class == value.IPv4Type || f.Type.Class == value.IPv6Type)
}

// wants returns the kinds of value that would give the field a type, or widen it.
func (f *field) wants() kinds {
	switch {
	case f == nil || f.inDoubt:
		return 0
	case !f.isTyped():
		return ^(kindsOf(value.Integer) | unknownKind)
	case f.mayWiden():
		return ipKinds.outside(f.Type)
	}
	return 0
}

// inferTypes gives types to the undeclared fields that meet an address or a name in a step.
func (b *builder) inferTypes(step *Step) {
	if step.isUncertain || len(step.Fields) == 0 || len(step.Nodes) == 0 || len(step.Literals) == 0 && !step.namesSets && !step.namesAddresses {
		return
	}
	e := evaluator{Stmt: step.Stmt, refs: step.Refs}
	for _, use := range b.summaryOf(step.Stmt).uses {
		f := b.fields[step.Fields[use.field]]
		if f.wants() == 0 {
			continue
		}
		for met := e.traitsOfUse(use).kinds; met&f.wants() != 0; {
			first, kind := e.firstOfKinds(use, met&f.wants())
			span := step.valueSpan(first)
			if !f.isTyped() {
				b.setType(f, Declaration{Field: f.Field, Type: value.Type{Class: inferredClasses[kind]}, Site: step.Site, Span: span, IsInferred: true}, step.Order)
				continue
			}
			f.Type.Class, f.WidenedSite, f.WidenedSpan = value.IPType, step.Site, span
			warning := newFault(span, CodeMixedFamilies, "`@%s` meets both IPv4 and IPv6 addresses, so its type is `ip` in the whole program; if that is meant, declare it", f.Field)
			b.reportFault(step.Site, step.Order, offerDeclaration(warning.withNote(f.note()).asWarning(), step, f, "ip"))
		}
	}
}

// firstOfKinds returns the first element of a use that has one of some kinds, and that kind.
func (e evaluator) firstOfKinds(use *valueUse, wanted kinds) (first term, kind value.Kind) {
	for _, element := range slices.Concat(use.firstLiterals[:], use.named) {
		if element.Size == 0 {
			continue
		}
		if found, _ := e.traits(element); found.kinds&wanted != 0 && (first.Size == 0 || element.Start < first.Start) {
			first, kind = element, (found.kinds & wanted).first()
		}
	}
	return first, kind
}

// offerDeclaration adds a fix that declares a field before its first use, if that is in
// the step's file or in a file that it imports.
func offerDeclaration(to *fault, step *Step, f *field, typeText string) *fault {
	for at := f.firstUse; at != nil; at = at.Frame.Importer {
		if at.Source() == step.Source() {
			declaration := fmt.Sprintf("field @%s : %s", f.Field, typeText)
			offset, lineBreak := placeAbove(at.Source().File, at.Index)
			return to.withFileFix(step.Site, fmt.Sprintf("Declare `%s`", declaration), syntax.Span{Start: offset, End: offset}, declaration+lineBreak)
		}
	}
	return to
}

// placeAbove returns where a new line can go before a statement, and the file's line break.
// That is above the comments that lead up to the statement.
func placeAbove(file *syntax.File, index int) (offset uint32, lineBreak string) {
	lineBreak = "\n"
	if end := strings.IndexByte(file.Text, '\n'); end > 0 && file.Text[end-1] == '\r' {
		lineBreak = "\r\n"
	}
	for offset = file.Stmts[index].Offset; offset > 0 && file.Text[offset-1] == '\n'; {
		above := uint32(strings.LastIndexByte(file.Text[:offset-1], '\n') + 1)
		if !strings.HasPrefix(file.Text[above:], "--") {
			break
		}
		offset = above
	}
	return offset, lineBreak
}
