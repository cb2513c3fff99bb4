package program

import (
	"fmt"
	"maps"
	"slices"

	"nkpl/internal/lookalike"
	"nkpl/syntax"
)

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
	if b.fields[name] != nil || slices.Contains(site.Fields, name) {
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

type undefinedValue struct{}
