package syntax

import (
	"encoding/hex"
	"math"
	"net/netip"
	"strconv"
	"strings"
	"unicode/utf8"

	"nkpl/syntax/value"
)

// This file reads the values of numbers, addresses and interface names.

// parseNumber reads a TokNumber, whose sign may be any kind of minus.
func parseNumber(word string) (n int64, ok bool) {
	var magnitude, negative uint64
	for i := range len(word) {
		switch c := word[i]; {
		case c == 'x':
			magnitude, err := strconv.ParseUint(word[i+1:], 16, 64)
			return withSign(magnitude, negative), err == nil && magnitude <= math.MaxInt64+negative
		case !isDigit(c):
			negative = 1
		case magnitude > 1<<63/10:
			return 0, false
		default:
			magnitude = magnitude*10 + uint64(c-'0')
		}
	}
	return withSign(magnitude, negative), magnitude <= math.MaxInt64+negative
}

func withSign(magnitude, negative uint64) int64 {
	if negative == 1 {
		return -int64(magnitude)
	}
	return int64(magnitude)
}

// parseAddress reads a TokAddress.
func parseAddress(word string) (value.Value, bool) {
	if mac, ok := parseMAC(word); ok {
		return mac, true
	}
	address, err := netip.ParseAddr(word)
	return value.Addr(address), err == nil && address.Zone() == ""
}

// parseMAC reads six pairs of hexadecimal digits, with colons between them.
func parseMAC(word string) (value.Value, bool) {
	if len(word) != len("00:00:00:00:00:00") {
		return value.Value{}, false
	}
	var bits uint64
	for i := 0; i < len(word); i += 3 {
		if i > 0 && word[i-1] != ':' || !isHexDigit(word[i]) || !isHexDigit(word[i+1]) {
			return value.Value{}, false
		}
		pair, _ := strconv.ParseUint(word[i:i+2], 16, 8)
		bits = bits<<8 | pair
	}
	return value.FromBits(value.MAC, value.Bits{Low: bits}), true
}

// address reads the current TokAddress.
func (p *parser) address() value.Value {
	v, ok := parseAddress(p.word())
	if !ok {
		p.failUnexpected(badAddress(p.here(), p.word()))
	}
	return v
}

// interfaceName reads the current TokString. If that ends in `*`, it returns what
// stands before, as a prefix.
func (p *parser) interfaceName() (v value.Value, isPrefix bool) {
	word := p.word()
	var name []byte
	for i := 1; ; i++ {
		switch rest := word[i:]; {
		case rest == "", rest == `\`, word[0] != '"':
			p.fail(p.badQuotes())
		case rest == `"`, rest == `*"`:
			return p.checkedName(string(name)), rest[0] == '*'
		case rest[0] == '*' && strings.HasSuffix(rest, `"`):
			p.fail(p.misplacedStar(p.start + i))
		case rest[0] != '\\':
			name = append(name, rest[0])
		case strings.Contains(`"*\`, rest[1:2]):
			name, i = append(name, rest[1]), i+1
		case len(rest) > 3 && rest[1] == 'x' && isHexDigit(rest[2]) && isHexDigit(rest[3]):
			name, _ = hex.AppendDecode(name, []byte(rest[2:4]))
			i += 3
		default:
			p.fail(p.badEscape(p.start + i))
		}
	}
}

func (p *parser) checkedName(name string) value.Value {
	if !utf8.ValidString(p.word()) {
		p.fail(errorAt(p.here(), codeBadEncoding, "the name is not valid UTF-8; save the file as UTF-8, or write a byte as in `\\xe9`"))
	}
	v, err := value.Name(name)
	if err != nil {
		p.fail(errorAt(p.here(), codeBadName, "%v", err))
	}
	return v
}
