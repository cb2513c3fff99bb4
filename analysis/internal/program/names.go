package program

import (
	"slices"

	"nkpl/analysis/internal/core"
	"nkpl/syntax"
	"nkpl/syntax/value"
)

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
			eachLeaf(stmt, node.Value(), node.Span, func(v syntax.Value, _ syntax.Span) { pair(node.Field(), v) })
		}
	}
	return pairings
}

type fieldValue struct {
	field string
	value value.Value
}

type fieldSet struct {
	field, name string
	key         Key
}

// fieldNames has the names that the program uses with each field, in order of first use.
type fieldNames struct {
	values map[fieldValue][]string
	sets   map[string][]string
	// used has each set that a name stood for when it met a field, and the name with no key.
	used map[fieldSet]bool
}

// collectNames finds the names that meet each field, directly or as part of a named set.
func (p *Program) collectNames() fieldNames {
	names := fieldNames{map[fieldValue][]string{}, map[string][]string{}, map[fieldSet]bool{}}
	var pending []*Binding
	for _, step := range p.Steps {
		if step.Blocked {
			continue
		}
		for _, pairing := range Pairings(step.Stmt) {
			field, enum := step.Fields[pairing.Field], step.enumerationAt(pairing.Field)
			for pending = append(pending, step.Refs[pairing.Name]); len(pending) > 0; {
				ref := pending[len(pending)-1]
				pending = pending[:len(pending)-1]
				if ref == nil || ref.Step == nil { // a loop variable names no value in particular
					continue
				}
				if ref = ref.in(enum); ref.Kind == Value {
					if key := (fieldValue{field, ref.Value}); !slices.Contains(names.values[key], ref.Name) {
						names.values[key] = append(names.values[key], ref.Name)
					}
				} else if names.addSet(field, ref) {
					for _, inner := range slices.Backward(ref.Step.Refs) {
						pending = append(pending, inner)
					}
				}
			}
		}
	}
	return names
}

// addSet reports whether the use of a set is new.
func (n fieldNames) addSet(field string, b *Binding) bool {
	name, use := fieldSet{field: field, name: b.Name}, fieldSet{field, b.Name, b.set.key}
	if !n.used[name] {
		n.sets[field] = append(n.sets[field], b.Name)
	}
	isNew := !n.used[use]
	n.used[name], n.used[use] = true, true
	return isNew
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
	hasValue := func(name string) bool {
		b := n.lookup(name, field)
		return b != nil && b.Kind == Value && b.Value == v && b.Step != nil
	}
	if f := n.program.fields[field]; f.enumeration() != nil && f.Type.Contains(v) && hasValue(f.enum.names[v.Int()]) {
		return f.enum.names[v.Int()]
	}
	for _, name := range n.program.names().values[fieldValue{field, v}] {
		if hasValue(name) {
			return name
		}
	}
	return ""
}

// lookup returns what a name means on a field at the step, or nil.
func (n *Namer) lookup(name, field string) *Binding {
	b := n.program.Lookup(name, n.at.Order)
	if b != nil && b.members != nil {
		return n.program.BindingOn(b, field)
	}
	return b
}

// A NamedSet is a set of values that the program has bound to a name.
type NamedSet struct {
	Name string
	Set  value.Set
}

// Sets returns the named sets that the program uses with a field, in the order of
// their first use. Each is valid on that field, as a result of [Step.Set] is.
func (n *Namer) Sets(field string) []NamedSet {
	if n == nil {
		return nil
	}
	var sets []NamedSet
	names := n.program.names()
	for _, name := range names.sets[field] {
		if b := n.lookup(name, field); b != nil && b.Kind == Set && names.used[fieldSet{field, name, b.set.key}] {
			sets = append(sets, NamedSet{name, b.Set()})
		}
	}
	return sets
}
