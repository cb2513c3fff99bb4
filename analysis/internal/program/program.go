// Package program runs a file's statements without the engine: it follows imports,
// unrolls loops and resolves every name. The result is a list of problems, and a
// list of steps. Each step is one run of a core statement, and has a key that stands
// for its meaning.
//
// An undeclared field takes its type from values that may come later in the program.
// So values are checked against types, and keys are made, in passes after the run.
//
// The time that this takes depends on the number of statements, and not on their
// size. So the server does it afresh after every edit, and nothing in it can go
// stale.
package program

import (
	"sort"

	"nkpl/analysis/internal/core"
	"nkpl/analysis/internal/lower"
	"nkpl/analysis/source"
	"nkpl/syntax"
)

// A Program is a root file and everything that it imports. It is immutable.
type Program struct {
	Root *Frame
	// Frames has the root and then each import that was carried out.
	Frames []*Frame
	// Steps has every run of a statement, in order. A loop has one for each iteration.
	// The step of an import comes before those of its file.
	Steps []*Step
	// NeverRun has the statements inside loops that ran no iteration. They have no
	// effect, but an editor can still navigate them. They are all Blocked.
	NeverRun []*Step
	// EmptyLoops has, for each step of NeverRun, the loop that kept it from running.
	EmptyLoops []EmptyLoop
	// Problems are in program order, and none is there twice.
	Problems []Problem

	bindings map[string][]*Binding
	fields   map[string]*field
	members  map[*Step][]*Binding
	names    func() fieldNames
}

// A Frame is one run of one file.
type Frame struct {
	Source *source.Source
	// Importer is the import that runs the file. It is nil for the root.
	Importer *Step

	program *Program
}

// A Site is a statement in a frame.
type Site struct {
	Frame *Frame
	// Index is the statement's place in its file's Stmts.
	Index int
	*core.Stmt
	// Offset is where the statement starts in its file.
	Offset uint32
}

// Site returns the site of the statement with an index in the frame's file.
func (f *Frame) Site(index int) Site {
	parsed := f.Source.File.Stmts[index]
	return Site{f, index, lower.Stmt(parsed.Stmt), parsed.Offset}
}

// Parsed returns the statement as the parser read it, for features that edit text.
func (s Site) Parsed() syntax.Placed { return s.Frame.Source.File.Stmts[s.Index] }

// Span returns the statement's place in its file.
func (s Site) Span() syntax.Span { return syntax.Span{End: s.Len}.Shift(s.Offset) }

// Source returns the statement's file.
func (s Site) Source() *source.Source { return s.Frame.Source }

// Text returns the source text of a span that counts from the statement's start.
func (s Site) Text(span syntax.Span) string {
	return s.Frame.Source.File.Text[s.Offset+span.Start : s.Offset+span.End]
}

func (s Site) text() string { return s.Text(syntax.Span{End: s.Len}) }

// A Step is one run of one statement.
type Step struct {
	Site
	// Order is the step's index in [Program.Steps].
	Order int
	// Loop is the variable of the innermost loop around the statement, or nil.
	Loop *Binding
	// Refs has the binding of each of the statement's Names. An entry is nil if
	// the name is undefined or stands only in a loop's bounds.
	Refs []*Binding
	// Binds is what a Bind statement binds.
	Binds *Binding
	// Imports is the frame that an import ran, or nil if it could not.
	Imports *Frame
	// Blocked means that the step has an error or depends on one. It then has no
	// Key, and must not be compiled.
	Blocked bool
	// namesOnlyValues means that none of the Refs is a policy. Reach can then skip
	// them, and a routing table has many.
	namesOnlyValues bool
	// These say whether any of the Refs is a set, has members in it, or is a value
	// other than an integer.
	namesSets, namesMembers, namesAddresses bool
	// isUncertain means that an error elsewhere may change what the step says, or how
	// often it runs. Its values then give no field a type, and get no errors.
	isUncertain bool
	Key         Key
}

// An Interval is the integers from Low to High. It is empty if Low is the greater.
type Interval struct{ Low, High int64 }

// Definition returns the step that a node of an unblocked step stands for, if it
// is a Name, and else nil.
func (s *Step) Definition(node core.Node) *Step {
	if node.Op() != core.Name {
		return nil
	}
	return s.Refs[node.Value()].Step
}

// LoopVariables returns the variables of all loops around the step, those
// around the imports that lead to it included, outermost first.
func (s *Step) LoopVariables() []*Binding {
	var variables []*Binding
	if importer := s.Frame.Importer; importer != nil {
		variables = importer.LoopVariables()
	}
	start := len(variables)
	for loop := s.Loop; loop != nil; loop = loop.Outer {
		variables = append(variables, nil)
		copy(variables[start+1:], variables[start:])
		variables[start] = loop
	}
	return variables
}

// Reach calls visit for the step, and then once for each policy definition that it
// uses, directly or not. If visit returns false for a step, the definitions that it
// uses are not followed.
func (s *Step) Reach(visit func(*Step) bool) {
	seen := map[*Step]bool{}
	for stack := []*Step{s}; len(stack) > 0; {
		step := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		if !visit(step) || step.namesOnlyValues {
			continue
		}
		for _, ref := range step.Refs {
			if ref != nil && ref.Kind == Policy && !seen[ref.Step] {
				seen[ref.Step] = true
				stack = append(stack, ref.Step)
			}
		}
	}
}

// MentionedFields returns the fields in the step and in the definitions that it
// uses, sorted by name.
func (s *Step) MentionedFields() []string {
	var fields []string
	seen := map[string]bool{}
	s.Reach(func(step *Step) bool {
		for _, field := range step.Fields {
			if !seen[field] {
				seen[field] = true
				fields = append(fields, field)
			}
		}
		return true
	})
	sort.Strings(fields)
	return fields
}
