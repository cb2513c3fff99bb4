// Package ide answers an editor's questions about NKPL text: navigation, rename,
// completion, highlighting and outlines. It works in byte offsets, knows no
// protocol, and is handed every file and folder that it reads.
//
// What a name means comes from the steps of a [program.Program], so it is as
// true to shadowing, loops and imports as a verdict is. The shape of half-typed
// text comes from the document's tree-sitter tree. A document without one, and
// any other file, is read with the scanner and parser of package syntax.
//
// Routing tables have millions of tokens on one line, so every list has a limit.
package ide

import (
	"strings"
	"unicode/utf8"

	"nkpl/analysis/internal/core"
	"nkpl/analysis/program"
	"nkpl/analysis/source"
	"nkpl/syntax"
	"nkpl/syntax/treesitter"
)

// The longest lists that are returned.
const (
	MaxReferences       = 10_000
	MaxDocumentSymbols  = 50_000
	MaxWorkspaceSymbols = 500
	MaxCompletions      = 1_000
	MaxTokens           = 200_000
	MaxFolds            = 5_000
	MaxSelections       = 100
)

// MaxLineBytes bounds the lengths of the lines that references or highlights are
// on, added up. Editors copy the whole line for each.
const MaxLineBytes = 256 << 20

// A Document is the file that a question is about.
type Document struct {
	*source.Source
	// Program is the one that the file is read in: its own, or an importer's.
	// Folds and Selections do without.
	Program *program.Program
	// Tree may be nil.
	Tree *treesitter.Tree
}

// A Location is a piece of a file.
type Location struct {
	Source *source.Source
	Span   syntax.Span
}

// Importers returns programs that between them run the file at path, and every
// file in the workspace that imports it, directly or not.
type Importers func(path string) ([]*program.Program, error)

func (d Document) text() string { return d.File.Text }

// around returns the part of the document within radius bytes of an offset.
func (d Document) around(offset, radius uint32) syntax.Span {
	return syntax.Span{Start: offset - min(offset, radius), End: min(offset+radius, uint32(len(d.text())))}
}

func lineLength(src *source.Source, offset uint32) int {
	line := src.Mapper.Line(uint32(src.Line(offset) - 1))
	return int(line.End - line.Start)
}

// eachStep visits the steps of a program, and then those that never ran.
func eachStep(p *program.Program, visit func(*program.Step)) {
	for _, steps := range [][]*program.Step{p.Steps, p.NeverRun} {
		for _, step := range steps {
			visit(step)
		}
	}
}

// firstSteps returns the first step of each of the document's statements. One
// is nil if the program stopped at a limit before it.
func (d Document) firstSteps() []*program.Step {
	steps := make([]*program.Step, len(d.File.Stmts))
	eachStep(d.Program, func(step *program.Step) {
		if step.Source().Path == d.Path && steps[step.Index] == nil {
			steps[step.Index] = step
		}
	})
	return steps
}

// A Class is what a word is to the reader.
type Class uint8

// The classes of words, symbols and completions.
const (
	Policy Class = iota
	Value
	LoopVariable
	Field
	Keyword
	Operator
	Constant
	Number
	Path
	Comment
	Check
	Loop
	Folder
	Snippet
)

// classOf tells what a binding is, or would be without the errors that spoil it.
func classOf(binding *program.Binding) Class {
	const maxAliases = 16
	if binding.Step == nil {
		return LoopVariable
	}
	for range maxAliases {
		step := binding.Step
		if binding.Kind == program.Value || step == nil || bindsNumber(step.Parsed().Stmt) {
			return Value
		}
		if binding.Kind == program.Policy || step.Broken {
			break
		}
		root := step.Nodes[step.Ungroup(step.Left)]
		if root.Op() != core.Name || step.Refs[root.Value()] == nil {
			break
		}
		binding = step.Refs[root.Value()]
	}
	return Policy
}

func bindsNumber(stmt *syntax.Stmt) bool {
	return !stmt.Broken && stmt.Nodes[stmt.Left].Op() == syntax.Number
}

// excerpt returns the start of a span as one short line without comments.
func excerpt(text string, span syntax.Span) string {
	const maxRunes = 60
	line, end := "", span.Start
	for token := range syntax.Tokens(text[:span.End], span.Start) {
		if token.Kind == syntax.TokComment {
			continue
		}
		if token.Start > end && line != "" {
			line += " "
		}
		line, end = line+strings.ToValidUTF8(token.In(text), "\uFFFD"), token.End
		if utf8.RuneCountInString(line) > maxRunes {
			return string([]rune(line)[:maxRunes-1]) + "…"
		}
	}
	return line
}

// boundText returns an excerpt of the right side of a Bind statement.
func boundText(text string, stmt syntax.Placed) string {
	if stmt.Broken {
		return ""
	}
	return excerpt(text, stmt.Nodes[stmt.Left].Shift(stmt.Offset))
}
