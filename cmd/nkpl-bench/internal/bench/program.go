package bench

import (
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"

	"nkpl/syntax"
)

// A program is the statements of a file, with its imports spliced in.
type program []statement

type statement struct {
	text                  string
	fields, reads, writes []string
}

func readProgram(path string) (program, error) {
	return program(nil).appendFile(path, nil)
}

func (p program) appendFile(path string, importers []os.FileInfo) (program, error) {
	info, err := os.Stat(path)
	if err != nil {
		return nil, err
	}
	if slices.ContainsFunc(importers, func(other os.FileInfo) bool { return os.SameFile(info, other) }) {
		return nil, fmt.Errorf("%s imports itself", path)
	}
	file, err := parseFile(path)
	if err != nil {
		return nil, err
	}
	for _, stmt := range file.Stmts {
		switch {
		case stmt.Broken:
			return nil, fmt.Errorf("%s has a syntax error, which nkpl check shows", path)
		case stmt.Kind == syntax.Import && len(stmt.Loops) > 0:
			return nil, fmt.Errorf("%s has an import in a loop, which cannot be copied", path)
		case stmt.Kind == syntax.Import:
			imported := stmt.Name
			if !filepath.IsAbs(imported) {
				imported = filepath.Join(filepath.Dir(path), imported)
			}
			if p, err = p.appendFile(imported, append(importers, info)); err != nil {
				return nil, err
			}
		default:
			p = append(p, newStatement(file, stmt))
		}
	}
	return p, nil
}

func parseFile(path string) (*syntax.File, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	text, err := syntax.Decode(data)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	file := syntax.Parse(text)
	if file.Refused != nil {
		return nil, fmt.Errorf("%s: %s", path, file.Refused.Message)
	}
	return file, nil
}

func newStatement(file *syntax.File, stmt syntax.Placed) statement {
	s := statement{text: file.Text[stmt.Offset : stmt.Offset+stmt.Len], fields: stmt.Fields}
	for _, name := range stmt.Names {
		s.reads = append(s.reads, name.Text)
	}
	for _, loop := range stmt.Loops {
		s.writes = append(s.writes, loop.Var)
	}
	if stmt.Kind == syntax.Bind {
		s.writes = append(s.writes, stmt.Name)
	}
	return s
}

func (p program) text() []byte {
	var text []byte
	for _, s := range p {
		text = append(append(text, s.text...), '\n')
	}
	return text
}

// fields lists the program's fields by name.
func (p program) fields() []string {
	set := map[string]bool{}
	for _, s := range p {
		for _, field := range s.fields {
			set[field] = true
		}
	}
	return slices.Sorted(maps.Keys(set))
}

// renamed gives the fields meaningless names that sort in the opposite order.
func (p program) renamed() program {
	fields := p.fields()
	names := map[string]string{}
	for i, field := range fields {
		names[field] = fmt.Sprintf("f%d", len(fields)-i)
	}
	renamed := slices.Clone(p)
	for i, s := range p {
		var edits []syntax.Edit
		for token := range syntax.Tokens(s.text, 0) {
			if token.Kind == syntax.TokField {
				edits = append(edits, syntax.Edit{Span: token.Span, Text: "@" + names[s.text[token.Start+1:token.End]]})
			}
		}
		renamed[i].text = syntax.Apply(s.text, edits)
		renamed[i].fields = nil
		for _, field := range s.fields {
			renamed[i].fields = append(renamed[i].fields, names[field])
		}
	}
	return renamed
}

// reordered keeps the program's meaning but reverses independent statements. It
// puts each statement in the earliest layer that comes after all the statements
// that it must follow, and then reverses every layer.
func (p program) reordered() program {
	var layers []program
	// For each name, the first layer after those that have read or written it.
	afterRead, afterWrite := map[string]int{}, map[string]int{}
	for _, s := range p {
		layer := 0
		for _, name := range s.reads {
			layer = max(layer, afterWrite[name])
		}
		for _, name := range s.writes {
			layer = max(layer, afterWrite[name], afterRead[name])
		}
		for _, name := range s.reads {
			afterRead[name] = max(afterRead[name], layer+1)
		}
		for _, name := range s.writes {
			afterWrite[name] = layer + 1
		}
		if layer == len(layers) {
			layers = append(layers, nil)
		}
		layers[layer] = append(layers[layer], s)
	}
	for _, layer := range layers {
		slices.Reverse(layer)
	}
	return slices.Concat(layers...)
}
