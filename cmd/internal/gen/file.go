package gen

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
)

// WriteFile writes the program to path. A write that fails leaves an existing
// file as it was.
func (p *Program) WriteFile(path string) (Stats, error) {
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	old, err := os.Stat(path)
	if err != nil || !old.Mode().IsRegular() {
		// A new file has nothing to lose, and a device or pipe must not be replaced.
		isNew := errors.Is(err, os.ErrNotExist)
		file, err := os.Create(path)
		if err != nil {
			return Stats{}, err
		}
		stats, err := p.writeAndClose(file)
		if err != nil && isNew {
			os.Remove(path)
		}
		return stats, err
	}
	temp, err := os.CreateTemp(filepath.Dir(path), ".nkpl-gen-*")
	if err != nil {
		return Stats{}, fmt.Errorf("replacing %s: %w", path, err)
	}
	defer os.Remove(temp.Name())
	stats, err := p.writeAndClose(temp)
	if err := errors.Join(err, os.Chmod(temp.Name(), old.Mode().Perm())); err != nil {
		return Stats{}, fmt.Errorf("replacing %s: %w", path, err)
	}
	return stats, os.Rename(temp.Name(), path)
}

func (p *Program) writeAndClose(file *os.File) (Stats, error) {
	stats, err := p.Write(file)
	return stats, errors.Join(err, file.Close())
}
