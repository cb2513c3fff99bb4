package lsp

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"sync"
	"time"

	"go.lsp.dev/protocol"

	"nkpl/analysis/compile"
	"nkpl/analysis/workspace"
	"nkpl/internal/rpc"
	"nkpl/syntax"
)

const (
	settingsSection = "nkpl"
	defaultTimeout  = 30 * time.Second
)

type settingsState struct {
	// initial are the initializationOptions, which the configuration overrides.
	initial any

	mu sync.Mutex
	// changes counts announcements, so that a late answer to an old one is dropped.
	changes   int
	complaint string
}

func init() {
	onNotification(protocol.MethodWorkspaceDidChangeConfiguration, func(s *server, params *struct {
		Settings any `json:"settings"`
	}) {
		if section(params.Settings) == nil {
			s.pullSettings()
			return
		}
		s.applySettings(s.announceSettings(), params.Settings)
	})
}

func (s *server) announceSettings() int {
	s.settings.mu.Lock()
	defer s.settings.mu.Unlock()
	s.settings.changes++
	return s.settings.changes
}

func (s *server) pullSettings() {
	if !s.client.has("workspace.configuration") {
		return
	}
	change := s.announceSettings()
	pending := s.conn.Start(protocol.MethodWorkspaceConfiguration, &protocol.ConfigurationParams{
		Items: []protocol.ConfigurationItem{{Section: new(settingsSection)}},
	})
	// The answer may forbid what the edits that overtake it would start.
	const longestPause = 2 * time.Second
	resume := s.workspace.Pause()
	time.AfterFunc(longestPause, resume)
	go func() {
		defer resume()
		var sections []any
		if pending.Wait(s.ctx, &sections) == nil && len(sections) == 1 {
			s.applySettings(change, sections[0])
		}
	}()
}

func (s *server) applySettings(change int, configuration any) {
	s.settings.mu.Lock()
	defer s.settings.mu.Unlock()
	if change == s.settings.changes {
		s.workspace.Configure(s.readSettings(configuration))
	}
}

// section finds the settings, whether or not they are wrapped in their section's name.
func section(value any) map[string]any {
	object, _ := value.(map[string]any)
	if inner, ok := object[settingsSection].(map[string]any); ok {
		return inner
	}
	for name := range settingReaders {
		if _, ok := object[name]; ok {
			return object
		}
	}
	return nil
}

// readSettings tells the user of each bad value, and does without it.
func (s *server) readSettings(configuration any) workspace.Settings {
	settings := workspace.Settings{
		Mode:        workspace.OnChange,
		Limits:      compile.Options{Timeout: defaultTimeout, Memory: compile.DefaultMemory},
		TimeoutName: settingsSection + ".timeoutSeconds", MemoryName: settingsSection + ".memoryMB",
	}
	var complaints []string
	for _, values := range []map[string]any{section(s.settings.initial), section(configuration)} {
		for _, name := range slices.Sorted(maps.Keys(settingReaders)) {
			if reader := settingReaders[name]; values[name] != nil && !reader.read(&settings, values[name]) {
				complaints = append(complaints, fmt.Sprintf("The setting %s.%s is ignored: it must be %s, not %.100s.",
					settingsSection, name, reader.expected, rpc.Encode(values[name])))
			}
		}
	}
	complaint := strings.Join(slices.Compact(slices.Sorted(slices.Values(complaints))), " ")
	if complaint != "" && complaint != s.settings.complaint {
		s.showMessage(protocol.MessageTypeWarning, complaint)
	}
	s.settings.complaint = complaint
	return settings
}

var settingReaders = map[string]struct {
	expected string
	read     func(*workspace.Settings, any) bool
}{
	"verify": {`"onChange", "onSave" or "manual"`, func(s *workspace.Settings, value any) bool {
		name, _ := value.(string)
		mode := workspace.Mode(name)
		ok := mode == workspace.OnChange || mode == workspace.OnSave || mode == workspace.Manual
		if ok {
			s.Mode = mode
		}
		return ok
	}},
	"timeoutSeconds": {"a number of seconds, or 0 for no limit", func(s *workspace.Settings, value any) bool {
		const longest = 1e9 // More would overflow a Duration.
		seconds, ok := value.(float64)
		if ok = ok && seconds >= 0; ok {
			s.Limits.Timeout = time.Duration(math.Ceil(min(seconds, longest) * float64(time.Second)))
		}
		return ok
	}},
	"memoryMB": {"a number of megabytes, 1 or more", func(s *workspace.Settings, value any) bool {
		const largest = 1 << 40
		megabytes, ok := value.(float64)
		if ok = ok && megabytes >= 1; ok {
			s.Limits.Memory = int64(min(megabytes, largest)) << 20
		}
		return ok
	}},
	"fieldOrder": {`a list of field names, such as ["sw", "pt"]`, readFieldOrder},
}

// readFieldOrder also takes the command line's form, "sw,pt".
func readFieldOrder(s *workspace.Settings, value any) bool {
	var names []string
	switch value := value.(type) {
	case string:
		names = strings.FieldsFunc(value, func(r rune) bool { return r == ',' || r == ' ' })
	case []any:
		for _, item := range value {
			name, _ := item.(string)
			names = append(names, name)
		}
	case map[string]any: // Lua cannot tell an empty list from an empty table.
		if len(value) > 0 {
			return false
		}
	default:
		return false
	}
	var order []string
	for _, name := range names {
		if name = strings.TrimPrefix(name, "@"); !syntax.IsFieldName(name) {
			return false
		}
		if !slices.Contains(order, name) {
			order = append(order, name)
		}
	}
	s.Limits.FieldOrder = order
	return true
}
