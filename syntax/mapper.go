package syntax

import (
	"sort"
	"strings"
	"sync"
	"unicode/utf8"
)

// An Encoding is the unit in which columns are counted.
type Encoding uint8

// Columns count bytes, UTF-16 code units or code points. A byte that is not
// valid UTF-8 is one column in each.
const (
	UTF8 Encoding = iota
	UTF16
	UTF32
)

// A Position is a line and a column, both from 0.
type Position struct{ Line, Column uint32 }

// A Mapper converts between offsets and positions in one text, whose lines end
// in LF, CRLF or CR. It is safe for concurrent use.
type Mapper struct {
	text  string
	lines func() []uint32
	// checkpoints let a conversion start in the middle of a long line.
	checkpoints func() []checkpoint
}

// A checkpoint is the length of a prefix of the text, in each encoding.
type checkpoint [3]uint32

const checkpointGap = 1024

// NewMapper returns a mapper for text. It does no work until it is used.
func NewMapper(text string) *Mapper {
	return &Mapper{
		text:        text,
		lines:       sync.OnceValue(func() []uint32 { return lineStarts(text) }),
		checkpoints: sync.OnceValue(func() []checkpoint { return checkpoints(text) }),
	}
}

func lineStarts(text string) []uint32 {
	starts := make([]uint32, 1, 1+max(strings.Count(text, "\n"), strings.Count(text, "\r")))
	for i := lineEnd(text, 0); i < len(text); i = lineEnd(text, i) {
		if i++; text[i-1] == '\r' && i < len(text) && text[i] == '\n' {
			i++
		}
		starts = append(starts, uint32(i))
	}
	return starts
}

func checkpoints(text string) []checkpoint {
	all := make([]checkpoint, 1, len(text)/checkpointGap+2)
	for at := all[0]; int(at[UTF8])+checkpointGap < len(text); {
		at = at.advance(text, UTF8, at[UTF8]+checkpointGap, uint32(len(text)))
		all = append(all, at)
	}
	return all
}

// advance moves c forward by whole characters. It stops when c's length in enc
// would pass target, or at the byte offset end.
func (c checkpoint) advance(text string, enc Encoding, target, end uint32) checkpoint {
	bytes, units, points := c[UTF8], c[UTF16], c[UTF32]
	for left := target - c[enc]; bytes < end && left > 0; {
		step := checkpoint{1, 1, 1}
		if text[bytes] >= utf8.RuneSelf {
			_, size := utf8.DecodeRuneInString(text[bytes:])
			step = checkpoint{uint32(size), uint32(1 + size/utf8.UTFMax), 1}
			if step[enc] > left {
				break
			}
		}
		bytes, units, points, left = bytes+step[UTF8], units+step[UTF16], points+1, left-step[enc]
	}
	return checkpoint{bytes, units, points}
}

// seek is like advance, but starts from the last checkpoint before target and end.
func (m *Mapper) seek(enc Encoding, target, end uint32) checkpoint {
	all := m.checkpoints()
	i := sort.Search(len(all), func(i int) bool { return all[i][enc] > target || all[i][UTF8] > end })
	return all[i-1].advance(m.text, enc, target, end)
}

// LineCount returns the number of lines. A final line end starts an empty line.
func (m *Mapper) LineCount() uint32 { return uint32(len(m.lines())) }

// Line returns the span of line n without its line end. Past the last line it
// is empty, at the end of the text.
func (m *Mapper) Line(n uint32) Span {
	lines := m.lines()
	line := spanOf(len(m.text), len(m.text))
	if int(n) < len(lines) {
		line.Start = lines[n]
	}
	if int(n) < len(lines)-1 {
		line.End = lines[n+1] - 1
		if line.End > line.Start && m.text[line.End-1] == '\r' {
			line.End--
		}
	}
	return line
}

// Position returns the position of offset. An offset inside a character or a
// line end moves back to its start. An offset past the text moves to the text's
// end.
func (m *Mapper) Position(offset uint32, enc Encoding) Position {
	lines := m.lines()
	n := uint32(sort.Search(len(lines), func(i int) bool { return lines[i] > offset }) - 1)
	line := m.Line(n)
	offset = min(offset, line.End)
	if offset-line.Start <= checkpointGap {
		return Position{n, checkpoint{}.advance(line.In(m.text), UTF8, offset-line.Start, offset-line.Start)[enc]}
	}
	return Position{n, m.seek(UTF8, offset, offset)[enc] - m.seek(UTF8, line.Start, line.Start)[enc]}
}

// Offset returns the offset of pos. A column inside a character moves back to
// its start. A column past the line moves to the line's end, and a line past
// the text to the text's end.
func (m *Mapper) Offset(pos Position, enc Encoding) uint32 {
	line := m.Line(pos.Line)
	length := line.End - line.Start
	column := min(pos.Column, length)
	if column <= checkpointGap {
		return line.Start + checkpoint{}.advance(line.In(m.text), enc, column, length)[UTF8]
	}
	return m.seek(enc, m.seek(UTF8, line.Start, line.Start)[enc]+column, line.End)[UTF8]
}
