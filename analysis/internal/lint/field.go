package lint

import (
	"fmt"
	"slices"
	"strings"
	"unicode"

	"nkpl/analysis/internal/core"
	"nkpl/analysis/internal/program"
	"nkpl/syntax"
)

// A fieldUse is the first statement that mentions a field. A declaration is a mention.
type fieldUse struct {
	step      *program.Step
	index     int // in the step's Fields
	elsewhere bool
}

func (u *fieldUse) name() string { return u.step.Fields[u.index] }

// isOnlyMention reports whether the field has no other.
func (u *fieldUse) isOnlyMention() bool {
	return !u.elsewhere && !core.Memo(u.step.Stmt, findMentions)[u.index].hasOthers
}

// span returns the place of the field in its statement, with its @.
func (u *fieldUse) span() syntax.Span {
	within := core.Memo(u.step.Stmt, findMentions)[u.index].Span
	if u.isDeclared() {
		within.End = u.step.Len
	}
	return u.step.FieldSpan(within, u.name())
}

func (u *fieldUse) isDeclared() bool { return u.step.Kind == syntax.Declare }

// A mention is the first node of a statement that has a field.
type mention struct {
	syntax.Span
	hasOthers bool
}

// findMentions returns the mention of each field of a statement.
func findMentions(stmt *core.Stmt) []mention {
	mentions := make([]mention, len(stmt.Fields))
	undecided := len(mentions)
	for id := 0; id < len(stmt.Nodes) && undecided > 0; id++ {
		node := stmt.Nodes[id]
		if !node.Op().HasField() {
			continue
		}
		switch first := &mentions[node.Field()]; {
		case first.End == 0:
			first.Span = node.Span
		case !first.hasOthers && first.Span != node.Span: // Lowering may repeat what the user wrote only once.
			first.hasOthers = true
			undecided--
		}
	}
	return mentions
}

// firstUses returns the use of each field, in order.
func firstUses(p *program.Program) (uses []*fieldUse) {
	byName := map[string]*fieldUse{}
	for _, step := range p.Steps {
		if step.Broken {
			continue
		}
		for index, name := range step.Fields {
			if use := byName[name]; use != nil {
				use.elsewhere = use.elsewhere || use.step.Stmt != step.Stmt
			} else if len(uses) < program.MaxFields {
				byName[name] = &fieldUse{step: step, index: index}
				uses = append(uses, byName[name])
			}
		}
	}
	return uses
}

// misspeltFields warns of a field that is mentioned once and looks like one that is
// mentioned more often, and of an undeclared field that looks like a declared one. It
// passes over the fields in warned.
func misspeltFields(p *program.Program, warned map[string]bool) []program.Problem {
	uses := firstUses(p)
	var declared, declaredAndUsed, common []string // The last are undeclared.
	for _, use := range uses {
		switch isOnly := use.isOnlyMention(); {
		case use.isDeclared() && !isOnly:
			declaredAndUsed = append(declaredAndUsed, use.name())
			fallthrough
		case use.isDeclared():
			declared = append(declared, use.name())
		case !isOnly:
			common = append(common, use.name())
		}
	}
	var problems []program.Problem
	comparisons := 20_000
	suggest := func(use *fieldUse, candidates []string, format string) bool {
		if comparisons -= len(candidates); comparisons < 0 || len(problems) == maxProblems {
			return false
		}
		near := slices.IndexFunc(candidates, func(other string) bool { return isTypoFor(use.name(), other) })
		if near >= 0 {
			span, meant := use.span(), "@"+candidates[near]
			problems = append(problems, problemAt(use.step, syntax.Diagnostic{
				Severity: syntax.Warning, Code: CodeMisspeltField, Span: span, Message: fmt.Sprintf(format, use.name(), meant),
				Fixes: []syntax.Fix{syntax.ChangeTo(span, meant)},
			}))
		}
		return near >= 0
	}
	for _, use := range uses {
		isOnly, candidates := use.isOnlyMention(), declaredAndUsed
		if isOnly {
			candidates = declared
		}
		if warned[use.name()] || !use.isDeclared() && suggest(use, candidates, "the field `@%s` is not declared; did you mean `%s`, which is?") {
			continue
		}
		if isOnly {
			suggest(use, common, "the field `@%s` is used only here; did you mean `%s`?")
		}
	}
	return problems
}

// isTypoFor reports whether word looks like a mistyping of other. Related fields
// often differ in their first letter (sport, dport) or in a label at the end (x1,
// x2; ipA, ipB; ip_a, ip_b; sw, sw′). Such differences do not count as typos.
func isTypoFor(word, other string) bool {
	a, b := []rune(strings.ToLower(word)), []rune(strings.ToLower(other))
	switch {
	case slices.Equal(a, b):
		return true
	case withoutLabel(word) == withoutLabel(other):
		return false
	case a[0] != b[0]:
		return len(a) > 1 && len(b) > 1 && a[0] == b[1] && a[1] == b[0] && slices.Equal(a[2:], b[2:])
	}
	_, near := syntax.Suggest(word, []string{other})
	if !near && len(a) > 1 {
		_, near = syntax.Suggest(other, []string{word})
	}
	return near
}

func withoutLabel(name string) string {
	letters := []rune(name)
	if last := len(letters) - 1; last > 0 && (letters[last-1] == '_' || unicode.IsUpper(letters[last]) && !unicode.IsUpper(letters[last-1])) {
		letters = letters[:last]
	}
	return string(slices.DeleteFunc(letters, func(r rune) bool { return !unicode.In(r, unicode.Ll, unicode.Lu, unicode.Lo) }))
}
