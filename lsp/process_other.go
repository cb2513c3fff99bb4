//go:build !unix

package lsp

// isAlive cannot tell here, so the server ends only with its input.
func isAlive(int) bool { return false }
