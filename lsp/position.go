package lsp

import (
	"math"
	"unicode/utf16"

	"go.lsp.dev/protocol"

	"nkpl/syntax"
)

// wholeDocument covers any text, since positions are clamped to it.
var wholeDocument = protocol.Range{End: protocol.Position{Line: math.MaxUint32}}

// offset returns the byte offset of a position, or the nearest one inside the text.
func (c *client) offset(m *syntax.Mapper, p protocol.Position) uint32 {
	return m.Offset(syntax.Position{Line: p.Line, Column: p.Character}, c.encoding)
}

func (c *client) span(m *syntax.Mapper, r protocol.Range) syntax.Span {
	start, end := c.offset(m, r.Start), c.offset(m, r.End)
	return syntax.Span{Start: min(start, end), End: max(start, end)}
}

func (c *client) position(m *syntax.Mapper, offset uint32) protocol.Position {
	p := m.Position(offset, c.encoding)
	return protocol.Position{Line: p.Line, Character: p.Column}
}

func (c *client) rangeOf(m *syntax.Mapper, span syntax.Span) protocol.Range {
	return protocol.Range{Start: c.position(m, span.Start), End: c.position(m, span.End)}
}

// width counts the columns of a piece of one line.
func (c *client) width(text string) (columns uint32) {
	if c.encoding == syntax.UTF8 {
		return uint32(len(text))
	}
	for _, r := range text {
		if columns++; c.encoding == syntax.UTF16 && utf16.RuneLen(r) == 2 {
			columns++
		}
	}
	return columns
}
