package value

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"
)

// An interface name has at most MaxNameLength bytes, as in Linux. None of them is
// below LeastNameByte, which leaves out the space and ASCII's control characters.
const (
	MaxNameLength = 15
	LeastNameByte = '!'
)

// Name returns an interface name as a value. The error says why it cannot be one.
func Name(name string) (Value, error) {
	if len(name) > MaxNameLength {
		return Value{}, fmt.Errorf("an interface name has at most %d bytes, and this has %d", MaxNameLength, len(name))
	}
	if strings.ContainsFunc(name, func(r rune) bool { return r < LeastNameByte }) {
		return Value{}, fmt.Errorf("an interface name cannot have a space or a control character")
	}
	data := [16]byte{byte(len(name))}
	copy(data[1:], name)
	return Value{Interface, bitsOf(data)}, nil
}

// Name returns the bytes of a value whose kind is Interface.
func (v Value) Name() string {
	data := v.bits.bytes()
	return string(data[1 : 1+data[0]])
}

// escapeName writes a name as it stands between quotes. A byte that is not part of a
// visible character is written as \x and two hexadecimal digits.
func escapeName(name string) string {
	var out strings.Builder
	for len(name) > 0 {
		r, size := utf8.DecodeRuneInString(name)
		switch {
		case r == '"' || r == '*' || r == '\\':
			out.WriteString(`\` + name[:size])
		case r == utf8.RuneError || !unicode.IsPrint(r) || r == '“' || r == '”':
			size = 1
			fmt.Fprintf(&out, `\x%02x`, name[0])
		default:
			out.WriteString(name[:size])
		}
		name = name[size:]
	}
	return out.String()
}
