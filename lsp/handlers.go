package lsp

import (
	"maps"
	"slices"

	"go.lsp.dev/protocol"
)

// This file lists all that the server answers, and what it declares to the editor.

// The methods and commands that nkpl adds to the protocol.
const (
	methodTrace  = "nkpl/trace"
	methodDOT    = "nkpl/dot"
	methodStatus = "nkpl/status" // sent by the server

	commandVerify    = "nkpl.verify"
	commandCancel    = "nkpl.cancel"
	commandShowTrace = "nkpl.showTrace"
	commandShowSets  = "nkpl.showSets"
)

// requests has the handler of each request. Each runs on a goroutine of its own.
// Only initialize, shutdown and exit are in no table: they decide whether other
// messages are accepted, so [server.dispatch] handles them.
var requests = map[string]requestHandler{
	protocol.MethodTextDocumentCodeAction:          onRequest((*request).codeActions),
	protocol.MethodTextDocumentCodeLens:            onRequest((*request).codeLenses),
	protocol.MethodTextDocumentCompletion:          onRequest((*request).complete),
	protocol.MethodTextDocumentDefinition:          onRequest((*request).definition),
	protocol.MethodTextDocumentDocumentHighlight:   onRequest((*request).highlights),
	protocol.MethodTextDocumentDocumentSymbol:      onRequest((*request).documentSymbols),
	protocol.MethodTextDocumentFoldingRange:        onRequest((*request).folds),
	protocol.MethodTextDocumentFormatting:          onRequest((*request).formatDocument),
	protocol.MethodTextDocumentHover:               onRequest((*request).hover),
	protocol.MethodTextDocumentInlayHint:           onRequest((*request).inlayHints),
	protocol.MethodTextDocumentPrepareRename:       onRequest((*request).prepareRename),
	protocol.MethodTextDocumentRangeFormatting:     onRequest((*request).formatRange),
	protocol.MethodTextDocumentReferences:          onRequest((*request).references),
	protocol.MethodTextDocumentRename:              onRequest((*request).rename),
	protocol.MethodTextDocumentSelectionRange:      onRequest((*request).selections),
	protocol.MethodTextDocumentSemanticTokensFull:  onRequest((*request).allTokens),
	protocol.MethodTextDocumentSemanticTokensRange: onRequest((*request).rangeTokens),
	protocol.MethodWorkspaceExecuteCommand:         onRequest((*request).executeCommand),
	protocol.MethodWorkspaceSymbol:                 onRequest((*request).workspaceSymbols),
	methodDOT:                                      onRequest((*request).draw),
	methodTrace:                                    onRequest((*request).trace),
}

// notifications has the handler of each notification. Each returns before the
// next message is read.
var notifications = map[string]notificationHandler{
	protocol.MethodCancelRequest:                      onNotification((*server).cancelRequest),
	protocol.MethodInitialized:                        onNotification((*server).initialized),
	protocol.MethodTextDocumentDidChange:              onNotification((*server).didChange),
	protocol.MethodTextDocumentDidClose:               onNotification((*server).didClose),
	protocol.MethodTextDocumentDidOpen:                onNotification((*server).didOpen),
	protocol.MethodTextDocumentDidSave:                onNotification((*server).didSave),
	protocol.MethodWindowWorkDoneProgressCancel:       onNotification((*server).cancelProgress),
	protocol.MethodWorkspaceDidChangeConfiguration:    onNotification((*server).didChangeConfiguration),
	protocol.MethodWorkspaceDidChangeWatchedFiles:     onNotification((*server).didChangeWatchedFiles),
	protocol.MethodWorkspaceDidChangeWorkspaceFolders: onNotification((*server).didChangeFolders),
}

// commands has the commands of workspace/executeCommand.
var commands = map[string]command{
	commandCancel:    {run: (*request).cancelChecks, isOrdered: true},
	commandShowSets:  {run: (*request).showSets},
	commandShowTrace: {run: (*request).showTrace},
	commandVerify:    {run: (*request).verifyChecks, isOrdered: true},
}

// codeActionProviders answer textDocument/codeAction. The editor gets their
// actions in this order.
var codeActionProviders = []func(*request, actionQuery) []protocol.CodeAction{
	(*request).quickFixes,
	(*request).traceActions,
	(*request).setsActions,
	(*request).symbolStyleActions,
}

// capabilities returns what the server declares to an editor.
func capabilities(c *client) protocol.ServerCapabilities {
	yes := protocol.Boolean(true)
	declared := protocol.ServerCapabilities{
		PositionEncoding: c.encodingName,
		TextDocumentSync: &protocol.TextDocumentSyncOptions{
			OpenClose: new(true), Change: new(protocol.TextDocumentSyncKindIncremental), Save: &protocol.SaveOptions{},
		},
		Workspace: &protocol.WorkspaceOptions{
			WorkspaceFolders: &protocol.WorkspaceFoldersServerCapabilities{Supported: new(true), ChangeNotifications: yes},
		},

		CodeActionProvider:              yes,
		CodeLensProvider:                &protocol.CodeLensOptions{},
		CompletionProvider:              &protocol.CompletionOptions{TriggerCharacters: []string{"@", "=", "≠", "←", "∈", "∉", "{", `\`, `"`, "/"}},
		DefinitionProvider:              yes,
		DocumentFormattingProvider:      yes,
		DocumentHighlightProvider:       yes,
		DocumentRangeFormattingProvider: yes,
		DocumentSymbolProvider:          yes,
		ExecuteCommandProvider:          protocol.ExecuteCommandOptions{Commands: slices.Sorted(maps.Keys(commands))},
		FoldingRangeProvider:            yes,
		HoverProvider:                   yes,
		InlayHintProvider:               yes,
		ReferencesProvider:              yes,
		RenameProvider:                  yes,
		SelectionRangeProvider:          yes,
		SemanticTokensProvider:          &protocol.SemanticTokensOptions{Legend: c.legend().SemanticTokensLegend, Full: yes, Range: yes},
		WorkspaceSymbolProvider:         yes,
	}
	if c.has(codeActionLiterals) {
		// VS Code has a menu of source actions only if their kinds are declared.
		declared.CodeActionProvider = &protocol.CodeActionOptions{
			CodeActionKinds: []protocol.CodeActionKind{protocol.CodeActionKindQuickFix, kindInspect, kindUnicode, kindASCII},
		}
	}
	if c.has("textDocument.rename.prepareSupport") {
		declared.RenameProvider = &protocol.RenameOptions{PrepareProvider: new(true)}
	}
	return declared
}
