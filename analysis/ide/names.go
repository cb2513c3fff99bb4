package ide

import (
	"slices"
	"sort"
	"strings"

	"nkpl/analysis/internal/core"
	"nkpl/analysis/internal/program"
	"nkpl/syntax"
	"nkpl/syntax/value"
)

// A place is one part of a statement: the header of one of its loops, or its body.
// Values that meet a field have a place for that field. Within a place, all uses of a
// name refer to the same binding, and a name is bound at most once. Unlike an offset,
// a place stays the same after a name is changed.
type place struct {
	path  string
	stmt  int
	part  int // the index of a loop, or the number of loops for the body
	field string
}

// nowhere is where an undefined name is bound.
var nowhere place

func placeOf(site program.Site, part int) place {
	return place{path: site.Source().Path, stmt: site.Index, part: part}
}

// partAt returns the part of a statement that holds an offset in its file.
func partAt(stmt syntax.Placed, offset uint32) int {
	offset -= stmt.Offset
	if offset >= stmt.Body {
		return len(stmt.Loops)
	}
	return max(0, sort.Search(len(stmt.Loops), func(i int) bool { return stmt.Loops[i].VarSpan.Start > offset })-1)
}

// binderSpan returns the span of the name that a part of a statement binds.
func binderSpan(stmt syntax.Placed, part int) syntax.Span {
	if part < len(stmt.Loops) {
		return stmt.Loops[part].VarSpan.Shift(stmt.Offset)
	}
	return stmt.NameSpan.Shift(stmt.Offset)
}

func boundAt(binding *program.Binding) place {
	if binding == nil {
		return nowhere
	}
	return placeOf(binding.Site, partAt(binding.Site.Parsed(), binding.Site.Offset+binding.NameSpan.Start))
}

// uses says where a statement uses a name.
type uses struct {
	index  int // in the statement's Names, or -1
	places []place
}

func findUses(site program.Site, name string) uses {
	file := site.Source().File
	found := uses{index: slices.IndexFunc(site.Names, func(use syntax.NameUse) bool { return use.Text == name })}
	add := func(part int, field string) {
		if at := (place{site.Source().Path, site.Index, part, field}); !slices.Contains(found.places, at) {
			found.places = append(found.places, at)
		}
	}
	switch {
	case found.index >= 0 && len(site.Loops) == 0:
		for _, pairing := range program.Pairings(site.Stmt) {
			if pairing.Name == found.index {
				add(0, site.Fields[pairing.Field])
			}
		}
		if len(found.places) == 0 || site.Names[found.index].AsPolicy.End > 0 {
			add(0, "")
		}
	case found.index >= 0, site.Broken && mayHold(site.Span().In(file.Text), name):
		scanWords(file, site.Span(), func(w word) bool {
			if w.isUse() && w.name(file.Text) == name {
				add(partAt(site.Parsed(), w.Start), fieldName(file.Text, w.field))
			}
			return true
		})
	}
	return found
}

// eachUse calls visit for each run of each place that uses a name, with the name's
// binding in that run, or nil. If the name is in several enumerations, and no field
// says which is meant, it calls visit for each of them.
func eachUse(p *program.Program, name string, visit func(use place, binding *program.Binding)) {
	var last *core.Stmt // a loop's steps are adjacent
	var found uses
	enumerations := enumerationsWith(p, name)
	eachStep(p, func(step *program.Step) {
		if step.Stmt != last {
			last, found = step.Stmt, findUses(step.Site, name)
		}
		for _, use := range found.places {
			binding := resolve(p, step, use.part, name, found.index)
			if binding == nil || !binding.IsMember() {
				visit(use, binding)
			} else if member := memberOn(p, binding, use.field); member != nil {
				visit(use, member)
			} else {
				for _, declared := range enumerations {
					if declared[0].Step.Order <= binding.Step.Order {
						visit(use, declared[0])
					}
				}
			}
		}
	})
}

// resolve returns the binding of a name, or nil, for a use in one part of a step.
func resolve(p *program.Program, step *program.Step, part int, name string, index int) *program.Binding {
	if step.Loop != nil && part < len(step.Loops) {
		variable := step.Loop
		for range len(step.Loops) - 1 - part {
			variable = variable.Outer
		}
		return variable.InBounds(name)
	}
	if step.Loop == nil { // If there are loops around the statement, they never ran.
		if loop := loopOf(step.Loops[:part], name); loop >= 0 {
			return &program.Binding{Name: name, Site: step.Site, NameSpan: step.Loops[loop].VarSpan}
		}
	}
	if step.Broken {
		return p.Lookup(name, step.Order)
	}
	return step.Refs[index]
}

// memberOn returns the member that a field's declaration has for a name, or nil.
func memberOn(p *program.Program, member *program.Binding, field string) *program.Binding {
	if meaning := p.BindingOn(member, field); meaning != nil && p.Type(field).Class == value.Enumeration {
		return p.Declaration(field).Members[meaning.Value.Int()]
	}
	return nil
}

// enumerationsWith returns, for each enumeration that has a name, the bindings of that
// member. Declarations that list the same names are of one enumeration.
func enumerationsWith(p *program.Program, name string) [][]*program.Binding {
	var enumerations [][]*program.Binding
	indexes := map[string]int{}
	for _, step := range p.Steps {
		if step.Kind != syntax.Declare {
			continue
		}
		members := p.Members(step)
		i := slices.IndexFunc(members, func(b *program.Binding) bool { return b.Name == name })
		if i < 0 {
			continue
		}
		var list strings.Builder
		for _, member := range members {
			list.WriteString(member.Name + " ")
		}
		if index, ok := indexes[list.String()]; ok {
			enumerations[index] = append(enumerations[index], members[i])
		} else {
			indexes[list.String()], enumerations = len(enumerations), append(enumerations, []*program.Binding{members[i]})
		}
	}
	return enumerations
}

// loopOf returns the index of the innermost loop whose variable is name, or -1.
func loopOf(loops []syntax.Loop, name string) int {
	for i, loop := range slices.Backward(loops) {
		if loop.Var == name {
			return i
		}
	}
	return -1
}
