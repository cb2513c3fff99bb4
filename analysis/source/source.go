// Package source holds the text of a file, and names places in it.
package source

import (
	"errors"
	"path/filepath"

	"nkpl/internal/files"
	"nkpl/syntax"
)

// A Source is one version of one file. It is immutable.
type Source struct {
	// Path identifies the file: canonical for one on disk, and any other unique
	// text for standard input or an untitled buffer.
	Path string
	// Dir is where relative imports start. It is empty for a text that has no
	// place on disk.
	Dir    string
	File   *syntax.File
	Mapper *syntax.Mapper
}

// New returns the source for a parsed text.
func New(path, dir string, file *syntax.File) *Source {
	return &Source{Path: path, Dir: dir, File: file, Mapper: syntax.NewMapper(file.Text)}
}

// Name is the short form of the path, for messages.
func (s *Source) Name() string { return filepath.Base(s.Path) }

// Line returns the line of an offset, counted from 1.
func (s *Source) Line(offset uint32) int {
	return int(s.Mapper.Position(offset, syntax.UTF8).Line) + 1
}

// Resolve returns the canonical path that an import in s refers to.
func (s *Source) Resolve(path string) (string, error) {
	path = filepath.FromSlash(path)
	if filepath.IsAbs(path) {
		return files.Canonical(path), nil
	}
	if s.Dir == "" {
		return "", errors.New("this text is not saved in a folder, so a relative path has nowhere to start; save it, or use an absolute path")
	}
	// Join would cancel `link/..` before the link is followed.
	return files.Canonical(s.Dir + string(filepath.Separator) + path), nil
}

// A Note is a message about a span of a file.
type Note struct {
	Source  *Source
	Span    syntax.Span
	Message string
}
