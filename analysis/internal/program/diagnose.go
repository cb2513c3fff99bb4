package program

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"nkpl/analysis/internal/core"
	"nkpl/syntax"
	"nkpl/syntax/value"
)

// Traits show at once that a statement has a wrong value. This file finds which, and
// says what is wrong with it.

// mayDiagnose reports whether to search a step for its wrong values. That takes time for
// each node, so only the first wrong runs of a statement are searched.
func (b *builder) mayDiagnose(step *Step) bool {
	const bytesSearched = 1 << 14
	if step.isUncertain || b.diagnosed[step.Stmt] > bytesSearched {
		return false
	}
	b.diagnosed[step.Stmt] += int(step.Len)
	return true
}

// diagnoseNode reports the wrong values of a node. f is nil if they meet no field.
func (b *builder) diagnoseNode(step *Step, node core.Node, e evaluator, f *field) {
	var wrong []term
	for element := range termIn(step.Stmt, node).elements(step.Stmt) {
		if found, fault := e.traits(element); fault != nil || f != nil && !f.inDoubt && found.misfit(f.Type, node.IsRewrite()) != fits {
			wrong = append(wrong, element)
		}
	}
	for _, element := range slices.Backward(wrong[max(0, len(wrong)-MaxValueProblems):]) {
		found, fault := e.traits(element)
		if fault != nil && !b.mayReport(step.Site, fault.Span, fault.Code) ||
			fault == nil && b.counts[found.misfit(f.Type, node.IsRewrite()).code(f.Type)] == MaxValueProblems {
			continue
		}
		element.Span = step.valueSpan(element)
		if found, fault = e.traits(element); fault == nil {
			fault = misfitFault(step, e, element, found, f, node.IsRewrite())
		} else if fault.foreign != nil {
			fault = foreignMemberFault(fault.Span, fault.foreign, f)
		}
		if f == nil || !f.inDoubt || fault.Code != CodeAmbiguousMember && fault.Code != CodeTypeConflict {
			b.reportFault(step.Site, step.Order, fault)
		}
	}
}

// valueSpan returns the place of a term itself, without the rest of its test.
func (s Site) valueSpan(t term) syntax.Span {
	span := t.Span
	if t.root == loneTerm {
		for token := range syntax.Tokens(s.Text(t.Span), 0) {
			if token.Kind == syntax.TokName || token.Kind == syntax.TokNumber {
				span = token.Shift(t.Start)
			}
		}
	}
	return span
}

func (m misfit) code(on value.Type) string {
	if m == unsuitedMask && on.Class == value.Untyped {
		return CodeUndeclaredField
	}
	return [...]string{wrongKind: CodeTypeConflict, outOfRange: CodeOutOfRange, unsuitedMask: CodeBadMask, rangeInRewrite: CodeBadRewrite}[m]
}

// misfitFault explains why an element, which has some traits, does not suit a field.
func misfitFault(step *Step, e evaluator, element term, found traits, f *field, isRewrite bool) *fault {
	misfit := found.misfit(f.Type, isRewrite)
	fault := newFault(element.Span, misfit.code(f.Type), "")
	subject, ref := "this is", (*Binding)(nil)
	if element.Op == syntax.ValueName {
		ref, _ = e.named(element)
		subject = fmt.Sprintf("`%s` %s", ref.Name, map[BindingKind]string{Value: "is", Set: "has"}[ref.Kind])
	} else if element.isSet() && (misfit == wrongKind || misfit == outOfRange) {
		subject = "this has"
	}
	switch {
	case misfit == wrongKind:
		explainWrongKind(fault, step, subject, found.kinds.outside(f.Type).first(), f)
	case misfit == outOfRange:
		explainOutOfRange(fault, step, e, element, subject, found, f)
	case misfit == rangeInRewrite:
		what := "a range"
		if found.kinds == kindsOf(value.Interface) {
			what = "a prefix of names"
		}
		fault.Message = fmt.Sprintf("`rewrite` sets the bits that an address prefix or a mask fixes, but %s %s; to set `@%s` to each of its values, use `←`", subject, what, f.Field)
	case f.isTyped():
		fault.Message = fmt.Sprintf("%s a mask, which needs a field whose range starts at 0, but `@%s` has the type `%v`", subject, f.Field, f.Type)
	default:
		typeText := "0..65535"
		if item, set, _ := e.element(element); set == nil {
			typeText = fmt.Sprint("0..", roundUp(item.Last.Int()))
		}
		fault.Message = fmt.Sprintf("%s a mask, which needs a field whose range starts at 0; declare one, as in `field @%s : %s`", subject, f.Field, typeText)
		offerDeclaration(fault, step, f, typeText)
	}
	if f.isTyped() && misfit != rangeInRewrite {
		fault.withNote(f.note())
	}
	if ref != nil {
		fault.withNote(ref.note())
	}
	return fault
}

