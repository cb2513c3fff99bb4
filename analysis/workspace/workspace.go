// Package workspace keeps the verdicts of a set of open documents true while
// they, their imports and the settings change. It knows no protocol.
//
// Every change makes a new [Snapshot]. Each open document has a follower, which
// builds the document's [View] of the newest snapshot, tells the scheduler which
// checks that needs, and publishes a [State] as the verdicts come in. Nothing is
// ever invalidated: programs are found by the texts that they read, and verdicts
// by what they mean.
package workspace

import (
	"context"
	"maps"
	"slices"
	"sync"

	"nkpl/analysis/compile"
)

// Mode says when checks are verified.
type Mode string

// The modes, spelt as in the settings.
const (
	OnChange Mode = "onChange"
	OnSave   Mode = "onSave"
	Manual   Mode = "manual"
)

// Settings are what a user can change.
type Settings struct {
	Mode   Mode
	Limits compile.Options
	// TimeoutName and MemoryName are what messages call the two limits.
	TimeoutName, MemoryName string
}

// A Publisher prepares to announce a state. The workspace then calls send, which
// must not block, unless the state has gone out of date in the meantime.
type Publisher func(*State) (send func())

// A Workspace is safe for concurrent use. Its methods return at once.
type Workspace struct {
	ctx       context.Context
	publish   Publisher
	disk      *disk
	scanner   *scanner
	analyses  *cache[*analysis]
	scheduler *scheduler

	mu        sync.Mutex
	current   *Snapshot
	followers map[string]*follower
	clock     uint64 // counts opens and edits
	progress  signal // of any follower
}

// New returns an empty workspace, which works until ctx ends.
func New(ctx context.Context, settings Settings, decide Decider, publish Publisher) *Workspace {
	w := &Workspace{
		ctx: ctx, publish: publish,
		disk: &disk{prefetchers: make(chan struct{}, cores)}, scanner: new(scanner), analyses: new(cache[*analysis]),
		scheduler: newScheduler(ctx, decide), followers: map[string]*follower{},
	}
	w.current = w.newSnapshot(inputs{index: w.scanner.lazily(nil)})
	w.Configure(settings)
	go w.pollFiles()
	go w.pollFolders()
	return w
}

// Snapshot returns the newest snapshot.
func (w *Workspace) Snapshot() *Snapshot {
	w.mu.Lock()
	defer w.mu.Unlock()
	return w.current
}

// update makes the next snapshot. change runs with the mutex held.
func (w *Workspace) update(change func(*inputs)) {
	w.mu.Lock()
	defer w.mu.Unlock()
	next := w.current.inputs
	next.documents = maps.Clone(next.documents)
	if next.documents == nil {
		next.documents = map[string]*Document{}
	}
	change(&next)
	w.current = w.newSnapshot(next)
	for _, f := range w.followers {
		f.interrupt()
	}
}

// Open starts following a document, in place of any with the same ID. path is
// absolute, or empty for a text that has no place on disk.
func (w *Workspace) Open(id, path string, version int32, text Text) {
	w.update(func(in *inputs) {
		w.remove(in, id)
		w.clock++
		doc := newDocument(id, path).edit(version, text, w.clock)
		if onDisk := w.disk.files.get(doc.Path); onDisk != nil {
			doc.parser.last.Store(onDisk.parser.last.Load())
		}
		in.documents[id] = doc
		in.index = w.scanner.lazily(in.folders)
		w.followers[id] = w.follow(id)
	})
}

// Change gives an open document its next text.
func (w *Workspace) Change(id string, version int32, text Text) {
	w.update(func(in *inputs) {
		if doc := in.documents[id]; doc != nil {
			w.clock++
			in.documents[id] = doc.edit(version, text, w.clock)
		}
	})
}

// Save notes that a document has been written to disk.
func (w *Workspace) Save(id string) {
	w.update(func(*inputs) {})
	w.mu.Lock()
	defer w.mu.Unlock()
	if doc := w.current.documents[id]; doc != nil && w.current.settings.Mode == OnSave {
		for _, f := range w.followers {
			f.submit(order{snapshot: w.current, ifReads: doc.Path})
		}
	}
}

// Close stops following a document. Nothing is sent for it once Close returns.
func (w *Workspace) Close(id string) {
	w.update(func(in *inputs) {
		w.remove(in, id)
		in.index = w.scanner.lazily(in.folders)
	})
}

func (w *Workspace) remove(in *inputs, id string) {
	if doc := in.documents[id]; doc != nil {
		go doc.Tree.Close() // which may wait for a parse
		w.followers[id].stop()
		w.followers[id].sent.fire()
		delete(in.documents, id)
		delete(w.followers, id)
		w.progress.fire()
	}
}

// SetFolders says where to look for the importers of a file.
func (w *Workspace) SetFolders(folders []Folder) {
	w.update(func(in *inputs) { in.folders, in.index = folders, w.scanner.lazily(folders) })
}

// Refresh looks at the disk now, without waiting for the next poll.
func (w *Workspace) Refresh() {
	w.update(func(in *inputs) { in.index = w.scanner.lazily(in.folders) })
}

// Configure applies settings. A check that a limit has cut short is tried again
// if the limits change; the other verdicts stand.
func (w *Workspace) Configure(settings Settings) {
	w.update(func(in *inputs) {
		old, limits := in.settings.Limits, settings.Limits
		if in.compiler == nil || old.Timeout != limits.Timeout || old.Memory != limits.Memory ||
			!slices.Equal(old.FieldOrder, limits.FieldOrder) {
			in.compiler = compile.New(limits)
		}
		in.settings = settings
		w.scheduler.configure(in.compiler, settings.Mode == OnChange)
	})
}

// Pause keeps checks queued until resume is called, once or more.
func (w *Workspace) Pause() (resume func()) {
	w.scheduler.pause(1)
	return sync.OnceFunc(func() { w.scheduler.pause(-1) })
}

// Verify asks for the checks on the line of an offset of an open document, or
// for all its checks if at is nil. The channel is closed once a state that
// shows the effect has been sent, or the document is closed.
func (w *Workspace) Verify(id string, at *uint32) <-chan struct{} {
	return w.command(id, order{at: at})
}

// Cancel is Verify's opposite. The checks that it stops stay unverified until
// they change or are asked for.
func (w *Workspace) Cancel(id string, at *uint32) <-chan struct{} {
	return w.command(id, order{at: at, cancels: true})
}

func (w *Workspace) command(id string, o order) <-chan struct{} {
	w.mu.Lock()
	defer w.mu.Unlock()
	f := w.followers[id]
	if f == nil {
		nothing := make(chan struct{})
		close(nothing)
		return nothing
	}
	o.snapshot = w.current
	f.submit(o)
	return f.sent.next()
}

// Settle waits until every open document's last state is done, and is that of
// the newest snapshot.
func (w *Workspace) Settle(ctx context.Context) error {
	for {
		w.mu.Lock()
		settled := true
		for _, f := range w.followers {
			settled = settled && f.settled == w.current && len(f.orders) == 0
		}
		progress := w.progress.next()
		w.mu.Unlock()
		if settled {
			return nil
		}
		select {
		case <-progress:
		case <-ctx.Done():
			return ctx.Err()
		}
	}
}

// A signal wakes all who wait for its next firing. Its owner's mutex guards it.
type signal struct{ fired chan struct{} }

func (s *signal) next() <-chan struct{} {
	if s.fired == nil {
		s.fired = make(chan struct{})
	}
	return s.fired
}

func (s *signal) fire() {
	if s.fired != nil {
		close(s.fired)
		s.fired = nil
	}
}
