package program

import (
	"cmp"
	"slices"

	"nkpl/analysis/internal/core"
	"nkpl/syntax"
	"nkpl/syntax/value"
)

// A valueSummary has what a statement's values need to be checked at each run. Its size
// does not depend on how many literals the statement has, or how often it repeats a name.
type valueSummary struct {
	stmt *core.Stmt
	uses []*valueUse
	// suspects has the first literal prefixes and masks that get a warning.
	suspects []term
	// computations counts the operators that have a name under them.
	computations int
	// rewrite is the span of the first `rewrite(…)`, or is empty.
	rewrite syntax.Span
}

// A valueUse has all the values that meet one field in one way.
type valueUse struct {
	// field indexes the statement's Fields. It is noField in `name = …` and `print …`.
	field     int
	isRewrite bool
	// literal is for the elements without names, and named has the others.
	literal traits
	named   []term
	// firstLiterals has the first element without names of each kind.
	firstLiterals [value.Interface + 1]term
}

const noField = -1

func fieldIndex(node core.Node) int {
	if node.Op().HasValues() {
		return node.Field()
	}
	return noField
}

func (b *builder) summaryOf(stmt *core.Stmt) *valueSummary {
	if b.summary == nil || b.summary.stmt != stmt {
		b.summary = core.Memo(stmt, summarize)
	}
	return b.summary
}

func summarize(stmt *core.Stmt) *valueSummary {
	s := &valueSummary{stmt: stmt}
	e := evaluator{Stmt: stmt}
	// places has, for each field and way, one more than the index of its use.
	places := make([][2]int, len(stmt.Fields)+1)
	usesOfName := make([][]int, len(stmt.Names))
	for _, node := range stmt.Nodes {
		if !holdsValues(node) {
			continue
		}
		place := &places[fieldIndex(node)+1][0]
		if node.IsRewrite() {
			place, s.rewrite = &places[node.Field()+1][1], cmp.Or(s.rewrite, node.Span)
		}
		if *place == 0 {
			s.uses = append(s.uses, &valueUse{field: fieldIndex(node), isRewrite: node.IsRewrite()})
			*place = len(s.uses)
		}
		use := s.uses[*place-1]
		for element := range termIn(stmt, node).elements(stmt) {
			switch {
			case element.Op == syntax.ValueName:
				if !slices.Contains(usesOfName[element.Index], *place) {
					usesOfName[element.Index], use.named = append(usesOfName[element.Index], *place), append(use.named, element)
				}
			case element.hasNames(stmt):
				use.named, s.computations = append(use.named, element), s.computations+int(element.Size)/2
			default:
				found, _ := e.traits(element)
				if use.addLiteral(element, found); e.suspicion(element) != innocent {
					s.suspects = append(s.suspects, element)
				}
			}
		}
	}
	slices.SortFunc(s.suspects, func(a, b term) int { return cmp.Compare(a.Start, b.Start) })
	s.suspects = slices.Clone(s.suspects[:min(len(s.suspects), MaxValueProblems)])
	return s
}

func (u *valueUse) addLiteral(element term, found traits) {
	if u.literal.add(found); found.kinds == unknownKind {
		return
	}
	if first := &u.firstLiterals[found.kinds.first()]; first.Size == 0 || element.Start < first.Start {
		*first = element
	}
}

func (t term) hasNames(stmt *core.Stmt) bool {
	if t.Size == 1 {
		return t.Op == syntax.ValueName
	}
	return slices.ContainsFunc(stmt.ValueSubtree(t.root), func(node syntax.ValueNode) bool { return node.Op == syntax.ValueName })
}

// traitsOfUse returns the traits of all the values of a use.
func (e evaluator) traitsOfUse(use *valueUse) traits {
	all := use.literal
	for _, element := range use.named {
		found, _ := e.traits(element)
		all.add(found)
	}
	return all
}
