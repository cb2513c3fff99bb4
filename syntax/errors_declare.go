package syntax

import (
	"cmp"
	"strings"

	"nkpl/syntax/value"
)

// This file explains errors in declarations, and works out what a broken one may
// have meant.

// atMistypedDeclaration reports whether the current name starts a declaration that has
// a mistake in its first two tokens, as `feild @a : ipv4` and `field a : ipv4` do.
func (p *parser) atMistypedDeclaration() bool {
	second := p.peek()
	if second.Kind != TokField && second.Kind != TokName && second.Kind != TokAt {
		return false
	}
	third := peek(p.text, second)
	_, isType := value.TypeNamed(third.In(p.text))
	if !isLikeField(p.word()) {
		return startsTypedFields(p.text, second)
	}
	return isType || second.Kind == TokAt || third.Kind == TokColon || third.Kind == TokComma || third.Kind == TokLBrace || third.Kind == TokEnd && second.Kind == TokField
}

func isLikeField(word string) bool {
	_, isNear := Suggest(word, []string{"field"})
	return isNear || word == "field"
}

// startsTypedFields reports whether t starts something like `@a, @b : ipv4`.
func startsTypedFields(text string, t Token) bool {
	for t.Kind == TokField {
		separator := peek(text, t)
		if separator.Kind != TokComma && separator.Kind != TokColon {
			break
		}
		if t = peek(text, separator); separator.Kind == TokColon {
			_, isType := value.TypeNamed(strings.ToLower(t.In(text)))
			return isType || t.Kind == TokLBrace || t.Kind != TokEnd && peek(text, t).Kind == TokDotDot
		}
	}
	return false
}

func (p *parser) missingColon() Diagnostic {
	d := p.expectedInValue(codeBadDeclaration, "`:` and a type")
	switch {
	case p.kind == TokField:
		return p.missingComma()
	case p.kind == TokEquals, p.kind == TokAssign, p.kind == TokIn, p.atWord("in"), p.word() == "::":
		return d.offer(":")
	case p.startsValue():
		return d.insert(p.prev().End, " :")
	}
	return d
}

var typeWords = []string{"ipv4", "ipv6", "ip", "mac", "interface"}

// typeSynonyms are other languages' words for types that NKPL has.
var typeSynonyms = map[string]string{
	"bool": "0..1", "bit": "0..1", "byte": "0..255", "u8": "0..255", "uint8": "0..255",
	"port": "0..65535", "u16": "0..65535", "uint16": "0..65535", "u32": "0..4294967295", "uint32": "0..4294967295",
	"ip4": "ipv4", "ip6": "ipv6", "ipv4_addr": "ipv4", "ipv6_addr": "ipv6", "inet": "ip", "address": "ip",
	"ether_addr": "mac", "ethernet": "mac", "iface": "interface", "ifname": "interface", "string": "interface",
}

func (p *parser) unknownType() Diagnostic {
	const types = "`ipv4`, `ipv6`, `ip`, `mac`, `interface`, a range such as `0..255`, or names in braces"
	if p.kind != TokName {
		return p.expectedInValue(codeBadType, "a type ("+types+")")
	}
	d, word := errorAt(p.here(), codeBadType, "%s is not a type", quote(p.word())), strings.ToLower(p.word())
	suggestion, _ := Suggest(p.word(), typeWords)
	switch near := cmp.Or(typeSynonyms[word], suggestion); {
	case word == "int", word == "integer", word == "number":
		d.Message += ": write a range such as `0..255`, or leave the field undeclared, and it holds any integer"
	case near != "":
		d.Message += "; did you mean " + quote(near) + "?"
		return d.offer(near)
	default:
		d.Message += ": write " + types
	}
	return d
}

func (p *parser) badMember() Diagnostic {
	if IsKeyword(p.word()) {
		return p.reservedWord()
	}
	d := p.expectedInValue(codeBadType, "a name")
	if p.kind.isLiteral() {
		d.Message += ": an enumeration lists new names, and numbers them from 0"
	}
	return d
}

// A declarationPart says where in a declaration, if in any, the parser is.
type declarationPart uint8

const (
	outsideDeclaration declarationPart = iota
	inBounds                           // where names are used, and not bound
	beforeType
	inMembers
)

// noteDeclaration adds to the statement's Doubts, if t looks like a field or a member
// of a declaration.
func (p *parser) noteDeclaration(previous, t Token) {
	isFirstField := t.Kind == TokField && previous.Kind != TokComma
	if isFirstField && startsTypedFields(p.text, t) || t.Kind == TokField && previous.In(p.text) == "field" ||
		t.Kind == TokName && previous.In(p.text) == "field" && peek(p.text, t).Kind == TokColon {
		p.declarationPart = beforeType
	}
	if p.declarationPart == outsideDeclaration {
		return
	}
	switch next := peek(p.text, t).Kind; {
	case t.Kind == TokField:
		p.mayDeclare(t)
	case t.Kind == TokLBrace:
		p.declarationPart = inMembers
	case p.declarationPart == beforeType && (t.Kind == TokDotDot || next == TokDotDot):
		p.declarationPart = inBounds
	case t.Kind == TokName && p.declarationPart != inBounds:
		p.mayBind(t)
		if p.declarationPart == beforeType && previous.Kind != TokColon {
			p.mayDeclare(t) // a field that lacks its @
		}
	}
}

func (p *parser) mayDeclare(t Token) {
	doubts := p.stmt.doubts()
	if len(doubts.MayDeclare) == MaxSymbols {
		doubts.MayBindAny = true
		return
	}
	field := strings.Clone(Canonical(strings.TrimPrefix(t.In(p.text), "@")))
	doubts.MayDeclare = append(doubts.MayDeclare, Word{field, p.span(int(t.Start), int(t.End))})
}
