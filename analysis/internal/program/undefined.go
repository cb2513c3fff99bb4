package program

import (
	"fmt"
	"maps"
	"slices"

	"nkpl/analysis/internal/core"
	"nkpl/internal/lookalike"
	"nkpl/syntax"
	"nkpl/syntax/value"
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
	} else if advice := adviseOnLaterBinding(site, use.Text); advice != "" {
		diagnostic.Message += advice
	} else if b.adviseOnUndefined(site, use.Text, &diagnostic); span == use.AsValue && syntax.Canonical(site.Text(span)) == use.Text {
		b.undefinedValues = append(b.undefinedValues, undefinedValue{site, use.Text, len(b.Problems)})
	}
	b.report(site.Problem(diagnostic))
}

func adviseOnLaterBinding(site Site, name string) string {
	for _, later := range site.Source().File.Stmts[site.Index:] {
		what := "definition"
		switch {
		case later.Kind == syntax.Declare && slices.ContainsFunc(later.Declaration.Members, func(member syntax.Word) bool { return member.Text == name }):
			what = "enumeration"
		case later.Kind != syntax.Bind || later.Name != name:
			continue
		case later.Offset == site.Offset && site.Nodes[site.Left].Op() != core.Number:
			return " yet: a definition cannot refer to itself; for repetition, use `⋆`"
		case later.Offset == site.Offset:
			return " yet: a definition cannot refer to itself"
		}
		return fmt.Sprintf(" yet: its %s is on line %d, and must come before its use", what, site.Source().Line(later.Offset))
	}
	return ""
}

func (b *builder) adviseOnUndefined(site Site, name string, diagnostic *syntax.Diagnostic) {
	if name == rewriteWord {
		diagnostic.Message = "`rewrite` needs a field and a prefix or a mask, as in `rewrite(@dst, 10.0.0.0/8)`"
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
			diagnostic.Fixes = []syntax.Fix{syntax.ChangeTo(diagnostic.Span, near)}
		}
	}
}

// An undefinedValue is an undefined name that stands for a value.
type undefinedValue struct {
	site Site
	name string
	// problem indexes Problems, before they are sorted.
	problem int
}

// adviseByType improves the advice on an undefined name from the type of the field that it meets.
func (b *builder) adviseByType(u undefinedValue) {
	pairings, problem := Pairings(u.site.Stmt), &b.Problems[u.problem]
	i := slices.IndexFunc(pairings, func(p Pairing) bool { return u.site.Names[p.Name].Text == u.name })
	if i < 0 || problem.Span.Start < u.site.Offset+u.site.Body {
		return
	}
	f := b.fields[u.site.Fields[pairings[i].Field]]
	suggest := func(meant string) {
		problem.Fixes = slices.Insert(problem.Fixes, 0, syntax.ChangeTo(problem.Span, meant))
	}
	switch quoted, err := value.Name(u.name); {
	case !f.isTyped():
		return
	case f.Type.Class == value.InterfaceType && err == nil:
		problem.Message = fmt.Sprintf("`%s` is not defined; the name of an interface is written in quotes, as `%v`", u.name, quoted)
		suggest(quoted.String())
	case f.enum == nil:
		return
	case len(problem.Fixes) > 0 && slices.Contains(f.enum.names, problem.Fixes[0].Edits[0].Text):
	default:
		near, ok := syntax.Suggest(u.name, f.enum.names)
		if ok {
			problem.Message, problem.Fixes = fmt.Sprintf("`%s` is not defined; did you mean `%s`?", u.name, near), nil
			suggest(near)
		} else if len(problem.Fixes) == 0 {
			problem.Message = fmt.Sprintf("`%s` is not defined, and `@%s` has the type `%s`", u.name, f.Field, f.TypeText())
		}
	}
	problem.Notes = append(problem.Notes, f.note())
}
