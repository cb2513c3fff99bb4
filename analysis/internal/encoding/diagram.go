package encoding

import (
	"slices"

	"nkpl/engine"
	"nkpl/syntax/value"
)

// A Diagram is a set, or a policy without δ, that has been copied out of its store.
type Diagram struct {
	// root is compact: a case of a policy may have [engine.Case.Own].
	root   *engine.Diagram
	Fields Layout
}

// Detach copies a term out of the store, whose fields are those of a layout. The term
// must be a diagram.
func (s *Store) Detach(t engine.Term, fields Layout) Diagram {
	return Diagram{s.CompactDiagram(t), fields}
}

// IsEmpty reports whether a set has no packet.
func (d Diagram) IsEmpty() bool { return d.root == engine.DropDiagram }

// Contains reports whether a set has the packet whose values valueOf gives.
func (d Diagram) Contains(valueOf func(field string) value.Value) bool {
	n := d.root
	for n.Rest != nil {
		f := d.Fields[d.Fields.indexAt(n.Field)]
		digit := f.appendDigits(nil, valueOf(f.Name))[n.Field-f.first]
		switch i := slices.IndexFunc(n.Cases, func(c engine.Case) bool { return c.Value == digit }); {
		case i < 0:
			n = n.Rest
		case len(n.Cases[i].Outputs) == 0:
			return false
		default:
			n = n.Cases[i].Outputs[0].Next
		}
	}
	return n == engine.SkipDiagram
}

// Tested returns the names of the fields that a set depends on, and its size in edges.
func (d Diagram) Tested() (names map[string]bool, size int) {
	names = map[string]bool{}
	seen := map[*engine.Diagram]bool{}
	var visit func(*engine.Diagram)
	visit = func(n *engine.Diagram) {
		if n.Rest == nil || seen[n] {
			return
		}
		seen[n], names[d.Fields[d.Fields.indexAt(n.Field)].Name] = true, true
		size += len(n.Cases)
		for _, c := range n.Cases {
			for _, output := range c.Outputs {
				visit(output.Next)
			}
		}
		visit(n.Rest)
	}
	visit(d.root)
	return names, size
}

// Reorder returns a set with its fields in another order. fields has all that the set
// depends on, as its layout has them.
func (s *Store) Reorder(set Diagram, fields []Field) Diagram {
	var layout Layout
	byName := map[string]Field{}
	for i, f := range fields {
		layout = layout.With(f.Name, f.Type, !f.IsPlain())
		byName[f.Name] = layout[i]
	}
	// The engine's fields are only numbers, so the new set can live in the same store.
	r := reorderer{
		s.Store, set.Fields.Renumber(func(name string) Field { return byName[name] }),
		map[*engine.Diagram]engine.Set{engine.DropDiagram: engine.None, engine.SkipDiagram: engine.All},
	}
	return Diagram{s.Diagram(r.set(set.root).Term()), layout}
}

type reorderer struct {
	*engine.Store
	renumber func(engine.Field) engine.Field
	done     map[*engine.Diagram]engine.Set
}

func (r reorderer) set(n *engine.Diagram) engine.Set {
	if set, ok := r.done[n]; ok {
		return set
	}
	var listed, branches []engine.Term
	for _, c := range n.Cases {
		test := r.Test(r.renumber(n.Field), c.Value)
		listed = append(listed, test.Term())
		for _, output := range c.Outputs {
			branches = append(branches, r.And(test, r.set(output.Next)).Term())
		}
	}
	taken, _ := r.Union(branches...).Set()
	others, _ := r.Union(listed...).Set()
	r.done[n] = r.Or(taken, r.Minus(r.set(n.Rest), others))
	return r.done[n]
}
