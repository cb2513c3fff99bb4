package analysis

import (
	"slices"

	"nkpl/analysis/internal/program"
	"nkpl/analysis/source"
)

// A Statement is one run of a statement. A statement runs several times if it is
// in a loop, or if its file is imported more than once.
type Statement struct{ step *program.Step }

// Place returns the statement's file and span.
func (s Statement) Place() source.Place {
	return source.Place{Source: s.step.Source(), Span: s.step.Span()}
}

// ImportedFrom returns the import in the root file that leads, directly or not,
// to the statement's file. It returns nil for a statement of the root file.
func (s Statement) ImportedFrom() *source.Place { return importedFrom(s.step.Frame) }

func importedFrom(frame *program.Frame) *source.Place {
	step := frame.Importer
	if step == nil {
		return nil
	}
	for step.Frame.Importer != nil {
		step = step.Frame.Importer
	}
	return new(Statement{step}.Place())
}

// LoopVariables returns the variables of the loops around the statement, outermost
// first. That includes any loops around the imports that lead to it.
func (s Statement) LoopVariables() []Variable {
	var variables []Variable
	for step := s.step; step != nil; step = step.Frame.Importer {
		for loop := step.Loop; loop != nil; loop = loop.Outer {
			variables = append(variables, Variable{loop})
		}
	}
	slices.Reverse(variables)
	return variables
}

// A Variable is a loop's variable during one iteration. Two Variables are equal
// only if they belong to the same iteration.
type Variable struct{ binding *program.Binding }

// Name returns the variable's name.
func (v Variable) Name() string { return v.binding.Name }

// Value returns the variable's value in the iteration.
func (v Variable) Value() Value { return Value{v.binding.Value} }

// ValueText returns the value as people read it. In a loop over the members of an
// enumeration, that is a member's name.
func (v Variable) ValueText() string { return v.binding.LoopValue() }

// String returns the name and the value, as in "i=3".
func (v Variable) String() string { return v.Name() + "=" + v.ValueText() }
