package main

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
)

// rewriteFile replaces a file's contents in one step, so that a crash or a full
// disk leaves the old ones. It writes through symbolic links, and refuses a file
// that is read-only or has changed since it was read. The argument read is the
// state of the file at that time.
func rewriteFile(path string, read fs.FileInfo, data []byte) error {
	path, err := filepath.EvalSymlinks(path)
	if err != nil {
		return err
	}
	// Renaming would replace a read-only file too.
	if read.Mode().Perm()&0o222 == 0 {
		return errors.New("the file is read-only")
	}
	probe, err := os.OpenFile(path, os.O_WRONLY, 0)
	if err != nil {
		return err
	}
	probe.Close()

	temp, err := os.CreateTemp(filepath.Dir(path), ".nkpl-fmt-*")
	if err != nil {
		return fmt.Errorf("cannot make a temporary file beside it: %w", errors.Unwrap(err))
	}
	defer os.Remove(temp.Name())
	keepOwner(temp, read)
	_, err = temp.Write(data)
	if err = errors.Join(err, temp.Chmod(read.Mode()), temp.Sync(), temp.Close()); err != nil {
		return err
	}
	now, err := os.Stat(path)
	if err != nil {
		return err
	}
	if !os.SameFile(now, read) || now.Size() != read.Size() || !now.ModTime().Equal(read.ModTime()) {
		return errors.New("the file changed while it was being formatted")
	}
	return os.Rename(temp.Name(), path)
}
