package ide

import (
	"slices"
	"sort"

	"nkpl/analysis/internal/core"
	"nkpl/analysis/internal/program"
	"nkpl/syntax"
)

// A place is one part of a statement: the header of one of its loops, or its body.
// Within a place, all uses of a name refer to the same binding, and at most one name
// is bound. Unlike an offset, a place stays the same after a rename.
type place struct {
	path string
	stmt int
	part int // the index of a loop, or the number of loops for the body
}

// nowhere is where an undefined name is bound.
var nowhere place

func placeOf(site program.Site, part int) place { return place{site.Source().Path, site.Index, part} }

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

// mentions says where a statement uses a name.
type mentions struct {
	index int // in the statement's Names, or -1
	parts []int
}

func findMentions(site program.Site, name string) mentions {
	file := site.Source().File
	m := mentions{index: slices.IndexFunc(site.Names, func(use syntax.NameUse) bool { return use.Text == name })}
	switch {
	case m.index >= 0 && len(site.Loops) == 0:
		m.parts = []int{0}
	case m.index >= 0, site.Broken && mayHold(site.Span().In(file.Text), name):
		scanWords(file, site.Span(), func(w word) bool {
			if w.isUse() && w.name(file.Text) == name {
				m.parts = append(m.parts, partAt(site.Parsed(), w.Start))
			}
			return len(m.parts) == 0 || m.parts[len(m.parts)-1] < len(site.Loops)
		})
		m.parts = slices.Compact(m.parts)
	}
	return m
}

// eachUse calls visit for each run of each place that uses a name, with the place
// where the name is bound in that run.
func eachUse(p *program.Program, name string, visit func(use, bound place)) {
	var last *core.Stmt // a loop's steps are adjacent
	var m mentions
	eachStep(p, func(step *program.Step) {
		if step.Stmt != last {
			last, m = step.Stmt, findMentions(step.Site, name)
		}
		for _, part := range m.parts {
			visit(placeOf(step.Site, part), resolve(p, step, part, name, m.index))
		}
	})
}

// resolve returns the place that binds a name, for a use in one part of a step.
func resolve(p *program.Program, step *program.Step, part int, name string, index int) place {
	if step.Loop != nil && part < len(step.Loops) {
		variable := step.Loop
		for range len(step.Loops) - 1 - part {
			variable = variable.Outer
		}
		return boundAt(variable.InBounds(name))
	}
	if step.Loop == nil { // If there are loops around the statement, they never ran.
		if loop := loopOf(step.Loops[:part], name); loop >= 0 {
			return placeOf(step.Site, loop)
		}
	}
	if step.Broken {
		return boundAt(p.Lookup(name, step.Order))
	}
	return boundAt(step.Refs[index])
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
