package workspace

import (
	"context"
	"fmt"
	"slices"
	"time"

	"nkpl/analysis/program"
	"nkpl/syntax"
)

// A State is all that is known about a document at one moment.
type State struct {
	Snapshot *Snapshot
	Document *Document
	// Program is the one in which the document is read.
	Program *program.Program
	// Results include those of the checks in the document's imports.
	Results     []Result
	Diagnostics []*Diagnostic
	// Done means that nothing is queued or running.
	Done bool
}

const (
	// A new view with no error waits so long for its verdicts before it is
	// published without them, so that most squiggles never blink.
	patience = 12 * time.Millisecond
	// States that are not done come no more often than this, and take at most
	// one part in throttleShare of the time.
	throttle      = 100 * time.Millisecond
	throttleShare = 10
)

// An order is a command or a save. It applies to the text as it was then.
type order struct {
	snapshot *Snapshot
	at       *uint32
	cancels  bool
	// ifReads is set for a save, which concerns the programs that read that path.
	ifReads string
}

// A follower keeps one document's published state up to date.
type follower struct {
	workspace *Workspace
	id        string
	ctx       context.Context
	stop      context.CancelFunc
	wake      chan struct{}

	// These belong to the workspace's mutex.
	orders      []order
	cancelBuild context.CancelFunc
	settled     *Snapshot
	sent        signal

	// These belong to the follower's goroutine.
	interest  *interest
	snapshot  *Snapshot
	view      *View
	diagnoser *diagnoser
	// isOwed means that something has happened since the last state was sent.
	isOwed   bool
	earliest time.Time // for the next state that is not done
}

func (w *Workspace) follow(id string) *follower {
	f := &follower{workspace: w, id: id, wake: make(chan struct{}, 1), interest: newInterest(), cancelBuild: func() {}}
	f.ctx, f.stop = context.WithCancel(w.ctx)
	go f.run()
	return f
}

// interrupt and submit are called with the workspace's mutex.
func (f *follower) interrupt() {
	f.cancelBuild()
	nudge(f.wake)
}

func (f *follower) submit(o order) {
	f.orders = append(f.orders, o)
	nudge(f.wake)
}

func (f *follower) run() {
	defer f.workspace.scheduler.release(f.interest)
	timer := time.NewTimer(0)
	defer timer.Stop()
	for {
		changed, due := f.interest.changed, timer.C
		if timer.Stop(); f.isOwed {
			timer.Reset(time.Until(f.earliest))
			changed = nil
		}
		select {
		case <-f.ctx.Done():
			return
		case <-f.wake:
		case <-changed:
			f.isOwed = true
		case <-f.interest.idle:
			f.isOwed = true
		case <-due:
		}
		f.step()
	}
}

func (f *follower) step() {
	defer func() {
		if cause := recover(); cause != nil {
			f.confess(cause)
		}
	}()
	if !f.catchUp() {
		f.earliest = time.Now().Add(throttle) // A wake or the end comes first.
		return
	}
	w := f.workspace
	if !f.isOwed {
		f.send(func() {}, !w.scheduler.isBusy(f.interest))
		return
	}
	start := time.Now()
	if start.Before(f.earliest) && w.scheduler.isBusy(f.interest) {
		return
	}
	state := &State{Snapshot: f.snapshot, Document: f.view.Document, Program: f.view.Program}
	// A verdict that comes in during the count must not cause a second "done".
	for again := true; again; again = state.Done && len(f.interest.changed) > 0 {
		drain(f.interest.changed)
		drain(f.interest.idle)
		state.Results = f.view.Results()
		state.Done = !slices.ContainsFunc(state.Results, func(r Result) bool { return r.Pending() > 0 })
	}
	state.Diagnostics = f.diagnoser.diagnose(state.Results)
	if f.send(w.publish(state), state.Done) {
		f.isOwed = false
		f.earliest = time.Now().Add(max(throttle, throttleShare*time.Since(start)))
	}
}

