// Package ide answers an editor's questions about NKPL text: navigation, rename,
// completion, highlighting and outlines. It works in byte offsets, knows no
// protocol, and reads nothing from the disk itself.
//
// Questions about the shape of a text are methods of [ParsedFile]. Questions about
// what its names mean are methods of [Document], which package workspace provides.
// Names are resolved by the same code that verifies checks, so the answers follow
// shadowing, loops and imports exactly as verdicts do.
//
// A routing table can have millions of tokens on one line, so every list that is
// returned has a limit.
package ide

import (
	"context"
	"io/fs"
	"unicode/utf8"

	"nkpl/analysis/internal/core"
	"nkpl/analysis/internal/program"
	"nkpl/analysis/message"
	"nkpl/analysis/source"
	"nkpl/syntax"
	"nkpl/syntax/treesitter"
)

// The longest lists that are returned.
const (
	maxReferences       = 10_000
	maxDocumentSymbols  = 50_000
	maxWorkspaceSymbols = 500
	maxCompletions      = 1_000
	maxTokens           = 200_000
	maxFolds            = 5_000
	maxSelections       = 100
)

// maxLineBytes bounds a list of references or highlights by the sum of the lengths
// of their lines, because editors copy the whole line for each entry.
const maxLineBytes = 256 << 20

// A ParsedFile is a file with its syntax trees.
type ParsedFile struct {
	*source.Source
	// Tree is the tree-sitter tree, which keeps the shape of half-typed text. If it
	// is nil, the scanner and parser of package syntax are used instead.
	Tree *treesitter.Tree
}

// A Document is a file as part of a program.
type Document struct {
	ParsedFile
	program *program.Program
	project Project
}

// NewDocument returns a file as part of p, which is the file's own program or
// that of an importer.
func NewDocument(file ParsedFile, p *program.Program, project Project) Document {
	return Document{file, p, project}
}

// A Project gives a [Document] the files around it.
type Project interface {
	// Importers returns the paths of the files that import path, directly or not.
	Importers(path string) []string
	// Program returns the program whose root is the file at path.
	Program(ctx context.Context, path string) (*program.Program, error)
	// ReadDir lists a folder, or returns nothing if it cannot.
	ReadDir(dir string) []fs.DirEntry
}

// A Location is a piece of a file.
type Location struct {
	Source *source.Source
	Span   syntax.Span
}

func (d ParsedFile) text() string { return d.File.Text }

// around returns the part of the document within radius bytes of an offset.
func (d ParsedFile) around(offset, radius uint32) syntax.Span {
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

// firstSteps returns the first step of each of the document's statements. An entry
// is nil if a limit stopped the program before that statement.
func (d Document) firstSteps() []*program.Step {
	steps := make([]*program.Step, len(d.File.Stmts))
	eachStep(d.program, func(step *program.Step) {
		if step.Source().Path == d.Path && steps[step.Index] == nil {
			steps[step.Index] = step
		}
	})
	return steps
}

// A Class says what a word, a symbol or a completion is, so that an editor can
// choose its colour or icon.
type Class uint8

// The classes of words, symbols and completions.
const (
	Policy Class = iota
	Value
	LoopVariable
	Field
	Type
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

// classOf returns the class of a binding. For one with errors, it guesses from the
// right side, and follows aliases such as `a = b`.
func classOf(binding *program.Binding) Class {
	const maxAliases = 16
	if binding.Step == nil {
		return LoopVariable
	}
	for range maxAliases {
		step := binding.Step
		if binding.HoldsValues() || step == nil || step.Kind == syntax.Declare || hasValuesAlone(step.Parsed().Stmt) {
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

// hasValuesAlone reports whether a binding or a `print` has values that cannot be read
// as a policy.
func hasValuesAlone(stmt *syntax.Stmt) bool {
	return len(stmt.Nodes) > 0 && stmt.Nodes[stmt.Left].Op() == syntax.Number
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
		line, end = line+message.Printable(token.In(text)), token.End
		if utf8.RuneCountInString(line) > maxRunes {
			return string([]rune(line)[:maxRunes-1]) + "…"
		}
	}
	return line
}

// boundText returns an excerpt of the right side of a binding or a declaration.
func boundText(text string, stmt syntax.Placed) string {
	switch {
	case stmt.Broken:
		return ""
	case stmt.Kind == syntax.Declare:
		return excerpt(text, stmt.Declaration.TypeSpan.Shift(stmt.Offset))
	}
	return excerpt(text, stmt.Nodes[stmt.Left].Shift(stmt.Offset))
}
