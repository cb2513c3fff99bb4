package lsp

import (
	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"

	"nkpl/analysis/workspace"
	"nkpl/internal/rpc"
)

const (
	commandVerify = "nkpl.verify"
	commandCancel = "nkpl.cancel"
)

// A commandTarget is the arguments of a command.
type commandTarget struct {
	uri uri.URI
	// position is nil for the whole document.
	position *protocol.Position
}

func init() {
	onRequest(protocol.MethodWorkspaceExecuteCommand, executeCommand)
	onCommand(commandVerify, steer((*workspace.Workspace).Verify))
	onCommand(commandCancel, steer((*workspace.Workspace).Cancel))
}

// mustKeepOrder reports whether a request changes what runs, so that the
// messages after it must not overtake it.
func mustKeepOrder(m *rpc.Message) bool {
	if m.Method != protocol.MethodWorkspaceExecuteCommand {
		return false
	}
	params, err := decode[protocol.ExecuteCommandParams](m.Params)
	return err == nil && (params.Command == commandVerify || params.Command == commandCancel)
}

func executeCommand(r *request, params *protocol.ExecuteCommandParams) (any, error) {
	handle, arguments := commands[params.Command], params.Arguments
	if handle == nil {
		return nil, invalidParams("there is no command %q", params.Command)
	}
	var target commandTarget
	var id string
	if len(arguments) == 0 || protocol.Unmarshal(arguments[0], &id) != nil || id == "" {
		return nil, invalidParams("the first argument of %s must be a document's URI", params.Command)
	}
	target.uri = uri.URI(id)
	if len(arguments) > 1 && protocol.Unmarshal(arguments[1], &target.position) != nil {
		return nil, invalidParams("the second argument of %s must be a position", params.Command)
	}
	return handle(r, &target)
}

// steer replies after the status that shows the effect, so that an editor can
// then wait for one that is done.
func steer(order func(w *workspace.Workspace, id string, at *uint32) <-chan struct{}) commandHandler {
	return func(r *request, target *commandTarget) (any, error) {
		doc := findDocument(r.snapshot, string(target.uri))
		if doc == nil {
			return nil, invalidParams("%s is not open", target.uri)
		}
		var at *uint32
		if target.position != nil {
			at = new(r.client.offset(doc.Mapper, *target.position))
		}
		shown := order(r.server.workspace, doc.ID, at)
		r.letPass()
		select {
		case <-shown:
		case <-r.Done():
		}
		return nil, nil
	}
}

// newCommand returns a command about a position, for a lens or an action.
func newCommand(title, name string, u uri.URI, position protocol.Position) protocol.Command {
	return protocol.Command{Title: title, Command: name, Arguments: []protocol.LSPAny{rpc.Encode(u), rpc.Encode(&position)}}
}
