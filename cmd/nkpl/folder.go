package main

import (
	"errors"
	"io/fs"
	"path/filepath"
	"strings"

	"nkpl/internal/files"
)

var errNoFiles = errors.New("there is no .nkpl file below this folder")

// walkFolder calls visit, in order of name, with each .nkpl file below a folder
// and with each path that cannot be read. A folder with neither is an error.
func walkFolder(folder string, entersHidden bool, visit func(path string, err error)) {
	// The separator makes the walk follow a folder that is a symbolic link.
	root, isEmpty := folder+string(filepath.Separator), true
	_ = filepath.WalkDir(root, func(path string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil || !entry.IsDir() && files.IsProgramName(entry.Name()):
			isEmpty = false
			visit(filepath.Clean(path), err)
		case entry.IsDir() && !entersHidden && path != root && strings.HasPrefix(entry.Name(), "."):
			return filepath.SkipDir
		}
		return nil
	})
	if isEmpty {
		visit(folder, errNoFiles)
	}
}
