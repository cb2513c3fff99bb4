package lsp

import (
	"testing"

	"go.lsp.dev/protocol"

	"nkpl/internal/fakeeditor"
)

func TestManualMode(t *testing.T) {
	e := newEditor(t, fakeeditor.Options{Settings: map[string]any{"verify": "manual"}})
	e.OpenText("a.nkpl", "p = @a=1\ncheck p ≡ @a=1\ncheck δ ≡ ⊥\ncheck q ≡ p\n")
	e.Save("a.nkpl")
	onlyError(t, e.expect("a.nkpl", "unverified unverified blocked"), "undefined-name")
	e.Command(commandVerify, e.URI("a.nkpl"), e.At("a.nkpl", "δ").Position)
	e.expect("a.nkpl", "unverified failed blocked")
	e.Command(commandVerify, e.URI("a.nkpl"))
	e.expect("a.nkpl", "passed failed blocked")
	e.Replace("a.nkpl", "p = @a=1", "p = @a=2")
	e.expect("a.nkpl", "unverified failed blocked")
	e.engine.expectDecided(2)

	e.Configure(map[string]any{"verify": "onChange"})
	e.expect("a.nkpl", "failed failed blocked")
}

func TestOnSaveMode(t *testing.T) {
	e := newEditor(t, fakeeditor.Options{Files: chain, Settings: map[string]any{"nkpl": map[string]any{"verify": "onSave"}}})
	e.Open("a.nkpl")
	e.expect("a.nkpl", "passed")
	e.Replace("a.nkpl", "@x=1", "@x=2")
	e.expect("a.nkpl", "unverified")
	e.Save("a.nkpl")
	e.expect("a.nkpl", "failed")

	e.Open("c.nkpl")
	e.Replace("c.nkpl", "1", "2")
	e.expect("a.nkpl", "unverified")
	e.OpenText("unrelated.nkpl", "")
	e.Save("unrelated.nkpl")
	e.expect("a.nkpl", "unverified")
	e.Save("c.nkpl")
	e.expect("a.nkpl", "passed")

	e.Close("c.nkpl")
	e.Write("c.nkpl", "p = @x=3\n")
	e.expect("a.nkpl", "failed")

	// What is typed right after a save is not part of it.
	e.Save("a.nkpl")
	e.Replace("a.nkpl", "@x=2", "@x=4")
	e.expect("a.nkpl", "unverified")
}

func TestSwitchingToManualStopsWork(t *testing.T) {
	e := newBusyEditor(t)
	e.Configure(map[string]any{"verify": "manual"})
	e.expect("a.nkpl", "failed unverified")
	e.engine.awaitRunning(0)
}

func TestLimitsApplyAtOnceAndAreNamed(t *testing.T) {
	e := newBusyEditor(t)
	e.engine.expectDecided(1)
	for _, c := range []struct {
		settings map[string]any
		message  string
	}{
		{map[string]any{"timeoutSeconds": 0.05}, "50ms was reached (raise it with nkpl.timeoutSeconds)"},
		{map[string]any{"timeoutSeconds": 1e-12}, "1ns was reached"},
		{map[string]any{"memoryMB": 2, "fieldOrder": []string{"id"}}, "2 MB was reached (raise it with nkpl.memoryMB)"},
	} {
		e.Configure(c.settings)
		s := e.expect("a.nkpl", "failed unknown")
		if d := s.Diagnostics[len(s.Diagnostics)-1]; d.Code != "check-unknown" || d.Severity != 2 {
			t.Errorf("got %+v", d)
		} else {
			wantAll(t, d.Message, c.message)
		}
		e.Replace("a.nkpl", "check", "\ncheck")
		e.expect("a.nkpl", "failed unknown")
		e.engine.expectDecided(1)
	}
	e.Command(commandVerify, e.URI("a.nkpl"))
	e.expect("a.nkpl", "failed unknown")
	e.engine.expectDecided(1)
	e.Configure(noTimeout)
	e.AwaitStatuses("a.nkpl", "failed running")
}

func TestSettingsArePulled(t *testing.T) {
	e := newEditor(t, fakeeditor.Options{
		Settings:     map[string]any{"verify": "manual"},
		Capabilities: `{"workspace": {"configuration": true, "didChangeConfiguration": {"dynamicRegistration": true}}}`,
	})
	e.AwaitMessage(protocol.MethodClientRegisterCapability, protocol.MethodWorkspaceDidChangeConfiguration)
	e.AwaitMessage(protocol.MethodWorkspaceConfiguration, `"nkpl"`)
	e.OpenText("a.nkpl", "check δ ≡ δ\n")
	e.expect("a.nkpl", "unverified")
	e.SetConfiguration(map[string]any{"verify": "onChange"})
	e.Conn.Notify(protocol.MethodWorkspaceDidChangeConfiguration, map[string]any{"settings": nil})
	e.AwaitStatuses("a.nkpl", "passed")
}

func TestNothingRunsBeforeTheSettingsHaveCome(t *testing.T) {
	e := startEditor(t, fakeeditor.Options{Dir: tempDir(t)}, fakeeditor.Attach, maxMessageSize)
	defer e.quit()
	e.SetConfiguration(map[string]any{"verify": "manual"})
	e.Call(protocol.MethodInitialize, protocol.LSPAny(`{"capabilities": {"workspace": {"configuration": true}}}`), nil)
	e.Conn.Notify(protocol.MethodInitialized, nil)
	e.OpenText("a.nkpl", "check δ ≡ δ\n")
	if s := e.Done("a.nkpl"); s.Statuses() != "unverified" {
		t.Errorf("the check is %s", s.Statuses())
	}
}

func TestBadSettingsAreNamedAndIgnored(t *testing.T) {
	e := newEditor(t, fakeeditor.Options{Settings: map[string]any{"verify": "never", "timeoutSeconds": -1, "memoryMB": "lots", "fieldOrder": []any{"a b"}}})
	wantAll(t, string(e.AwaitMessage(protocol.MethodWindowShowMessage, "").Params),
		"nkpl.verify", "never", "nkpl.timeoutSeconds", "nkpl.memoryMB", "nkpl.fieldOrder")
	e.OpenText("a.nkpl", "check δ ≡ δ\n")
	e.expect("a.nkpl", "passed")
	e.Configure(map[string]any{"timeoutSeconds": 1e300, "memoryMB": 1e300, "fieldOrder": "b, @a,b"})
	e.Replace("a.nkpl", "δ ≡", "@a=1 ≡")
	e.expect("a.nkpl", "failed")
	if order := e.server.workspace.Snapshot().Settings().FieldOrder; len(order) != 2 || order[0] != "b" || order[1] != "a" {
		t.Errorf("the field order is %q", order)
	}
}
