package program

import (
	"path/filepath"
	"runtime"
	"sync"

	"nkpl/analysis/source"
	"nkpl/internal/files"
	"nkpl/syntax"
)

// Disk loads each file once, for a run in which files do not change. It parses
// a file's imports in the background, ahead of their use. The zero value is ready.
type Disk struct {
	mu      sync.Mutex
	files   map[string]func() (*source.Source, error)
	parsers chan struct{}
}

// Load returns the file at a canonical path.
func (d *Disk) Load(path string) (*source.Source, error) {
	load, _ := d.loader(path)
	return load()
}

func (d *Disk) loader(path string) (load func() (*source.Source, error), isNew bool) {
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.files == nil {
		d.files = map[string]func() (*source.Source, error){}
		d.parsers = make(chan struct{}, runtime.GOMAXPROCS(0))
	}
	if load, ok := d.files[path]; ok {
		return load, false
	}
	load = sync.OnceValues(func() (*source.Source, error) {
		d.parsers <- struct{}{}
		defer func() { <-d.parsers }()
		text, err := files.ReadFile(path)
		if err != nil {
			return nil, err
		}
		src := source.New(path, filepath.Dir(path), syntax.Parse(text))
		d.Prefetch(src)
		return src, nil
	})
	d.files[path] = load
	return load, true
}

// Prefetch starts loading what src imports.
func (d *Disk) Prefetch(src *source.Source) {
	for _, path := range src.Imports() {
		if load, isNew := d.loader(path); isNew {
			go load() //nolint:errcheck // Load reports it.
		}
	}
}
