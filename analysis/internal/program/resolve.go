package program

import (
	"fmt"
	"maps"
	"slices"

	"nkpl/analysis/internal/core"
	"nkpl/analysis/message"
	"nkpl/internal/lookalike"
	"nkpl/syntax"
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
	return valid
}

// resolveWithoutErrors fills in the Refs of a step that does not run, and reports
// nothing.
func (b *builder) resolveWithoutErrors(step *Step) {
	for i, use := range step.Names {
		step.Refs[i] = b.current(use.Text)
	}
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
	for _, node := range stmt.Nodes {
		if node.Op().HasValues() {
			eachLeaf(stmt, node, note)
		}
	}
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
	case binding.Kind == Value && !isEmpty(use.AsPolicy) && !site.takesValue():
		b.failIfScopeKnown(site, use.AsPolicy, CodeNotAPolicy,
			fmt.Sprintf("`%s` is the value %v, but a policy is needed here; to test a field, write `@field=%s`", use.Text, binding.Value, use.Text), binding)
	default:
		return true
	}
	return false
}

func (b *builder) failIfScopeKnown(site Site, span syntax.Span, code, text string, binding *Binding) {
	if !b.scopeUnknown {
		b.fail(site, span, code, text, binding.Site.Note(binding.NameSpan, message.Format("`%s` is bound here", binding.Name)))
	}
}

// takesValue reports whether the statement is `a = b` or `print b`, in which b may
// be a value.
func (s Site) takesValue() bool {
	return (s.Kind == syntax.Bind || s.Kind == syntax.Print) && s.Nodes[s.Ungroup(s.Left)].Op() == core.Name
}

// reportUndefined reports each undefined name only once in a file. A routing table
// that is opened without its topology would otherwise have an error for every rule.
func (b *builder) reportUndefined(site Site, use syntax.NameUse) {
	names := b.undefined[site.Source()]
	if b.scopeUnknown || names[use.Text] || len(names) > MaxUndefinedNames {
		return
	}
	if names == nil {
		names = map[string]bool{}
		b.undefined[site.Source()] = names
	}
	names[use.Text] = true

	span := use.AsValue
	if isEmpty(span) || !isEmpty(use.AsPolicy) && use.AsPolicy.Start < span.Start {
		span = use.AsPolicy
	}
	diagnostic := syntax.Diagnostic{Code: CodeUndefinedName, Span: span, Message: fmt.Sprintf("`%s` is not defined", use.Text)}
	if len(names) > MaxUndefinedNames {
		diagnostic.Message += fmt.Sprintf("; after %d undefined names, no more are reported for this file", MaxUndefinedNames)
	} else {
		b.adviseOnUndefined(site, use.Text, &diagnostic)
	}
	b.report(site.Problem(diagnostic))
}

func (b *builder) adviseOnUndefined(site Site, name string, diagnostic *syntax.Diagnostic) {
	for _, later := range site.Source().File.Stmts[site.Index:] {
		if later.Kind != syntax.Bind || later.Name != name {
			continue
		}
		if later.Offset == site.Offset {
			diagnostic.Message += " yet: a definition cannot refer to itself; for repetition, use `⋆`"
		} else {
			diagnostic.Message += fmt.Sprintf(" yet: its definition is on line %d, and must come before its use", site.Source().Line(later.Offset))
		}
		return
	}
	if b.fields[name] || slices.Contains(site.Fields, name) {
		diagnostic.Message += fmt.Sprintf("; the field is written `@%s`, and is compared with or set to a value", name)
		return
	}
	const maxCandidates = 20_000 // more would make a file full of mistakes slow
	if len(b.bindings) > maxCandidates {
		return
	}
	candidates := append(slices.Sorted(maps.Keys(b.bindings)), "drop", "skip", "dup")
	near, ok := syntax.Suggest(name, candidates)
	if alike, difference := lookalike.Find(name, candidates); alike != "" {
		near, ok = alike, true
		diagnostic.Message += ": " + difference
	}
	if ok {
		diagnostic.Message += fmt.Sprintf("; did you mean `%s`?", near)
		if syntax.Canonical(site.Text(diagnostic.Span)) == name {
			diagnostic.Fixes = []syntax.Fix{{Title: fmt.Sprintf("Change to `%s`", near), Edits: []syntax.Edit{{Span: diagnostic.Span, Text: near}}}}
		}
	}
}

// checkSizes reports whether the step's ranges and fields are within the limits.
func (b *builder) checkSizes(step *Step) bool {
	for _, field := range step.Fields {
		if b.fields[field] {
			continue
		}
		if len(b.fields) == MaxFields {
			b.fail(step.Site, step.head(), CodeLimit, fmt.Sprintf("with `@%s`, the program has more than the limit of %d fields", field, MaxFields))
			return false
		}
		b.fields[field] = true
	}
	return true
}
