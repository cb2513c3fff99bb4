package syntax

import "nkpl/syntax/value"

// startsDeclaration reports whether t is the word `field`, with a field after it.
// Anywhere else, the word is a name.
func startsDeclaration(text string, t Token) bool {
	return t.Kind == TokName && t.In(text) == "field" && peek(text, t).Kind == TokField
}

// declaration parses `field @a, @b : type`. It reads on after a plain mistake, so that
// the fields and the members of a broken declaration are known.
func (p *parser) declaration() {
	d, keyword := new(Declaration), p.token()
	p.stmt.Kind, p.stmt.Declaration, p.declarationPart = Declare, d, beforeType
	if len(p.stmt.Loops) > 0 {
		p.report(errorAt(p.here(), codeBadDeclaration, "a field has one type in the whole program, so `field` cannot stand in a loop"))
	}
	if p.next(); p.prevWord() != "field" {
		p.report(p.misspelt("field"))
	}
	for p.declaredField(d); p.kind == TokComma; p.declaredField(d) {
		p.next()
	}
	if p.kind != TokColon {
		p.mayBind(keyword) // `field @a=1` may be a definition that lacks its `=`.
		p.fail(p.missingColon())
	}
	p.next()
	start := p.start
	d.Class = p.fieldType(d)
	d.TypeSpan = p.span(start, p.prevEnd)
}

func (p *parser) declaredField(d *Declaration) {
	start := p.start
	if p.kind == TokName {
		p.report(p.missingField())
		start-- // fieldAt skips the place of the @.
	} else if p.kind != TokField {
		p.fail(p.missingField())
	}
	p.checkListed(len(d.Fields))
	field := p.fieldAt(start, p.end)
	d.Fields = append(d.Fields, Word{p.fields[field], p.here()})
	p.next()
}

// fieldType parses a type, and fills in its bounds or its members.
func (p *parser) fieldType(d *Declaration) value.Class {
	switch {
	case p.kind == TokLBrace:
		p.members(d)
		return value.Enumeration
	case p.kind == TokLParen && peek(p.text, p.peek()).Kind == TokComma:
		p.fail(errorAt(p.here(), codeBadType, "the members of an enumeration stand in braces, as in `{up, down}`"))
	case p.kind == TokNumber, p.kind == TokLParen, p.kind != TokEnd && p.peek().Kind == TokDotDot:
		p.declarationPart = inBounds
		d.Bounds = p.bounds()
		return value.IntegerRange
	}
	named, ok := value.TypeNamed(p.word())
	if !ok {
		p.fail(p.unknownType())
	}
	p.next()
	return named.Class
}

func (p *parser) members(d *Declaration) {
	start := p.start
	p.declarationPart = inMembers
	for p.next(); p.kind != TokRBrace; p.separator(start) {
		if p.checkElement(start); p.kind != TokName {
			p.fail(p.badMember())
		}
		p.checkListed(len(d.Members))
		d.Members = append(d.Members, Word{p.boundName(), p.here()})
		p.next()
	}
	if len(d.Members) == 0 {
		p.fail(errorAt(p.span(start, p.end), codeBadType, "an enumeration needs at least one member, as in `{up, down}`"))
	}
	p.next()
}

// checkListed fails if a declaration's list of fields or members is full.
func (p *parser) checkListed(count int) {
	if count >= MaxSymbols {
		p.tooLarge(MaxSymbols, "fields or members")
	}
}
