package lsp

import (
	"errors"
	"io"
	"slices"
	"strings"
	"testing"

	"go.lsp.dev/jsonrpc2"
	"go.lsp.dev/protocol"

	"nkpl/internal/fakeeditor"
)

// addTestHandlers adds methods that misbehave to the server's tables.
func addTestHandlers() {
	requests["test/panic"] = onRequest(func(*request, *struct{}) (any, error) { panic("on purpose") })
	notifications["test/panic"] = onNotification(func(*server, *struct{}) { panic("on purpose") })
	requests["test/wait"] = onRequest(func(r *request, _ *struct{}) (any, error) {
		<-r.Done()
		return nil, r.Err()
	})
}

func codeOf(err error) jsonrpc2.Code {
	if coded, ok := errors.AsType[*jsonrpc2.Error](err); ok {
		return coded.Code
	}
	return 0
}

func wantCode(t *testing.T, err error, code jsonrpc2.Code) {
	t.Helper()
	if codeOf(err) != code {
		t.Errorf("got the error %v (%d), not one with the code %d", err, codeOf(err), code)
	}
}

func TestBadMessagesGetErrorsAndTheServerGoesOn(t *testing.T) {
	e := newEditor(t, fakeeditor.Options{})
	e.OpenText("a.nkpl", "check δ ≡ δ\n")
	for body, code := range map[string]jsonrpc2.Code{
		`{"jsonrpc":"2.0","id":1,"method":`: jsonrpc2.ParseError,
		"\xff\x00":                          jsonrpc2.ParseError,
		"":                                  jsonrpc2.ParseError,
		strings.Repeat("[", 1<<20):          jsonrpc2.ParseError,
		`{"jsonrpc":"2.0","method":"initialized","params":{"a":tru}}`: jsonrpc2.ParseError,
		`{"jsonrpc":"2.0"}`: jsonrpc2.InvalidRequest,
		`[1, 2]`:            jsonrpc2.InvalidRequest,
	} {
		start := len(e.Log())
		e.Conn.Send([]byte(body))
		e.Sync()
		if !slices.ContainsFunc(e.Log()[start:], func(m fakeeditor.Message) bool { return codeOf(m.Err) == code }) {
			t.Errorf("%.40q got no error %d: %v", body, code, e.Log()[start:])
		}
	}
	if _, err := io.WriteString(e.input, "Content-Length: many\r\n\r\n{}"); err != nil {
		t.Fatal(err)
	}
	e.Conn.Notify("no/such/notification", nil)
	e.Conn.Notify("test/panic", nil)
	e.Conn.Notify(protocol.MethodTextDocumentDidChange, map[string]any{"textDocument": 7})
	e.Conn.Notify(protocol.MethodTextDocumentDidOpen, nil)
	wantCode(t, e.Try("no/such/request", nil, nil), jsonrpc2.MethodNotFound)
	wantCode(t, e.Try("test/panic", nil, nil), jsonrpc2.InternalError)
	wantCode(t, e.Try(protocol.MethodInitialize, map[string]any{}, nil), jsonrpc2.InvalidRequest)
	for method := range requests {
		if !strings.HasPrefix(method, "test/") {
			wantCode(t, e.Try(method, []int{1}, nil), jsonrpc2.InvalidParams)
		}
	}
	for _, arguments := range [][]any{nil, {7}, {e.URI("a.nkpl"), "here"}, {e.URI("closed.nkpl")}} {
		wantCode(t, e.Try(protocol.MethodWorkspaceExecuteCommand, map[string]any{"command": commandVerify, "arguments": arguments}, nil), jsonrpc2.InvalidParams)
	}
	e.Replace("a.nkpl", "≡", "≢")
	e.expect("a.nkpl", "failed")
}

func TestRequestCanBeCancelled(t *testing.T) {
	e := newEditor(t, fakeeditor.Options{})
	pending := e.Conn.Start("test/wait", nil)
	id, _ := pending.ID.Number()
	e.Conn.Notify(protocol.MethodCancelRequest, map[string]any{"id": id})
	wantCode(t, pending.Wait(t.Context(), nil), codeRequestCancelled)
}

