package workspace

import (
	"cmp"
	"slices"
	"time"

	"nkpl/analysis/internal/compile"
)

// Mode says when checks are verified.
type Mode string

// The modes, spelt as in the editor's settings.
const (
	OnChange Mode = "onChange"
	OnSave   Mode = "onSave"
	Manual   Mode = "manual"
)

// Settings are what a user can change.
type Settings struct {
	Mode Mode
	// Timeout bounds each statement or loop iteration. Zero means no bound.
	Timeout time.Duration
	// Memory bounds the diagrams of all checks together, in bytes. Zero means the default.
	Memory int64
	// FieldOrder lists the fields to put first. The rest are ordered automatically.
	FieldOrder []string
	// TimeoutName and MemoryName are what messages call the two limits.
	TimeoutName, MemoryName string
}

// Settings returns the settings that apply to the snapshot.
func (s *Snapshot) Settings() Settings { return s.settings }

// Configure applies settings. If the limits or the field order change, each check
// that a limit has cut short is tried again. Other verdicts are kept.
func (w *Workspace) Configure(settings Settings) {
	settings.Memory = cmp.Or(settings.Memory, compile.DefaultMemory)
	w.update(func(in *inputs) {
		if old := in.settings; in.compiler == nil || old.Timeout != settings.Timeout || old.Memory != settings.Memory ||
			!slices.Equal(old.FieldOrder, settings.FieldOrder) {
			in.compiler = compile.New(compile.Options{Timeout: settings.Timeout, Memory: settings.Memory, FieldOrder: settings.FieldOrder})
		}
		in.settings = settings
		w.scheduler.configure(in.compiler, settings.Mode == OnChange)
	})
}
