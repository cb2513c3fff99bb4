package lsp

import (
	"path/filepath"
	"strings"

	"go.lsp.dev/uri"

	"nkpl/analysis/workspace"
	"nkpl/internal/files"
)

// pathAsSpelt returns the path in a URI without resolving links, or "" if the URI is
// not that of a file.
func pathAsSpelt(text string) string {
	u, err := uri.Parse(text)
	if err != nil || !u.IsFile() {
		return ""
	}
	return u.FsPath()
}

// pathOf returns the canonical path of a URI, or "".
func pathOf(text string) string {
	if path := pathAsSpelt(text); path != "" {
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

// findBuffer returns the open document whose URI differs from text at most in its
// escapes, or nil. Unlike findDocument it follows no links, because an editor may
// have one buffer for a file and another for a link to it.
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

// uriOfPath spells a canonical path as the editor would. That is the URI of its
// buffer, or else a URI built on the nearest folder that the editor has named.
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
