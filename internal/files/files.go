// Package files finds and reads the files of programs on disk.
package files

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

// IsProgramName reports whether a file's name is that of an NKPL program. It
// excludes the lock files of Emacs and the metadata files of macOS, which take
// the name of the file that they stand beside.
func IsProgramName(name string) bool {
	return filepath.Ext(name) == ".nkpl" && !strings.HasPrefix(name, ".#") && !strings.HasPrefix(name, "._")
}

// Canonical returns the absolute form of a path, with symbolic links resolved. If
// the file does not exist, it resolves the links in the folders that do.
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
		return "", withoutPath(err)
	case info.IsDir():
		return "", errors.New("it is a folder")
	case !info.Mode().IsRegular():
		return "", errors.New("it is a device, pipe or socket, not a regular file")
	case info.Size() > syntax.MaxFileSize:
		return "", errTooLarge
	}
	file, err := os.Open(path)
	if err != nil {
		return "", withoutPath(err)
	}
	defer file.Close()
	return Read(file, int(info.Size()))
}

// Read returns the decoded text that r holds. The size is the number of bytes to
// expect, or 0 if that is not known.
func Read(r io.Reader, size int) (string, error) {
	if size > syntax.MaxFileSize {
		return "", errTooLarge
	}
	// The text, its syntax tree and its diagrams together take about this much.
	const heapBytesPerByte = 4
	pages.Expect(heapBytesPerByte * size)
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
			return "", withoutPath(err)
		}
	}
}

// withoutPath returns the cause of an error from the file system, without its path.
func withoutPath(err error) error {
	if errors.Is(err, fs.ErrNotExist) {
		return ErrMissing
	}
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		return pathErr.Err
	}
	return err
}
