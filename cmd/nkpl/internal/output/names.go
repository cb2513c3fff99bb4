package output

import (
	"fmt"
	"path/filepath"
	"strings"

	"nkpl/analysis/source"
	"nkpl/internal/files"
	"nkpl/syntax"
)

// Names spells paths as the user did: a file as it was given, and what it
// imports relative to that. The zero value is ready.
type Names struct {
	shown map[string]string
	// root is the canonical path of the file being run.
	root string
}

// Give records the user's spelling of a canonical path. The first one stays.
func (n *Names) Give(path, spelling string) {
	if n.shown == nil {
		n.shown = map[string]string{}
	}
	if _, ok := n.shown[path]; !ok {
		n.shown[path] = spelling
	}
}

// Enter says which of the given files is being run.
func (n *Names) Enter(root string) { n.root = root }

// Of returns the spelling of a canonical path.
func (n *Names) Of(path string) string {
	if _, ok := n.shown[path]; !ok {
		n.Give(path, n.spell(path))
	}
	return n.shown[path]
}

func (n *Names) spell(path string) string {
	folder := filepath.Dir(n.shown[n.root])
	relative, err := filepath.Rel(files.Canonical(folder), path)
	// Past a symbolic link, `..` may lead somewhere else. And a way that climbs
	// to the top of the disk is only the absolute path, made longer.
	spelling := filepath.Join(folder, relative)
	if err == nil && files.Canonical(spelling) == path && !strings.HasSuffix(spelling, ".."+path) {
		return spelling
	}
	return path
}

// A position counts lines and columns from 1, and columns in code points.
type position struct{ line, column int }

func positionOf(src *source.Source, offset uint32) position {
	at := src.Mapper.Position(offset, syntax.UTF32)
	return position{int(at.Line) + 1, int(at.Column) + 1}
}

// Place is "file:line:column", which editors and terminals can follow. It is
// safe to put on a terminal.
func (n *Names) Place(src *source.Source, offset uint32) string {
	at := positionOf(src, offset)
	return fmt.Sprintf("%s:%d:%d", Safe(n.Of(src.Path)), at.line, at.column)
}
