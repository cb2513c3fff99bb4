package lsp

import (
	"path/filepath"
	"strings"

	"go.lsp.dev/uri"

	"nkpl/analysis/workspace"
	"nkpl/internal/files"
)

// speltPath returns the path in a URI, or "" if it is not a file's.
func speltPath(text string) string {
	u, err := uri.Parse(text)
	if err != nil || !u.IsFile() {
		return ""
	}
	return u.FsPath()
}

// pathOf is speltPath made canonical.
func pathOf(text string) string {
	if path := speltPath(text); path != "" {
		return files.Canonical(path)
	}
	return ""
}

// findDocument returns the open document that a URI names in any spelling, or nil.
func findDocument(snapshot *workspace.Snapshot, text string) *workspace.Document {
	if doc := findBuffer(snapshot, text); doc != nil {
		return doc
	}
	return snapshot.Overlay(pathOf(text))
}

// findBuffer is findDocument for spellings that differ only in their escapes.
// An editor may hold a file twice if it gets there through a link.
func findBuffer(snapshot *workspace.Snapshot, text string) *workspace.Document {
	if doc := snapshot.Document(text); doc != nil {
		return doc
	}
	if wanted, err := uri.Parse(text); err == nil {
		for _, doc := range snapshot.Documents() {
			if u, err := uri.Parse(doc.ID); err == nil && u == wanted {
				return doc
			}
		}
	}
	return nil
}

// uriOfPath spells a canonical path as the editor would: as its buffer's URI,
// or else from the nearest folder whose spelling is known.
func uriOfPath(snapshot *workspace.Snapshot, path string) uri.URI {
	if doc := snapshot.Overlay(path); doc != nil {
		return uri.URI(doc.ID)
	}
	best, nearest := uri.File(path), ""
	consider := func(dir, spelt string) {
		rest, ok := strings.CutPrefix(path, dir+string(filepath.Separator))
		if ok && len(dir) > len(nearest) {
			escaped := strings.TrimPrefix(string(uri.FileFor(uri.PlatformPOSIX, "/"+filepath.ToSlash(rest))), "file://")
			if candidate := strings.TrimSuffix(spelt, "/") + escaped; pathOf(candidate) == path {
				best, nearest = uri.URI(candidate), dir
			}
		}
	}
	for _, folder := range snapshot.Folders() {
		consider(folder.Path, folder.ID)
	}
	for _, doc := range snapshot.Documents() {
		consider(filepath.Dir(doc.Path), doc.ID[:strings.LastIndexByte(doc.ID, '/')+1])
	}
	return best
}
