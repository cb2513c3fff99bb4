package workspace

import (
	"os"
	"path/filepath"
	"slices"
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

// A stamp changes whenever a file does, if it is trusted. It is zero for a path
// that cannot be looked at.
type stamp struct {
	size, modified, changed int64
	inode                   uint64
	mode                    os.FileMode
}

// stampOf returns a file's stamp, and whether any later write will alter it.
// That is not so while the file system's clock may still be in the same tick.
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

// The disk is polled whether or not the editor watches it: editors watch only
// their own folders, and some watch nothing.
const (
	filePollInterval   = 200 * time.Millisecond
	folderPollInterval = time.Second
	// A poll that is slow rests for so many times as long as it took.
	pollRest = 50
)

func (w *Workspace) poll(interval time.Duration, look func(*Snapshot)) {
	timer := time.NewTimer(interval)
	defer timer.Stop()
	for {
		select {
		case <-w.ctx.Done():
			return
		case <-timer.C:
		}
		start := time.Now()
		look(w.Snapshot())
		timer.Reset(min(max(interval, pollRest*time.Since(start)), 10*interval))
	}
}

// pollFiles makes a new snapshot when the newest has read what is no longer so.
func (w *Workspace) pollFiles() {
	w.poll(filePollInterval, func(s *Snapshot) {
		if slices.ContainsFunc(s.Documents(), (*Document).hasMoved) {
			w.update(relocateDocuments)
			return
		}
		files, analyses := s.files.known(), s.analyses.known()
		roots, changed := map[string]bool{}, false
		for path, f := range files {
			changed = changed || !f.equal(w.disk.load(path))
		}
		for _, a := range analyses {
			roots[a.root.Path] = true
			changed = changed || !a.resolvesAlike()
		}
		if changed {
			w.update(func(*inputs) {})
			return
		}
		w.disk.files.sweep(func(string) bool { return false })
		w.analyses.sweep(func(path string) bool { return roots[path] })
	})
}

func relocateDocuments(in *inputs) {
	for id, doc := range in.documents {
		if doc.hasMoved() {
			in.documents[id] = doc.relocate()
		}
	}
}

// pollFolders does the same for which files import which.
func (w *Workspace) pollFolders() {
	w.poll(folderPollInterval, func(s *Snapshot) {
		if s.index.isUsed.Load() && !s.index.get().equal(w.scanner.scan(s.folders)) {
			w.Refresh()
		}
	})
}
