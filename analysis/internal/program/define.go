package program

import (
	"slices"

	"nkpl/analysis/internal/core"
	"nkpl/syntax"
)

// isValue reports whether a step whose names are resolved is `name = v` or `print v`,
// where v is a value or a set.
func (s *Step) isValue() bool {
	if s.Kind != syntax.Bind && s.Kind != syntax.Print {
		return false
	}
	root := s.Nodes[s.Ungroup(s.Left)]
	return root.Op() == core.Number || root.Op() == core.Name && s.Refs[root.Value()].HoldsValues()
}

// evaluateStep works out a step for which isValue holds, and reports whether it has no
// error. It gives the meaning to binding, which is nil in a print statement.
func (b *builder) evaluateStep(step *Step, binding *Binding) bool {
	if !step.isUncertain && len(step.ValueNodes) > 0 {
		b.warnOfSuspects(step)
	}
	var enums []*enumeration
	if binding == nil {
		binding = new(Binding)
	} else if step.namesMembers {
		binding.members, enums = new(membership), commonEnumerations(step.Refs)
		b.references += len(enums) * len(step.Refs)
		for _, ref := range step.Refs {
			if ref != nil && ref.members != nil {
				binding.members.isAmbiguous = binding.members.isAmbiguous || ref.members.isAmbiguous
				binding.members.inDoubt = binding.members.inDoubt || ref.members.inDoubt
			}
		}
	}
	for _, enum := range enums {
		meaning := binding
		if binding.IsAmbiguous() {
			if meaning = newBinding(step); !b.read(step, enum, meaning) {
				return false
			}
			binding.Kind, binding.Value, binding.set = meaning.Kind, meaning.Value, meaning.set
		}
		binding.members.readings = append(binding.members.readings, reading{enum, meaning})
	}
	return binding.Kind != Invalid || b.read(step, nil, binding)
}

// read gives a binding the value or the set of a step, as read in an enumeration or in none.
func (b *builder) read(step *Step, enum *enumeration, binding *Binding) bool {
	e := evaluator{step.Stmt, step.Refs, enum}
	node := step.Nodes[step.Ungroup(step.Left)]
	whole := termIn(step.Stmt, node).ungroup(step.Stmt)
	if !whole.isSet() {
		if item, set, fault := e.element(whole); set != nil {
			binding.Kind, binding.set = Set, set
		} else if fault == nil {
			binding.Kind, binding.Value = Value, item.First
		}
	} else if found := e.traitsOfUse(b.summaryOf(step.Stmt).uses[0]); !found.isFaulty {
		found.size++
		binding.Kind, binding.set = Set, &namedSet{evaluator: e, term: whole, traits: found, key: b.hasher.setKey(step, enum)}
	}
	if binding.Kind == Invalid && b.mayDiagnose(step) {
		b.diagnoseNode(step, node, e, nil)
	}
	return binding.Kind != Invalid
}

// commonEnumerations returns the enumerations that have all members in some bindings.
func commonEnumerations(refs []*Binding) []*enumeration {
	var enums []*enumeration
	isFirst := true
	for _, ref := range refs {
		if ref == nil || ref.members == nil {
			continue
		}
		if isFirst {
			for _, reading := range ref.members.readings {
				enums = append(enums, reading.in)
			}
		}
		enums, isFirst = slices.DeleteFunc(enums, func(enum *enumeration) bool { return ref.in(enum) == nil }), false
	}
	return enums
}