// roundUp returns the greatest number of 8, 16, 32 or 63 bits that is not below n.
func roundUp(n int64) int64 {
	for _, limit := range []int64{math.MaxUint8, math.MaxUint16, math.MaxUint32} {
		if n <= limit {
			return limit
		}
	}
	return math.MaxInt64
}

func explainWrongKind(fault *fault, step *Step, subject string, kind value.Kind, f *field) {
	fault.Message = fmt.Sprintf("%s %v, but `@%s` has the type `%s`", subject, kind, f.Field, f.TypeText())
	if f.IsInferred {
		fault.Message += fmt.Sprintf(", from its value at %s:%d", f.Site.Source().Name(), f.Site.Source().Line(f.Site.Offset+f.Span.Start))
	}
	text := step.Text(fault.Span)
	switch name := strings.Trim(text, `"`); {
	case kindsOf(kind)&ipKinds != 0 && ipKinds.outside(f.Type) != ipKinds:
		offerType(fault, step, f, "ip")
	case kind == value.Interface && f.enum != nil && name != text && slices.Contains(f.enum.names, name):
		fault.offer(fault.Span, name)
	}
}

func explainOutOfRange(fault *fault, step *Step, e evaluator, element term, subject string, found traits, f *field) {
	outside, isLow := found.high, found.low < f.Type.Low || found.low > f.Type.High
	if isLow {
		outside = found.low
	}
	if element.Op == syntax.ValueRange {
		low, high := element.operands(e.Stmt)
		if subject, fault.Span = "this is", high.Span; isLow {
			fault.Span = low.Span
		}
	}
	if fault.Message = fmt.Sprintf("%s %d, which", subject, outside); step.Text(fault.Span) == fmt.Sprint(outside) {
		fault.Message = fmt.Sprint(outside)
	}
	fault.Message += fmt.Sprintf(" is outside the range %v of `@%s`", f.Type, f.Field)
	if f.enum != nil {
		fault.Message += fmt.Sprintf(", whose members are `%s`", f.TypeText())
		return
	}
	// A bound that need not change keeps its name.
	bounds := f.Site.Declaration.Bounds
	low, high := f.Site.Text(bounds.LowSpan), f.Site.Text(bounds.HighSpan)
	if found.low < f.Type.Low {
		low = fmt.Sprint(found.low)
	}
	if found.high > f.Type.High {
		high = fmt.Sprint(found.high)
	}
	offerType(fault, step, f, low+".."+high)
}

// offerType adds a fix that changes a field's declaration, if that is in the step's file.
func offerType(to *fault, step *Step, f *field, typeText string) {
	if !f.IsInferred && !f.isDeclaredTwice && f.Site.Source() == step.Source() {
		to.withFileFix(step.Site, fmt.Sprintf("Widen the declaration to `%s`", typeText), f.Site.Declaration.TypeSpan.Shift(f.Site.Offset), typeText)
	}
}

// memberFault is for a binding that has no meaning in an enumeration, or outside any.
func memberFault(span syntax.Span, ref *Binding, enum *enumeration) *fault {
	switch {
	case ref.members.inDoubt:
		return faultElsewhere
	case enum != nil:
		return &fault{Diagnostic: syntax.Diagnostic{Code: CodeTypeConflict, Span: span}, foreign: ref}
	}
	readings := ref.members.readings
	other := slices.IndexFunc(readings, func(r reading) bool { return r.as.Value != readings[0].as.Value })
	if other < 0 {
		return newFault(span, CodeAmbiguousMember, "`%s` is made from a name that has different numbers in two enumerations, and no field here decides which is meant", ref.Name).withNote(ref.note())
	}
	a, b := readings[0], readings[other]
	fault := newFault(span, CodeAmbiguousMember, "`%s` is %v for `@%s` and %v for `@%s`, and no field here decides which is meant", ref.Name, a.as.Value, a.in.first, b.as.Value, b.in.first)
	if fault.withNote(a.as.note()); ref.IsMember() {
		fault.withNote(b.as.note())
	}
	return fault
}

// foreignMemberFault is for a binding that meets the field of another enumeration.
func foreignMemberFault(span syntax.Span, ref *Binding, f *field) *fault {
	if !ref.IsMember() {
		return newFault(span, CodeTypeConflict, "`%s` is made from a member of another enumeration than that of `@%s`, which is `%s`", ref.Name, f.Field, f.TypeText()).
			withNote(f.note()).withNote(ref.note())
	}
	fault := newFault(span, CodeTypeConflict, "`%s` is a member of the enumeration of `@%s`, but `@%s` has the type `%s`", ref.Name, ref.members.readings[0].in.first, f.Field, f.TypeText())
	if near, ok := syntax.Suggest(ref.Name, f.enum.names); ok {
		fault.Message += fmt.Sprintf("; did you mean `%s`?", near)
		fault.offer(span, near)
	}
	return fault.withNote(f.note()).withNote(ref.note())
}
