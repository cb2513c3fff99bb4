package lsp

import (
	"go.lsp.dev/jsonrpc2"
	"go.lsp.dev/protocol"

	"nkpl/analysis/workspace"
	"nkpl/syntax"
)

// These tables are filled by init functions, and only read after that.
var (
	requests      = map[string]func(*request, []byte) (any, error){}
	notifications = map[string]func(*server, []byte) error{}
	commands      = map[string]commandHandler{}
	capabilities  []func(*client, *protocol.ServerCapabilities)
	// codeActionProviders are asked in turn by the handler of textDocument/codeAction.
	codeActionProviders []codeActionProvider
)

// onRequest registers the handler of a request. An error without a JSON-RPC
// code reaches the user as the protocol's "request failed".
func onRequest[P, R any](method string, handle func(*request, *P) (R, error)) {
	requests[method] = func(r *request, data []byte) (any, error) {
		params, err := decode[P](data)
		if err != nil {
			return nil, err
		}
		return handle(r, params)
	}
}

// onNotification registers a handler that runs before the next message is read.
func onNotification[P any](method string, handle func(*server, *P)) {
	notifications[method] = func(s *server, data []byte) error {
		params, err := decode[P](data)
		if err == nil {
			handle(s, params)
		}
		return err
	}
}

// onCapabilities registers a function that adds to what the server declares.
func onCapabilities(declare func(*client, *protocol.ServerCapabilities)) {
	capabilities = append(capabilities, declare)
}

// A commandHandler carries out a command, whose arguments are a URI and perhaps a position.
type commandHandler func(*request, *commandTarget) (any, error)

// onCommand registers and declares a command of workspace/executeCommand.
func onCommand(name string, handle commandHandler) { commands[name] = handle }

// A codeActionProvider returns the actions for a span of a document.
type codeActionProvider func(*request, *workspace.View, syntax.Span) ([]protocol.CodeAction, error)

func onCodeAction(provide codeActionProvider) {
	codeActionProviders = append(codeActionProviders, provide)
}

func decode[P any](data []byte) (*P, error) {
	params := new(P)
	if len(data) == 0 {
		return params, nil
	}
	if err := protocol.Unmarshal(data, params); err != nil {
		return nil, invalidParams("%v", err)
	}
	return params, nil
}

func invalidParams(format string, args ...any) error {
	return jsonrpc2.Errorf(jsonrpc2.InvalidParams, "invalid params: "+format, args...)
}