// Neovim shows the user any error in a reply.
func TestRequestsOvertakenByEditsGetNoError(t *testing.T) {
	e := newEditor(t, fakeeditor.Options{})
	e.OpenText("a.nkpl", "p = @a=1\ncheck p ≡ p $")
	var pending []func() error
	ask := func(place protocol.TextDocumentPositionParams) {
		for method := range requests {
			if strings.HasPrefix(method, "textDocument/") && !strings.HasSuffix(strings.ToLower(method), "rename") {
				call := e.Conn.Start(method, map[string]any{
					"textDocument": place.TextDocument, "position": place.Position, "range": protocol.Range{End: place.Position},
				})
				pending = append(pending, func() error { return call.Wait(t.Context(), nil) })
			}
		}
	}
	for _, key := range "⋅ (@b=2 ∪ δ)⋆" {
		ask(e.At("a.nkpl", "$"))
		e.Replace("a.nkpl", "$", string(key)+"$")
	}
	place := e.At("a.nkpl", "$")
	e.Close("a.nkpl")
	ask(place)
	for _, wait := range pending {
		if err := wait(); err != nil {
			t.Error(err)
		}
	}
}

func TestLifecycle(t *testing.T) {
	e := startEditor(t, fakeeditor.Options{Dir: tempDir(t)}, fakeeditor.Attach, maxMessageSize)
	defer e.quit()
	e.OpenText("early.nkpl", "check δ ≡ δ")
	wantCode(t, e.Try(protocol.MethodTextDocumentHover, e.At("early.nkpl", "δ"), nil), jsonrpc2.ServerNotInitialized)
	e.Call(protocol.MethodInitialize, map[string]any{"capabilities": map[string]any{"window": 7}}, nil)
	e.Call(protocol.MethodShutdown, nil, nil)
	wantCode(t, e.Try(protocol.MethodTextDocumentHover, e.At("early.nkpl", "δ"), nil), jsonrpc2.InvalidRequest)
	e.Conn.Notify(protocol.MethodExit, nil)
	if err := <-e.ended; err != nil || len(e.Log()) != 0 {
		t.Errorf("got %v, and the messages %v", err, e.Log())
	}
}

func TestEndOfInputStopsAllWork(t *testing.T) {
	e := newBusyEditor(t)
	e.input.Close()
	if err := <-e.ended; !errors.Is(err, ErrNoShutdown) {
		t.Errorf("got %v", err)
	}
	e.engine.awaitRunning(0)
}

func TestMessagePastTheSizeLimit(t *testing.T) {
	e := startEditor(t, fakeeditor.Options{Dir: tempDir(t)}, fakeeditor.Connect, 1<<20)
	defer e.quit()
	huge := "check δ ≡ δ -- " + strings.Repeat(`"uri":"x", `, 200_000)
	e.OpenText("lib.nkpl", "p = δ\ncheck p ≡ δ\n")
	e.OpenText("a.nkpl", "import \"lib.nkpl\"\ncheck p ≡ δ\n")
	e.expect("a.nkpl", "passed")

	e.SetText("lib.nkpl", huge)
	e.Replace("lib.nkpl", "check", "check ")
	wantAll(t, onlyError(t, e.expect("lib.nkpl", ""), "file-too-large").Message, "limit of 1 MB")
	e.expect("a.nkpl", "blocked")
	e.SetText("lib.nkpl", "p = δ\n")
	e.expect("a.nkpl", "passed")

	e.OpenText("b.nkpl", huge)
	onlyError(t, e.expect("b.nkpl", ""), "file-too-large")
	wantCode(t, e.Try(protocol.MethodWorkspaceSymbol, map[string]any{"query": huge}, nil), jsonrpc2.InvalidRequest)
}

func TestClientWithNoCapabilitiesGetsOnlyNotifications(t *testing.T) {
	e := newEditor(t, fakeeditor.Options{Capabilities: "{}", Settings: map[string]any{"timeoutSeconds": 2 * progressDelay.Seconds()}})
	e.OpenText("a.nkpl", endless+fakeeditor.SlowCheck(0)+"spare = δ\ncheck @a=1 ⋅ @a←2 ≡ ⊥\n")
	s := e.expect("a.nkpl", "unknown failed")
	wantAll(t, onlyError(t, s, "check-failed").Message, "\na.nkpl:4: ")
	for _, d := range s.Diagnostics {
		if d.Tags != nil || d.Related != nil {
			t.Errorf("got %+v", d)
		}
	}
	for _, m := range e.Log() {
		if m.State == nil {
			t.Errorf("got %s", m.Method)
		}
	}
	wantAll(t, string(e.Initialized), `"positionEncoding":"utf-16"`)
}
