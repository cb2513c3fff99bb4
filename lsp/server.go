// Package lsp is the language server. It alone knows the protocol: it turns
// messages into changes of a [workspace.Workspace], and the workspace's states
// into messages.
//
// One goroutine reads the messages and carries out the notifications, in order.
// A request takes the snapshot of that moment and runs on a goroutine of its
// own, so it sees every edit before it and holds up none after it. Each feature
// registers itself, in its own file, through the functions of registry.go.
package lsp

import (
	"context"
	"errors"
	"fmt"
	"io"
	"runtime"
	"runtime/debug"
	"sync"
	"time"

	"go.lsp.dev/jsonrpc2"
	"go.lsp.dev/protocol"

	"nkpl/analysis/verdict"
	"nkpl/analysis/workspace"
	"nkpl/internal/pages"
	"nkpl/internal/rpc"
	"nkpl/syntax"
)

// maxMessageSize is the most bytes in a message from the editor. A text is held
// several times over while it is decoded and edited, which a memory cap must allow.
var maxMessageSize = min(syntax.MaxFileSize, pages.Cap()/6)

// ErrNoShutdown means that the editor went away without asking for a shutdown.
var ErrNoShutdown = errors.New("the editor left without a shutdown request")

// The error codes that the protocol adds to those of JSON-RPC.
const (
	codeRequestCancelled jsonrpc2.Code = -32800
	codeRequestFailed    jsonrpc2.Code = -32803
)

type server struct {
	conn    *rpc.Conn
	version string
	decide  workspace.Decider
	// ctx ends at shutdown, and exit ends the session.
	ctx      context.Context
	shutDown context.CancelFunc
	exit     context.CancelFunc

	// These are set by initialize, and never after.
	client    *client
	workspace *workspace.Workspace
	publisher *publisher

	settings settingsState

	mu       sync.Mutex
	requests map[jsonrpc2.ID]context.CancelFunc
	cleanups []func()
}

// Serve talks to one editor until it leaves or ctx ends, and reports version as
// the server's own. It does not wait for a read of in that is under way.
//
// Serve raises GOMAXPROCS for the whole process, to the same value at each call.
func Serve(ctx context.Context, in io.Reader, out io.Writer, version string) error {
	// Keep threads free even when the most checks are running. The operating system
	// then wakes one for a keystroke at once, where Go would make it wait its turn.
	runtime.GOMAXPROCS(workspace.MaxRunning() + 2)
	return newServer(rpc.NewConn(in, out, maxMessageSize), version).serve(ctx)
}

func newServer(conn *rpc.Conn, version string) *server {
	s := &server{conn: conn, version: version, decide: verdict.Decide, requests: map[jsonrpc2.ID]context.CancelFunc{}}
	s.ctx, s.shutDown = context.WithCancel(context.Background())
	return s
}

func (s *server) serve(ctx context.Context) (err error) {
	ctx, s.exit = context.WithCancel(ctx)
	go func() {
		defer s.exit()
		for ctx.Err() == nil {
			message, err := s.conn.Read()
			if err != nil {
				return
			}
			s.dispatch(message)
		}
	}()
	select {
	case <-ctx.Done():
	case <-s.conn.Closed():
	}
	if s.ctx.Err() == nil {
		err = ErrNoShutdown
	}
	s.shutDown()
	s.cleanUp()
	const lastWords = 500 * time.Millisecond
	flushing, cancel := context.WithTimeout(context.Background(), lastWords)
	defer cancel()
	s.conn.Flush(flushing)
	s.conn.Close()
	return err
}

// atExit has f called when the session ends.
func (s *server) atExit(f func()) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.cleanups = append(s.cleanups, f)
}

func (s *server) cleanUp() {
	s.mu.Lock()
	cleanups := s.cleanups
	s.mu.Unlock()
	for _, f := range cleanups {
		f()
	}
}

