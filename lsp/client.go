package lsp

import (
	"slices"
	"strings"

	"go.lsp.dev/protocol"

	"nkpl/syntax"
)

// A client is what the editor has said about itself. A capability is named by its
// path in the protocol, such as "window.showDocument.support". The editor is taken
// to lack a capability that is absent or malformed.
type client struct {
	capabilities any
	encoding     syntax.Encoding
	encodingName protocol.PositionEncodingKind
}

func newClient(capabilities any) *client {
	c := &client{capabilities: capabilities, encoding: syntax.UTF16, encodingName: protocol.PositionEncodingKindUTF16}
	known := map[string]syntax.Encoding{"utf-8": syntax.UTF8, "utf-16": syntax.UTF16, "utf-32": syntax.UTF32}
	for _, item := range c.list("general.positionEncodings") {
		name, _ := item.(string)
		if encoding, ok := known[name]; ok {
			c.encoding, c.encodingName = encoding, protocol.PositionEncodingKind(name)
			break
		}
	}
	return c
}

// capability returns the value at a path, in the types of encoding/json, or nil.
func (c *client) capability(path string) any {
	value := c.capabilities
	for name := range strings.SplitSeq(path, ".") {
		object, _ := value.(map[string]any)
		value = object[name]
	}
	return value
}

// has reports whether a capability is there, and is not false.
func (c *client) has(path string) bool {
	value := c.capability(path)
	return value != nil && value != false
}

func (c *client) list(path string) []any {
	items, _ := c.capability(path).([]any)
	return items
}

// lists reports whether a capability is a list that holds a string or an int.
func (c *client) lists(path string, item any) bool {
	if n, ok := item.(int); ok {
		item = float64(n)
	}
	return slices.Contains(c.list(path), item)
}
