package syntax

import "nkpl/syntax/value"

// startsDeclaration reports whether t is the word `field`, with a field after it.
// Anywhere else, the word is a name.
func startsDeclaration(text string, t Token) bool {
	return t.Kind == TokName && t.In(text) == "field" && peek(text, t).Kind == TokField
}

// declaration parses `field @a, @b : type`.
func (p *parser) declaration() {
	d := new(Declaration)
	p.stmt.Kind, p.stmt.Declaration = Declare, d
	if len(p.stmt.Loops) > 0 {
		p.report(errorAt(p.here(), codeBadDeclaration, "a field has one type in the whole program, so `field` cannot stand in a loop"))
	}
	for isFirst := true; isFirst || p.kind == TokComma; isFirst = false {
		p.next()
		span := p.here()
		p.checkListed(len(d.Fields))
		d.Fields = append(d.Fields, Word{p.fields[p.boundField()], span})
	}
	if p.kind != TokColon {
		p.fail(p.missingColon())
	}
	p.next()
	start := p.start
	d.Class = p.fieldType(d)
	d.TypeSpan = p.span(start, p.prevEnd)
}

// fieldType parses a type, and fills in its bounds or its members.
func (p *parser) fieldType(d *Declaration) value.Class {
	switch {
	case p.kind == TokLBrace:
		p.members(d)
		return value.Enumeration
	case p.kind == TokNumber, p.kind == TokLParen, p.kind != TokEnd && p.peek().Kind == TokDotDot:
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
