package main

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"strings"

	"nkpl/analysis/batch"
	"nkpl/analysis/program"
	"nkpl/analysis/source"
	"nkpl/cmd/nkpl/internal/output"
	"nkpl/internal/files"
	"nkpl/syntax"
)

const stdinName = "<stdin>"

// inputs are the files that the command line names.
type inputs struct {
	// roots are canonical paths, or the names of streams.
	roots []string
	names output.Names

	disk program.Disk
	// settled has what does not come from the disk: streams, and paths in error.
	settled map[string]loaded
}

type loaded struct {
	source *source.Source
	err    error
}

func findInputs(paths []string, stdin io.Reader) *inputs {
	in := &inputs{settled: map[string]loaded{}}
	for _, path := range paths {
		switch info, err := os.Stat(path); {
		case path == "-":
			in.addStream(stdinName, stdin)
		case err == nil && info.IsDir():
			in.addFolder(path)
		case err == nil && !info.Mode().IsRegular() && isInherited(path):
			if file, err := os.Open(path); err != nil {
				in.addError(path, err)
			} else {
				in.addStream(path, file)
				file.Close()
			}
		default:
			in.roots = append(in.roots, in.name(path))
		}
	}
	in.roots = withoutRepeats(in.roots)
	return in
}

// isInherited reports whether a path is one that a shell makes for <(command).
// Any other pipe is refused, since opening it could wait for ever.
func isInherited(path string) bool {
	return path == "/dev/stdin" || strings.HasPrefix(path, "/dev/fd/") || strings.HasPrefix(path, "/proc/self/fd/")
}

func withoutRepeats(paths []string) (unique []string) {
	seen := map[string]bool{}
	for _, path := range paths {
		if !seen[path] {
			seen[path], unique = true, append(unique, path)
		}
	}
	return unique
}

// load is the run's [program.Loader].
func (in *inputs) load(path string) (*source.Source, error) {
	if settled, ok := in.settled[path]; ok {
		return settled.source, settled.err
	}
	return in.disk.Load(path)
}

// name returns the canonical path for the user's, and remembers that spelling.
func (in *inputs) name(path string) string {
	canonical := files.Canonical(path)
	in.names.Give(canonical, path)
	return canonical
}

// addStream reads a text whose imports start from the working directory.
func (in *inputs) addStream(name string, stream io.Reader) {
	if _, ok := in.settled[name]; ok {
		return
	}
	var src *source.Source
	text, err := files.Read(stream, 0)
	if err == nil {
		src = source.New(name, files.Canonical("."), syntax.Parse(text))
		in.disk.Prefetch(src)
	}
	in.names.Give(name, name)
	in.settled[name], in.roots = loaded{src, err}, append(in.roots, name)
}

func (in *inputs) addError(path string, err error) {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	}
	canonical := in.name(path)
	in.settled[canonical], in.roots = loaded{err: err}, append(in.roots, canonical)
}

func (in *inputs) addFolder(folder string) {
	var files []string
	walkFolder(folder, true, func(path string, err error) {
		if err != nil {
			in.addError(path, err)
		} else {
			files = append(files, in.name(path))
		}
	})
	in.roots = append(in.roots, batch.Roots(files, in.load)...)
}
