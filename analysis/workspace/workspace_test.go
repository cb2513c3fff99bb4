package workspace

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"nkpl/analysis/compile"
	"nkpl/analysis/program"
	"nkpl/analysis/verdict"
	"nkpl/internal/files"
)

// open returns a workspace with one document, and a function that waits for its final state.
func open(t *testing.T, mode Mode, decide Decider, text string) (*Workspace, func() *State) {
	var last atomic.Pointer[State]
	w := New(t.Context(), Settings{Mode: mode}, decide, func(s *State) func() {
		if strings.Contains(s.Document.Text.Content, "panic") && s.Program != nil {
			panic("on purpose")
		}
		return func() { last.Store(s) }
	})
	w.Open("a", "", 1, Text{Content: text})
	return w, func() *State {
		if err := w.Settle(t.Context()); err != nil {
			t.Fatal(err)
		}
		return last.Load()
	}
}

func viewOf(t *testing.T, w *Workspace) *View {
	snapshot := w.Snapshot()
	view, err := snapshot.View(t.Context(), snapshot.Document("a"))
	if err != nil {
		t.Fatal(err)
	}
	return view
}

func TestPanicInTheEngineLeavesOneCheckUnknown(t *testing.T) {
	_, settled := open(t, OnChange, func(ctx context.Context, plan *compile.Plan, check *program.Step) (*verdict.Verdict, error) {
		if check.Index == 0 {
			panic("on purpose")
		}
		return verdict.Decide(ctx, plan, check)
	}, "check δ ≡ δ\ncheck ⊤ ≡ ⊤")
	s := settled()
	if s.Results[0].Status != Unknown || s.Results[1].Status != Passed || !strings.Contains(s.Diagnostics[0].Message, "internal error") {
		t.Errorf("got %+v", s)
	}
}

func TestPanicInAFollowerLeavesNoVerdictOnShow(t *testing.T) {
	w, settled := open(t, OnChange, verdict.Decide, "check δ ≡ δ")
	settled()
	w.Change("a", 2, Text{Content: "check δ ≡ δ -- panic"})
	if s := settled(); s.Document.Version != 2 || len(s.Results) != 0 || s.Diagnostics[0].Code != CodeInternal {
		t.Errorf("got %+v", s)
	}
	w.Change("a", 3, Text{Content: "check δ ≢ δ"})
	if s := settled(); len(s.Results) != 1 || s.Results[0].Status != Failed {
		t.Errorf("got %+v", s)
	}
}

func TestDecideServesAnOldViewInAnyMode(t *testing.T) {
	w, settled := open(t, Manual, verdict.Decide, "check δ ≢ δ")
	old := viewOf(t, w)
	w.Change("a", 2, Text{Content: "check δ ≡ δ"})
	if v, err := old.Decide(t.Context(), old.Steps(0)[0]); err != nil || v.Status != verdict.Failed {
		t.Errorf("got %v, %v", v, err)
	}
	if s := settled(); s.Results[0].Status != Unverified {
		t.Errorf("got %+v", s)
	}
}

func TestDecideEndsWhenTheUserCancels(t *testing.T) {
	started := make(chan struct{})
	w, _ := open(t, Manual, func(ctx context.Context, _ *compile.Plan, _ *program.Step) (*verdict.Verdict, error) {
		close(started)
		<-ctx.Done()
		return nil, ctx.Err()
	}, "check δ ≡ δ")
	go func() {
		<-started
		w.Cancel("a", nil)
	}()
	view := viewOf(t, w)
	if _, err := view.Decide(t.Context(), view.Steps(0)[0]); !errors.Is(err, ErrCancelled) {
		t.Errorf("got %v", err)
	}
}

func TestImportersAreFoundThroughFilesOutsideTheFolders(t *testing.T) {
	dir := files.Canonical(t.TempDir())
	path := func(name string) string { return filepath.Join(dir, filepath.FromSlash(name)) }
	for name, text := range map[string]string{
		"in/z.nkpl":              `import "../out/middle.nkpl"`,
		"in/deep/b.nkpl":         `import "../table.nkpl"`,
		"in/comment.nkpl":        `-- import "table.nkpl"`,
		"in/.hidden/c.nkpl":      `import "../table.nkpl"`,
		"in/._z.nkpl":            `import "table.nkpl"`,
		"in/.#z.nkpl":            `import "table.nkpl"`,
		"in/node_modules/d.nkpl": `import "../table.nkpl"`,
		"out/middle.nkpl":        `import "../in/table.nkpl"`,
	} {
		if err := errors.Join(os.MkdirAll(filepath.Dir(path(name)), 0o777), os.WriteFile(path(name), []byte(text), 0o666)); err != nil {
			t.Fatal(err)
		}
	}
	w, _ := open(t, Manual, verdict.Decide, "")
	w.SetFolders([]Folder{{Path: path("in")}})
	w.Open("b", path("out/open.nkpl"), 1, Text{Content: `import "middle.nkpl"`})
	want := []string{path("out/open.nkpl"), path("in/deep/b.nkpl"), path("in/z.nkpl")}
	if got := w.Snapshot().Importers(path("in/table.nkpl")); !slices.Equal(got, want) {
		t.Errorf("got %q, not %q", got, want)
	}
}