func (s *server) dispatch(m *rpc.Message) {
	isOpen := s.client != nil && s.ctx.Err() == nil
	switch {
	case m.Err != nil && m.Method != "" && !m.ID.IsValid():
		if isOpen {
			s.loseMessage(m)
		}
	case m.Err != nil:
		s.conn.Reply(m.ID, nil, m.Err)
	case m.Method == protocol.MethodExit:
		s.exit()
	case m.ID.IsValid():
		s.call(m)
	case isOpen && notifications[m.Method] != nil:
		if _, err := s.guard(m.Method, func() (any, error) { return nil, notifications[m.Method](s, m.Params) }); err != nil {
			s.log(protocol.MessageTypeError, fmt.Sprintf("%s was ignored: %v", m.Method, err))
			if m.Method == protocol.MethodTextDocumentDidChange {
				s.loseChange(m.Params, err)
			}
		}
	}
}

func (s *server) call(m *rpc.Message) {
	var result any
	var err error
	switch isInitialize := m.Method == protocol.MethodInitialize; {
	case s.ctx.Err() != nil:
		err = jsonrpc2.NewError(jsonrpc2.InvalidRequest, "the server has been shut down")
	case isInitialize && s.client != nil:
		err = jsonrpc2.NewError(jsonrpc2.InvalidRequest, "the server is initialized already")
	case isInitialize:
		result, err = s.guard(m.Method, func() (any, error) { return s.initialize(m.Params) })
	case s.client == nil:
		err = jsonrpc2.NewError(jsonrpc2.ServerNotInitialized, "the first request must be initialize")
	case m.Method == protocol.MethodShutdown:
		s.shutDown()
	case requests[m.Method] == nil:
		err = jsonrpc2.Errorf(jsonrpc2.MethodNotFound, "there is no method %q", m.Method)
	default:
		s.start(m)
		return
	}
	s.conn.Reply(m.ID, result, err)
}

func (s *server) start(m *rpc.Message) {
	ctx, cancel := context.WithCancel(s.ctx)
	s.mu.Lock()
	s.requests[m.ID] = cancel
	s.mu.Unlock()
	r := &request{Context: ctx, server: s, client: s.client, snapshot: s.workspace.Snapshot()}
	passable := make(chan struct{})
	r.letPass = sync.OnceFunc(func() { close(passable) })
	go func() {
		defer r.letPass()
		defer cancel()
		result, err := s.guard(m.Method, func() (any, error) { return requests[m.Method](r, m.Params) })
		s.mu.Lock()
		delete(s.requests, m.ID)
		s.mu.Unlock()
		_, hasCode := errors.AsType[*jsonrpc2.Error](err)
		switch {
		case err == nil || hasCode:
		case errors.Is(err, errNoDocument):
			// An editor may close a buffer with requests on their way.
			result, err = nil, nil
		case ctx.Err() != nil:
			err = jsonrpc2.NewError(codeRequestCancelled, "the request was cancelled")
		default:
			err = jsonrpc2.NewError(codeRequestFailed, err.Error())
		}
		s.conn.Reply(m.ID, result, err)
	}()
	if mustKeepOrder(m) {
		<-passable
	}
}

// guard turns a panic into an error, so that one bad request ends nothing else.
func (s *server) guard(method string, f func() (any, error)) (result any, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			s.log(protocol.MessageTypeError, fmt.Sprintf("panic in %s: %v\n%s", method, cause, debug.Stack()))
			err = jsonrpc2.Errorf(jsonrpc2.InternalError, "internal error in %s: %v", method, cause)
		}
	}()
	return f()
}

func init() {
	onNotification(protocol.MethodCancelRequest, func(s *server, params *struct {
		ID protocol.LSPAny `json:"id"`
	}) {
		s.mu.Lock()
		defer s.mu.Unlock()
		if cancel := s.requests[rpc.ParseID(params.ID)]; cancel != nil {
			cancel()
		}
	})
}

func (s *server) log(kind protocol.MessageType, text string) {
	s.conn.Notify(protocol.MethodWindowLogMessage, &protocol.LogMessageParams{Type: kind, Message: text})
}

func (s *server) showMessage(kind protocol.MessageType, text string) {
	s.conn.Notify(protocol.MethodWindowShowMessage, &protocol.ShowMessageParams{Type: kind, Message: text})
}
