package syntax

import (
	"cmp"
	"fmt"
	"net"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"
)

// This file explains malformed addresses and interface names.

// badAddress says what is wrong with a TokAddress.
func badAddress(span Span, word string) Diagnostic {
	if strings.Contains(word, ":") {
		return badColonedAddress(span, word)
	}
	d := errorAt(span, codeBadAddress, "%s is not an IPv4 address: %s", quote(word), ipv4Fault(word))
	parts := strings.SplitN(word, ".", 5)
	for i, part := range parts {
		parts[i] = cmp.Or(strings.TrimLeft(part, "0"), "0")
	}
	if _, ok := parseAddress(strings.Join(parts, ".")); ok {
		return d.offer(strings.Join(parts, "."))
	}
	return d
}

// ipv4Fault says why some numbers with dots between them are not an IPv4 address.
func ipv4Fault(word string) string {
	if count := strings.Count(word, ".") + 1; count != 4 {
		return fmt.Sprintf("it has %d parts, and needs 4", count)
	}
	for part := range strings.SplitSeq(word, ".") {
		switch _, err := strconv.ParseUint(part, 10, 8); {
		case err != nil:
			return quote(part) + " is not a number from 0 to 255"
		case len(part) > 1 && part[0] == '0':
			return quote(part) + " has a leading zero, which some programs read as octal"
		}
	}
	return ""
}

func badColonedAddress(span Span, word string) Diagnostic {
	if address, _, hasZone := strings.Cut(word, "%"); hasZone {
		d := errorAt(span, codeBadAddress, "an address cannot have a zone such as %s: test the interface in a field of its own", quote(word[len(address):]))
		return d.fix("Remove the zone", Span{span.Start + uint32(len(address)), span.End}, "")
	}
	groups := strings.SplitN(word, ":", 10)
	if len(groups) >= 8 || slices.ContainsFunc(groups, func(group string) bool { return group == "" || len(group) > 2 && len(groups) != 6 }) ||
		len(word) > len("00:00:00:00:00:00:00") {
		return errorAt(span, codeBadAddress, "%s is not an IPv6 address: %s", quote(word), ipv6Fault(word))
	}
	d := errorAt(span, codeBadAddress, "%s is not a MAC address: ", quote(word))
	if len(groups) != 6 {
		d.Message += fmt.Sprintf("it has %d groups, and needs 6", len(groups))
		return d
	}
	bad := slices.IndexFunc(groups, func(group string) bool { return len(group) != 2 || !isHex(group) })
	d.Message += quote(groups[bad]) + " is not two hexadecimal digits"
	for i, group := range groups {
		if len(group) == 1 {
			groups[i] = "0" + group
		}
	}
	if _, ok := parseMAC(strings.Join(groups, ":")); ok {
		return d.offer(strings.Join(groups, ":"))
	}
	return d
}

// ipv6Fault says why some groups with colons between them are not an IPv6 address.
func ipv6Fault(word string) string {
	switch {
	case strings.Contains(word, ":::"):
		return "it has three colons in a row"
	case strings.Count(word, "::") > 1:
		return "it has `::` more than once"
	case word[0] == ':' && word[1] != ':', strings.HasSuffix(word, ":") && !strings.HasSuffix(word, "::"):
		return "it starts or ends with a single colon"
	}
	count := 0
	for group := range strings.FieldsFuncSeq(word, func(r rune) bool { return r == ':' }) {
		switch count++; {
		case strings.Contains(group, ".") && ipv4Fault(group) != "":
			return quote(group) + " is not an IPv4 address: " + ipv4Fault(group)
		case strings.Contains(word, group+":") && strings.Contains(group, "."):
			return "only its last part can be an IPv4 address"
		case strings.Contains(group, "."):
			count++
		case len(group) > 4 || !isHex(group):
			return quote(group) + " is not one to four hexadecimal digits"
		}
		if count > 8 {
			return "it has more than 8 groups"
		}
	}
	if strings.Contains(word, "::") {
		return "it has 8 groups, so `::` stands for none"
	}
	return fmt.Sprintf("it has %d groups, and needs 8, or a `::` in place of some zeros", count)
}

func isHex(text string) bool { return strings.Trim(text, "0123456789abcdefABCDEF") == "" }

// diagnoseMAC explains a MAC address in the notation `00-11-22-aa-bb-cc` or
// `0011.22aa.bbcc`, if the current token is part of one.
func (p *parser) diagnoseMAC() Diagnostic {
	const longest = len("00-00-00-00-00-00")
	isPart := func(i int) bool { return wordBytes[p.text[i]] || p.text[i] == '-' || p.text[i] == '.' }
	start, end := p.start, p.start
	for start > p.base && p.start-start <= longest && isPart(start-1) {
		start--
	}
	for end < len(p.text) && end-start <= longest && isPart(end) {
		end++
	}
	mac, err := net.ParseMAC(p.text[start:end])
	if err != nil || len(mac) != 6 || !strings.ContainsAny(p.text[start:end], "-.") {
		return Diagnostic{}
	}
	return errorAt(p.span(start, end), codeBadAddress, "a MAC address is written with colons, as `%s`", mac).offer(mac.String())
}

// badQuotes explains a string that lacks a straight quote at one end.
func (p *parser) badQuotes() Diagnostic {
	word := p.word()
	_, open := utf8.DecodeRuneInString(word)
	if last, size := utf8.DecodeLastRuneInString(word[open:]); isCurlyQuote(last) || last == '"' && open > 1 {
		return errorAt(p.here(), codeBadName, "an interface name stands between straight quotes").offer(`"` + word[open:len(word)-size] + `"`)
	}
	d := errorAt(p.here(), codeBadName, "the interface name has no closing quote")
	if strings.Contains(word, `\"`) {
		d.Message += "; `\\\"` is a quote inside it, and a backslash is written `\\\\`"
	}
	return d
}

func (p *parser) misplacedStar(at int) Diagnostic {
	d := errorAt(p.span(at, at+1), codeBadName, "`*` matches the rest of a name, so it can only stand at the end; the character itself is written `\\*`")
	return d.offer(`\*`)
}

func (p *parser) badEscape(at int) Diagnostic {
	_, size := utf8.DecodeRuneInString(p.text[at+1:])
	d := errorAt(p.span(at, at+1+size), codeBadName,
		"%s is not an escape: a name has `\\\"`, `\\*`, `\\\\`, and `\\x` with two hexadecimal digits", quote(p.text[at:at+1+size]))
	return d.fix("Change to `\\\\`", p.span(at, at+1), `\\`)
}
