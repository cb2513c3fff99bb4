package source

import (
	"path/filepath"
	"runtime"
	"sync"

	"nkpl/syntax"
)

// Disk loads each file once, for a run in which files do not change. It parses
// a file's imports in the background, ahead of their use. The zero value is ready.
type Disk struct {
	mu      sync.Mutex
	files   map[string]func() (*Source, error)
	parsers chan struct{}
}

// Load returns the file at a canonical path.
func (d *Disk) Load(path string) (*Source, error) {
	load, _ := d.loader(path)
	return load()
}

func (d *Disk) loader(path string) (load func() (*Source, error), isNew bool) {
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.files == nil {
		d.files = map[string]func() (*Source, error){}
		d.parsers = make(chan struct{}, runtime.GOMAXPROCS(0))
	}
	if load, ok := d.files[path]; ok {
		return load, false
	}
	load = sync.OnceValues(func() (*Source, error) {
		d.parsers <- struct{}{}
		defer func() { <-d.parsers }()
		text, err := ReadFile(path)
		if err != nil {
			return nil, err
		}
		src := New(path, filepath.Dir(path), syntax.Parse(text))
		d.Prefetch(src)
		return src, nil
	})
	d.files[path] = load
	return load, true
}

// Prefetch starts loading what src imports.
func (d *Disk) Prefetch(src *Source) {
	for _, path := range src.Imports() {
		if load, isNew := d.loader(path); isNew {
			go load() //nolint:errcheck // Load reports it.
		}
	}
}
