package files

import (
	"errors"
	"io/fs"
	"path/filepath"
	"strings"
)

var errNoFiles = errors.New("there is no .nkpl file below this folder")

// Walk calls visit, in order of name, with each .nkpl file below a folder
// and with each path that cannot be read. If it finds neither, it calls visit with
// the folder and an error. It enters hidden folders only if includeHidden is set.
func Walk(folder string, includeHidden bool, visit func(path string, err error)) {
	// The separator makes the walk follow a folder that is a symbolic link.
	root, isEmpty := folder+string(filepath.Separator), true
	_ = filepath.WalkDir(root, func(path string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil || !entry.IsDir() && IsProgramName(entry.Name()):
			isEmpty = false
			visit(filepath.Clean(path), err)
		case entry.IsDir() && !includeHidden && path != root && strings.HasPrefix(entry.Name(), "."):
			return filepath.SkipDir
		}
		return nil
	})
	if isEmpty {
		visit(folder, errNoFiles)
	}
}
