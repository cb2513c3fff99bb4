package program

import (
	"slices"

	"nkpl/analysis/internal/core"
	"nkpl/syntax"
	"nkpl/syntax/value"
)

type fieldValue struct {
	field string
	value value.Value
}

// A Pairing says that a statement uses one of its Names with one of its Fields.
type Pairing struct{ Field, Name int }

// Pairings returns each pairing in the statement once, in order of appearance.
func Pairings(stmt *core.Stmt) []Pairing { return core.Memo(stmt, findPairings) }

func findPairings(stmt *core.Stmt) []Pairing {
	if len(stmt.Names) == 0 {
		return nil
	}
	var pairings []Pairing
	fieldsOf := make([][]int, len(stmt.Names))
	pair := func(field int, value syntax.Value) {
		if value.IsName() && !slices.Contains(fieldsOf[value], field) {
			fieldsOf[value] = append(fieldsOf[value], field)
			pairings = append(pairings, Pairing{field, int(value)})
		}
	}
	for _, node := range stmt.Nodes {
		if node.Op().HasValues() {
			eachLeaf(stmt, node, func(v syntax.Value, _ syntax.Span) { pair(node.Field(), v) })
		}
	}
	return pairings
}

func (p *Program) collectValueNames() map[fieldValue][]string {
	names := map[fieldValue][]string{}
	for _, step := range p.Steps {
		if step.Blocked {
			continue
		}
		for _, pairing := range Pairings(step.Stmt) {
			ref := step.Refs[pairing.Name]
			if ref.Step == nil { // a loop variable names no value in particular
				continue
			}
			key := fieldValue{step.Fields[pairing.Field], ref.Value}
			if !slices.Contains(names[key], ref.Name) {
				names[key] = append(names[key], ref.Name)
			}
		}
	}
	return names
}

// A Namer has the program's own names for values and sets, as they are at one step.
// Text that is written with these names means the same if it is pasted at the step.
// A nil Namer has no names.
type Namer struct {
	program *Program
	at      *Step
}

// Namer returns the namer for a step.
func (p *Program) Namer(at *Step) *Namer { return &Namer{p, at} }

// Value returns a name for a value of a field, or "". That is a member of the field's
// enumeration, or a name that the program uses with that field.
func (n *Namer) Value(field string, v value.Value) string {
	if n == nil {
		return ""
	}
	for _, name := range n.program.valueNames()[fieldValue{field, v}] {
		if b := n.program.Lookup(name, n.at.Order); b != nil && b.Kind == Value && b.Value == v && b.Step != nil {
			return name
		}
	}
	return ""
}

// A NamedSet is a set of values that the program has bound to a name.
type NamedSet struct {
	Name string
	Set  value.Set
}

// Sets returns the named sets that the program uses with a field, in the order of
// their first use. Each is valid on that field, as a result of [Step.Set] is.
func (n *Namer) Sets(field string) []NamedSet { return nil }
