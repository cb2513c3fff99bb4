// Package source finds and reads NKPL files. It is the one place where the
// analysis touches the disk.
package source

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"nkpl/internal/pages"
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
		return Canonical(path), nil
	}
	if s.Dir == "" {
		return "", errors.New("this text is not saved in a folder, so a relative path has nowhere to start; save it, or use an absolute path")
	}
	// Join would cancel `link/..` before the link is followed.
	return Canonical(s.Dir + string(filepath.Separator) + path), nil
}

// IsProgramName tells a program's name from those of the files that tools leave
// beside it: the lock of Emacs, and the metadata of macOS in archives and shares.
func IsProgramName(name string) bool {
	return filepath.Ext(name) == ".nkpl" && !strings.HasPrefix(name, ".#") && !strings.HasPrefix(name, "._")
}

// Canonical returns the one absolute, link-free spelling of a path. Of a file
// that does not exist, it resolves the folders that do.
func Canonical(path string) string {
	if resolved, err := filepath.EvalSymlinks(path); err == nil {
		path = resolved
		if filepath.IsAbs(path) {
			return path
		}
	}
	path, err := filepath.Abs(path)
	if err != nil {
		return path
	}
	missing := ""
	for existing := path; ; existing = filepath.Dir(existing) {
		if resolved, err := filepath.EvalSymlinks(existing); err == nil {
			return filepath.Join(resolved, missing)
		}
		if existing == filepath.Dir(existing) {
			return path
		}
		missing = filepath.Join(filepath.Base(existing), missing)
	}
}

// ErrMissing is the error for a file that does not exist.
var ErrMissing = errors.New("there is no such file")

var errTooLarge = fmt.Errorf("it is larger than the limit of %d MB", syntax.MaxFileSize>>20)

// ReadFile returns the text of a regular file. Its errors leave out the path.
func ReadFile(path string) (string, error) {
	// Opening a pipe would wait for a writer, so look first.
	info, err := os.Stat(path)
	switch {
	case err != nil:
		return "", cause(err)
	case info.IsDir():
		return "", errors.New("it is a folder")
	case !info.Mode().IsRegular():
		return "", errors.New("it is a device, pipe or socket, not a regular file")
	case info.Size() > syntax.MaxFileSize:
		return "", errTooLarge
	}
	file, err := os.Open(path)
	if err != nil {
		return "", cause(err)
	}
	defer file.Close()
	return Read(file, int(info.Size()))
}

// Read returns the text that r holds, which is expected to have size bytes.
func Read(r io.Reader, size int) (string, error) {
	const withTreeAndDiagrams = 4
	pages.Expect(withTreeAndDiagrams * size)
	data := pages.Make[byte](0, size+512)
	for {
		if len(data) == cap(data) {
			data = append(data, 0)[:len(data)]
		}
		n, err := r.Read(data[len(data):cap(data)])
		data = data[:len(data)+n]
		switch {
		case len(data) > syntax.MaxFileSize:
			return "", errTooLarge
		case errors.Is(err, io.EOF):
			return syntax.Decode(data)
		case err != nil:
			return "", cause(err)
		}
	}
}

func cause(err error) error {
	if errors.Is(err, fs.ErrNotExist) {
		return ErrMissing
	}
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		return pathErr.Err
	}
	return err
}
