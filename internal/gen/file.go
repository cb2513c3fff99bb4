package gen

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
)

// WriteFile writes the program to path. A write that fails leaves an existing
// file as it was.
func (p *Program) WriteFile(path string) error {
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	old, err := os.Stat(path)
	if err != nil || !old.Mode().IsRegular() {
		// A new file has nothing to lose, and a device or pipe must not be replaced.
		isNew := errors.Is(err, os.ErrNotExist)
		file, err := os.Create(path)
		if err != nil {
			return err
		}
		if err = p.writeAndClose(file); err != nil && isNew {
			os.Remove(path)
		}
		return err
	}
	temp, err := os.CreateTemp(filepath.Dir(path), ".nkpl-gen-*")
	if err != nil {
		return fmt.Errorf("replacing %s: %w", path, err)
	}
	defer os.Remove(temp.Name())
	if err := errors.Join(temp.Chmod(old.Mode().Perm()), p.writeAndClose(temp)); err != nil {
		return fmt.Errorf("replacing %s: %w", path, err)
	}
	return os.Rename(temp.Name(), path)
}

func (p *Program) writeAndClose(file *os.File) error {
	_, err := p.Write(file)
	return errors.Join(err, file.Close())
}
