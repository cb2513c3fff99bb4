package lsp

import (
	"maps"
	"slices"
	"time"

	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"

	"nkpl/analysis/workspace"
	"nkpl/internal/rpc"
)

// The protocol package's own types respell the URIs that they decode, and
// replies must use the editor's spelling. So here and in sync.go they are strings.
type folderParam struct {
	URI string `json:"uri"`
}

type initializeParams struct {
	ProcessID             int           `json:"processId"`
	RootPath              string        `json:"rootPath"`
	RootURI               string        `json:"rootUri"`
	WorkspaceFolders      []folderParam `json:"workspaceFolders"`
	Capabilities          any           `json:"capabilities"`
	InitializationOptions any           `json:"initializationOptions"`
}

func (s *server) initialize(data []byte) (any, error) {
	params, err := decode[initializeParams](data)
	if err != nil {
		return nil, err
	}
	s.client = newClient(params.Capabilities)
	s.publisher = newPublisher(s)
	s.settings.initial = params.InitializationOptions
	s.workspace = workspace.New(s.ctx, s.readSettings(nil), s.decide, s.publisher.prepare)

	folders := params.WorkspaceFolders
	if len(folders) == 0 && params.RootURI != "" {
		folders = []folderParam{{params.RootURI}}
	} else if len(folders) == 0 && params.RootPath != "" {
		folders = []folderParam{{string(uri.File(params.RootPath))}}
	}
	s.changeFolders(folders, nil)
	// An editor in another container has an ID that means nothing here.
	if params.ProcessID > 0 && isAlive(params.ProcessID) {
		go s.exitWith(params.ProcessID)
	}

	result := &protocol.InitializeResult{ServerInfo: protocol.ServerInfo{Name: "nkpl", Version: protocol.NewOptional(s.version)}}
	declared := &result.Capabilities
	declared.PositionEncoding = s.client.encodingName
	declared.ExecuteCommandProvider.Commands = slices.Sorted(maps.Keys(commands))
	declared.Workspace = &protocol.WorkspaceOptions{
		WorkspaceFolders: &protocol.WorkspaceFoldersServerCapabilities{Supported: new(true), ChangeNotifications: protocol.Boolean(true)},
	}
	for _, declare := range capabilities {
		declare(s.client, declared)
	}
	return result, nil
}

// exitWith ends the session with the editor's process, whose children may keep
// the server's input open.
func (s *server) exitWith(process int) {
	ticker := time.NewTicker(500 * time.Millisecond)
	defer ticker.Stop()
	for isAlive(process) {
		select {
		case <-s.conn.Closed():
			return
		case <-ticker.C:
		}
	}
	s.exit()
}

func (s *server) changeFolders(added, removed []folderParam) {
	folders := slices.Clone(s.workspace.Snapshot().Folders())
	for _, folder := range slices.Concat(removed, added) {
		path := pathOf(folder.URI)
		folders = slices.DeleteFunc(folders, func(f workspace.Folder) bool { return f.Path == path })
	}
	for _, folder := range added {
		if path := pathOf(folder.URI); path != "" {
			folders = append(folders, workspace.Folder{ID: folder.URI, Path: path})
		}
	}
	s.workspace.SetFolders(folders)
}

type folderChanges struct {
	Event struct {
		Added   []folderParam `json:"added"`
		Removed []folderParam `json:"removed"`
	} `json:"event"`
}

func init() {
	onNotification(protocol.MethodInitialized, func(s *server, _ *struct{}) {
		s.register("workspace.didChangeConfiguration", protocol.MethodWorkspaceDidChangeConfiguration, map[string]any{"section": settingsSection})
		s.register("workspace.didChangeWatchedFiles", protocol.MethodWorkspaceDidChangeWatchedFiles,
			map[string]any{"watchers": []any{map[string]any{"globPattern": "**/*.nkpl"}}})
		s.pullSettings()
	})
	onNotification(protocol.MethodWorkspaceDidChangeWorkspaceFolders, func(s *server, params *folderChanges) {
		s.changeFolders(params.Event.Added, params.Event.Removed)
	})
	onNotification(protocol.MethodWorkspaceDidChangeWatchedFiles, func(s *server, _ *struct{}) { s.workspace.Refresh() })
}

// register asks for a notification, if the editor takes such requests. The
// server does without it if the editor refuses.
func (s *server) register(capability, method string, options any) {
	if s.client.has(capability + ".dynamicRegistration") {
		s.tell(protocol.MethodClientRegisterCapability, &protocol.RegistrationParams{
			Registrations: []protocol.Registration{{ID: method, Method: method, RegisterOptions: rpc.Encode(options)}},
		})
	}
}

// tell sends a request whose answer is of no interest.
func (s *server) tell(method string, params any) {
	pending := s.conn.Start(method, params)
	go func() { _ = pending.Wait(s.ctx, nil) }()
}
