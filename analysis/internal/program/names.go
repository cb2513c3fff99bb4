package program

import (
	"slices"

	"nkpl/analysis/internal/core"
	"nkpl/syntax"
)

type fieldValue struct {
	field string
	value int64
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
		if !node.Op().HasValues() {
			continue
		}
		values := stmt.Values(node)
		if pair(node.Field(), values.Low); values.IsRange {
			pair(node.Field(), values.High)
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

// A Namer returns the program's own name for a value of a field, or "".
type Namer func(field string, value int64) string

// Namer returns the namer for a step. It gives a name only if the program uses that
// name with that field, and the name has that value at the step. Text that is
// written with these names thus means the same if it is pasted at the step.
func (p *Program) Namer(at *Step) Namer {
	return func(field string, value int64) string {
		for _, name := range p.valueNames()[fieldValue{field, value}] {
			if b := p.Lookup(name, at.Order); b != nil && b.Kind == Value && b.Value == value && b.Step != nil {
				return name
			}
		}
		return ""
	}
}
