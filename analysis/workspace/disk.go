package workspace

import (
	"os"
	"path/filepath"
	"sync"
	"time"

	"nkpl/analysis/source"
	"nkpl/internal/files"
)

// A file is the result of loading a path.
type file struct {
	source *source.Source
	err    error
}

func (f file) equal(other file) bool {
	return f.source == other.source && (f.err == nil || f.err.Error() == other.err.Error())
}

// A stamp is the metadata that tells whether a file has changed. It is zero for a
// path that cannot be examined.
type stamp struct {
	size, modified, changed int64
	inode                   uint64
	mode                    os.FileMode
}

// stampOf returns a file's stamp, and whether every later write is sure to alter it.
// That is not sure just after a write, because a second write within the same tick of
// the file system's clock would get the same time.
func stampOf(path string) (s stamp, trusted bool) {
	now := time.Now()
	info, err := os.Stat(path)
	if err != nil {
		return stamp{}, false
	}
	s = stamp{size: info.Size(), modified: info.ModTime().UnixNano(), mode: info.Mode()}
	s.changed, s.inode = identity(path, info)
	tick := 50 * time.Millisecond
	if s.changed%int64(time.Second) == 0 {
		tick = 2 * time.Second
	}
	return s, now.Sub(time.Unix(0, s.changed)).Abs() > tick
}

// disk reads files, and gives the same source for as long as the text is the same.
type disk struct {
	files       cache[*diskFile]
	prefetchers chan struct{}
}

type diskFile struct {
	mu      sync.Mutex
	stamp   stamp
	trusted bool
	loaded  file
	parser  reparser
}

// load returns the file as it is now.
func (d *disk) load(path string) file {
	f := d.files.update(path, func(f *diskFile) *diskFile {
		if f == nil {
			return new(diskFile)
		}
		return f
	})
	f.mu.Lock()
	defer f.mu.Unlock()
	stamp, trusted := stampOf(path)
	if f.trusted && stamp == f.stamp {
		return f.loaded
	}
	text, err := files.ReadFile(path)
	f.stamp, f.trusted = stamp, trusted
	if err != nil {
		f.loaded = file{err: err}
	} else if f.loaded.source == nil || f.loaded.source.File.Text != text {
		f.loaded = file{source: source.New(path, filepath.Dir(path), f.parser.parse(Text{Content: text}))}
	}
	return f.loaded
}
