package lsp

import (
	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"

	"nkpl/internal/rpc"
)

// A command is something that workspace/executeCommand can run. Its result is null.
type command struct {
	run func(*request, *commandTarget) error
	// isOrdered is set if the command changes which checks run. The server then
	// reads no further message until run calls resumeReading, or returns.
	isOrdered bool
}

// A commandTarget is the arguments of a command.
type commandTarget struct {
	uri uri.URI
	// position is nil for the whole document.
	position *protocol.Position
}

// isOrdered reports whether a message asks for an ordered command.
func isOrdered(m *rpc.Message) bool {
	if m.Method != protocol.MethodWorkspaceExecuteCommand {
		return false
	}
	params, err := decode[protocol.ExecuteCommandParams](m.Params)
	return err == nil && commands[params.Command].isOrdered
}

func (r *request) executeCommand(params *protocol.ExecuteCommandParams) (any, error) {
	run, arguments := commands[params.Command].run, params.Arguments
	if run == nil {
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
	return nil, run(r, &target)
}

func (r *request) verifyChecks(target *commandTarget) error {
	return r.controlChecks(target, r.server.workspace.Verify)
}

func (r *request) cancelChecks(target *commandTarget) error {
	return r.controlChecks(target, r.server.workspace.Cancel)
}

// controlChecks starts or stops checks. It returns only after an nkpl/status has
// shown the effect, so an editor that then waits for "done" cannot get an old one.
func (r *request) controlChecks(target *commandTarget, apply func(id string, at *uint32) <-chan struct{}) error {
	doc := findDocument(r.snapshot, string(target.uri))
	if doc == nil {
		return invalidParams("%s is not open", target.uri)
	}
	var at *uint32
	if target.position != nil {
		at = new(r.client.offset(doc.Mapper, *target.position))
	}
	shown := apply(doc.ID, at)
	r.resumeReading()
	select {
	case <-shown:
	case <-r.Done():
	}
	return nil
}

// newCommand returns a command about a position, for a lens or an action.
func newCommand(title, name string, u uri.URI, position protocol.Position) protocol.Command {
	return protocol.Command{Title: title, Command: name, Arguments: []protocol.LSPAny{rpc.Encode(u), rpc.Encode(&position)}}
}