func drain(c chan struct{}) {
	select {
	case <-c:
	default:
	}
}

// send calls send unless the follower has fallen behind.
func (f *follower) send(send func(), done bool) bool {
	w := f.workspace
	w.mu.Lock()
	defer w.mu.Unlock()
	if f.ctx.Err() != nil || f.snapshot != w.current || len(f.orders) > 0 {
		return false
	}
	send()
	f.sent.fire()
	if f.settled = nil; done && len(f.interest.changed) == 0 {
		f.settled = f.snapshot
		w.progress.fire()
	}
	return true
}

// catchUp carries out the orders and moves to the newest snapshot. It fails if
// a newer one comes first.
func (f *follower) catchUp() bool {
	ctx, cancel := context.WithCancel(f.ctx)
	defer cancel()
	w := f.workspace
	w.mu.Lock()
	drain(f.wake)
	orders, snapshot := f.orders, w.current
	f.orders, f.cancelBuild = nil, cancel
	if len(orders) > 0 {
		f.settled = nil
	}
	w.mu.Unlock()

	for _, o := range orders {
		if !f.moveTo(f.ctx, o.snapshot, &o) {
			return false
		}
	}
	if f.snapshot == snapshot {
		return f.view != nil
	}
	return f.moveTo(ctx, snapshot, nil)
}

func (f *follower) moveTo(ctx context.Context, snapshot *Snapshot, o *order) bool {
	doc := snapshot.Document(f.id)
	if doc == nil || ctx.Err() != nil {
		return false
	}
	old, oldSnapshot := f.view, f.snapshot
	f.snapshot, f.view = snapshot, nil // in case of a panic
	view, err := snapshot.View(ctx, doc)
	if err != nil {
		f.snapshot, f.view = oldSnapshot, old
		return false
	}
	f.view = view
	if o != nil && o.ifReads != "" && !view.reads(o.ifReads) {
		o = nil
	}
	mode := snapshot.settings.Mode
	isSame := old != nil && old.analysis == view.analysis && old.Document.Version == doc.Version &&
		oldSnapshot.settings.Mode == mode
	if !isSame || o != nil {
		f.workspace.scheduler.want(f.interest, view.Plan, view.Checks(), view.wishes(o))
		f.isOwed, f.earliest = true, time.Now()
		if !slices.ContainsFunc(view.Program.Problems, func(p program.Problem) bool { return p.Severity == syntax.Error }) {
			f.earliest = f.earliest.Add(patience)
		}
	}
	if !isSame || f.diagnoser.isOutdatedBy(view) {
		f.diagnoser, f.isOwed = newDiagnoser(view), true
	}
	return true
}

// wishes returns what the mode and an order, which may be nil, say about each check.
func (v *View) wishes(o *order) func(*Check) wish {
	usual := none
	if v.Snapshot.settings.Mode == OnSave && v.isSaved() {
		usual = allow
	}
	chosen, isChosen := insist, map[*Check]bool{}
	if o != nil && o.cancels {
		chosen = refuse
	} else if o != nil && o.ifReads != "" {
		chosen = resume
	}
	if o != nil && o.at != nil {
		for _, check := range v.ChecksAt(*o.at) {
			isChosen[check] = true
		}
	}
	return func(check *Check) wish {
		if o != nil && (o.at == nil || isChosen[check]) {
			return chosen
		}
		return usual
	}
}

// confess replaces the document's state after a panic, so that no verdict of an
// earlier text stays on show.
func (f *follower) confess(cause any) {
	f.view, f.isOwed = nil, false
	f.workspace.scheduler.release(f.interest)
	drain(f.interest.changed)
	f.send(f.workspace.publish(&State{
		Snapshot: f.snapshot, Document: f.snapshot.Document(f.id), Done: true,
		Diagnostics: []*Diagnostic{{Code: CodeInternal, Message: fmt.Sprintf("internal error, so this text is not verified: %v", cause)}},
	}), true)
}
