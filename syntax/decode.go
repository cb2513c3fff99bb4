package syntax

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"unicode/utf16"
	"unicode/utf8"
	"unsafe"
)

// A Charset is how a file's text is laid out in bytes.
type Charset uint8

// The charsets that [Decode] reads.
const (
	PlainUTF8 Charset = iota
	MarkedUTF8
	UTF16LE
	UTF16BE
)

var byteOrderMarks = [...]string{MarkedUTF8: byteOrderMark, UTF16LE: "\xFF\xFE", UTF16BE: "\xFE\xFF"}

// CharsetOf tells a file's charset by its byte-order mark.
func CharsetOf(data []byte) Charset {
	for c := MarkedUTF8; c <= UTF16BE; c++ {
		if bytes.HasPrefix(data, []byte(byteOrderMarks[c])) {
			return c
		}
	}
	return PlainUTF8
}

// Decode turns a file's bytes into text, without the byte-order mark and with
// its line ends as they are. Bytes that are not UTF-8 are kept, since comments
// may hold them. The text may share memory with data, which the caller must
// not change afterwards.
func Decode(data []byte) (string, error) {
	if bytes.HasPrefix(data, []byte("\xFF\xFE\x00\x00")) || bytes.HasPrefix(data, []byte("\x00\x00\xFE\xFF")) {
		return "", errors.New("the file is UTF-32; save it as UTF-8")
	}
	charset := CharsetOf(data)
	data = data[len(byteOrderMarks[charset]):]
	if charset >= UTF16LE {
		if len(data)%2 != 0 {
			return "", errors.New("the file is UTF-16 but ends in the middle of a character")
		}
		data = fromUTF16(data, charset.order())
	}
	if i := bytes.IndexByte(data, 0); i >= 0 {
		if charset == PlainUTF8 && looksLikeUTF16(data) {
			return "", errors.New("the file looks like UTF-16 without a byte-order mark; save it as UTF-8")
		}
		return "", fmt.Errorf("the file is binary, not text: it has a NUL byte on line %d", 1+bytes.Count(data[:i], []byte("\n")))
	}
	return unsafe.String(unsafe.SliceData(data), len(data)), nil
}

// Encode is the inverse of [Decode] for a file in the charset.
func (c Charset) Encode(text string) []byte {
	data := append(make([]byte, 0, len(byteOrderMarks[c])+len(text)), byteOrderMarks[c]...)
	if c < UTF16LE {
		return append(data, text...)
	}
	order := c.order()
	for text != "" {
		r, size := utf8.DecodeRuneInString(text)
		if size == 1 && len(text) >= 3 && text[0] == surrogateLead {
			r, size = 0xD000|rune(text[1]&0x3F)<<6|rune(text[2]&0x3F), 3
		}
		if r > 0xFFFF {
			var high rune
			high, r = utf16.EncodeRune(r)
			data = order.AppendUint16(data, uint16(high))
		}
		data = order.AppendUint16(data, uint16(r))
		text = text[size:]
	}
	return data
}

type byteOrder interface {
	binary.ByteOrder
	binary.AppendByteOrder
}

func (c Charset) order() byteOrder {
	if c == UTF16BE {
		return binary.BigEndian
	}
	return binary.LittleEndian
}

// surrogateLead is the first of the three bytes that stand for an unpaired
// UTF-16 surrogate, as in WTF-8. Keeping those lets a file be rewritten without
// loss.
const surrogateLead = 0xED

func fromUTF16(data []byte, order byteOrder) []byte {
	text := make([]byte, 0, len(data))
	for ; len(data) > 0; data = data[2:] {
		r := rune(order.Uint16(data))
		if utf16.IsSurrogate(r) && len(data) >= 4 {
			if pair := utf16.DecodeRune(r, rune(order.Uint16(data[2:]))); pair != utf8.RuneError {
				r, data = pair, data[2:]
			}
		}
		if utf16.IsSurrogate(r) {
			text = append(text, surrogateLead, 0x80|byte(r>>6)&0x3F, 0x80|byte(r)&0x3F)
		} else {
			text = utf8.AppendRune(text, r)
		}
	}
	return text
}

// looksLikeUTF16 reports whether the text starts with NULs in many even or many
// odd places, but not both.
func looksLikeUTF16(data []byte) bool {
	data = data[:min(len(data), 512)]
	var zeros [2]int
	for i, c := range data {
		if c == 0 {
			zeros[i%2]++
		}
	}
	most := max(zeros[0], zeros[1])
	return most > len(data)/4 && min(zeros[0], zeros[1]) <= most/8
}
