package program

import (
	"fmt"

	"nkpl/analysis/internal/core"
	"nkpl/syntax"
	"nkpl/syntax/value"
)

// resolve fills in step.Refs, and reports whether every name is bound and is used
// rightly.
func (b *builder) resolve(step *Step) bool {
	uses := step.Names
	if len(step.Loops) > 0 {
		uses = core.Memo(step.Stmt, usesInBody)
	}
	valid := true
	for i, use := range uses {
		if isEmpty(use.AsValue) && isEmpty(use.AsPolicy) {
			continue
		}
		step.Refs[i] = b.current(use.Text)
		valid = b.checkUse(step.Site, use, step.Refs[i]) && valid
	}
	step.describeRefs()
	return valid
}

// describeRefs notes what sorts of binding the step names. A routing table names many,
// and later passes can then skip them.
func (s *Step) describeRefs() {
	s.namesOnlyValues = true
	for _, ref := range s.Refs {
		if ref != nil {
			s.namesOnlyValues = s.namesOnlyValues && ref.Kind != Policy
			s.namesSets = s.namesSets || ref.Kind == Set
			s.namesMembers = s.namesMembers || ref.members != nil
			s.namesAddresses = s.namesAddresses || ref.Value.Kind() != value.Integer
		}
	}
}

// resolveWithoutErrors fills in the Refs of a step that does not run, and reports
// nothing.
func (b *builder) resolveWithoutErrors(step *Step) {
	for i, use := range step.Names {
		step.Refs[i] = b.current(use.Text)
	}
	step.describeRefs()
}

func isEmpty(span syntax.Span) bool { return span.Start == span.End }

type bodyUses []syntax.NameUse

// usesInBody returns stmt.Names without the uses in loop headers. A name in a header
// may have another meaning than in the body.
func usesInBody(stmt *core.Stmt) bodyUses {
	uses := make(bodyUses, len(stmt.Names))
	for i, use := range stmt.Names {
		uses[i] = syntax.NameUse{Text: use.Text, AsPolicy: use.AsPolicy}
	}
	note := func(value syntax.Value, span syntax.Span) {
		if !value.IsName() || !isEmpty(uses[value].AsValue) {
			return
		}
		if first := stmt.Names[value].AsValue; first.Start >= stmt.Body {
			span = first
		}
		uses[value].AsValue = span
	}
	eachLeafInBody(stmt, note)
	return uses
}

// checkUse reports whether binding suits all uses of its name in a statement.
func (b *builder) checkUse(site Site, use syntax.NameUse, binding *Binding) bool {
	switch {
	case binding == nil:
		b.reportUndefined(site, use)
	case binding.Kind == Invalid:
	case binding.Kind == Policy && !isEmpty(use.AsValue):
		b.failIfScopeKnown(site, use.AsValue, CodeNotAValue, fmt.Sprintf("`%s` is a policy, but a value is needed here", use.Text), binding)
	case binding.HoldsValues() && !isEmpty(use.AsPolicy) && !site.takesValue():
		b.reportValueAsPolicy(site, use, binding)
	default:
		return true
	}
	return false
}

func (b *builder) reportValueAsPolicy(site Site, use syntax.NameUse, binding *Binding) {
	if fault := b.joinedValuesFault(site); fault != nil && !b.scopeUnknown {
		b.report(site.Problem(fault.Diagnostic))
		return
	}
	what, test := fmt.Sprint("the value ", binding.Value), "="
	switch {
	case binding.Kind == Set:
		what, test = "a set of values", " ∈ "
	case binding.IsMember():
		what = "a member of an enumeration"
	case binding.IsAmbiguous():
		what = "a value"
	}
	b.failIfScopeKnown(site, use.AsPolicy, CodeNotAPolicy,
		fmt.Sprintf("`%s` is %s, but a policy is needed here; to test a field, write `@field%s%[1]s`", use.Text, what, test), binding)
}

func (b *builder) failIfScopeKnown(site Site, span syntax.Span, code, text string, binding *Binding) {
	if !b.scopeUnknown {
		b.fail(site, span, code, text, binding.note())
	}
}

// takesValue reports whether the statement is `a = b` or `print b`, in which b may
// be a value.
func (s Site) takesValue() bool {
	return (s.Kind == syntax.Bind || s.Kind == syntax.Print) && s.Nodes[s.Ungroup(s.Left)].Op() == core.Name
}
