package syntax

// This file explains errors in sets and in arithmetic.

func (p *parser) startsValue() bool {
	return p.kind.isLiteral() || p.kind == TokName || p.kind == TokLParen || p.kind == TokLBrace
}

func (p *parser) missingValue() Diagnostic {
	switch next := p.peek(); {
	case IsKeyword(p.word()):
		return p.reservedWord()
	case p.kind == TokField:
		return errorAt(p.here(), codeMissingValue, "expected a value: a field cannot be compared with or copied from another")
	case p.kind == TokDifference && next.Kind == TokNumber && isDigit(p.text[next.Start]):
		d := errorAt(p.span(p.start, int(next.End)), codeBadNumber, "a negative number is written with `-` and no space")
		return d.offer("-" + next.In(p.text))
	case p.kind == TokLBrace:
		return errorAt(p.here(), codeMissingValue, "expected one value, and not a set in braces")
	case p.word() == "'":
		return errorAt(p.here(), codeBadCharacter, "an interface name stands between double quotes, as in `\"eth0\"`")
	}
	return p.expectedInValue(codeMissingValue, "a value")
}

func (p *parser) missingDots() Diagnostic {
	if p.kind == TokNumber && p.text[p.start] == '-' {
		return badRange(p.span(p.start, p.start+1))
	}
	if word := p.word(); word == "…" || word == ":" || word == "," || word == "-" || word == "." || word == "to" {
		return badRange(p.here())
	}
	return p.expectedInValue(codeBadRange, "`..` and the end of the range")
}

func badRange(separator Span) Diagnostic {
	return errorAt(separator, codeBadRange, "a range is written `low..high`").offer("..")
}

func (p *parser) missingComma() Diagnostic {
	return errorAt(p.here(), codeMissingComma, "expected `,` between %s and %s", quote(p.prevWord()), quote(p.word())).insert(p.prev().End, ",")
}

// failInBraces fails where an element, a comma or a `}` should come in the braces that
// open at an offset.
func (p *parser) failInBraces(opener int) {
	d := p.expectedInValue(codeUnclosedBrace, "`,` or `}`")
	switch {
	case p.atBadNumber():
		d = p.badNumber()
	case p.kind == TokComma:
		d = errorAt(p.here(), codeMissingValue, "this `,` has no element before it").fix("Remove `,`", p.here(), "")
	case p.startsValue():
		d = p.missingComma()
	case (p.word() == ";" || p.kind == TokUnion) && p.closesLater(TokLBrace, TokRBrace):
		d = errorAt(p.here(), codeMissingComma, "elements are separated by `,`, not %s", quote(p.word())).offer(",")
	case p.kind == TokEnd:
		d.Message = "unclosed `{`: expected `}` after " + quote(p.prevWord())
		if p.start < len(p.text) && p.prevKind == TokComma || p.prevKind == TokLBrace {
			d.Message += "; further lines of elements must be indented"
		}
	}
	if d.Code == codeUnclosedBrace {
		d.Notes = []Note{{p.span(opener, opener+1), "this `{` is not closed"}}
		if !p.closesLater(TokLBrace, TokRBrace) {
			d = d.insert(p.prev().End, "}")
		}
	}
	p.failUnexpected(d)
}

// failInArithmetic fails where an operator or a `)` should come in the parentheses that
// open at an offset.
func (p *parser) failInArithmetic(opener int) {
	d := p.expectedInValue(codeBadArithmetic, "`+`, `-`, `*` or `)`")
	switch word := p.word(); {
	case p.atBadNumber():
		d = p.badNumber()
	case !p.closesLater(TokLParen, TokRParen):
		d = p.expectedInValue(codeUnclosedParen, "`)`").insert(p.prev().End, ")")
		d.Message = "unclosed `(`: " + d.Message
		d.Notes = []Note{{p.span(opener, opener+1), "this `(` is not closed"}}
	case p.kind == TokStar, word == "⋅", word == "·", word == "×":
		d = errorAt(p.here(), codeBadArithmetic, "values are multiplied with `*`, not %s", quote(word)).offer("*")
	case p.kind == TokSlash, word == "%":
		d = errorAt(p.here(), codeBadArithmetic, "arithmetic has only `+`, `-` and `*`; a prefix or a mask is written without parentheses")
	case p.kind == TokDotDot, p.kind == TokComma, p.kind == TokUnion:
		d = errorAt(p.here(), codeBadArithmetic, "parentheses here hold only arithmetic; a set is written as in `0..9` or `{1, 2}`")
	}
	p.fail(d)
}

// IsArithmetic reports whether a token's text is an operator of arithmetic.
func IsArithmetic(word string) bool {
	return word == "+" || word == "-" || word == "−" || word == "*"
}

func (p *parser) atSignedNumber() bool { return p.kind == TokNumber && !isDigit(p.text[p.start]) }

func isTerm(kind TokenKind) bool { return kind == TokName || kind == TokNumber || kind == TokAddress }

// orArithmetic returns d, unless the current token is part of arithmetic that lacks its
// parentheses, as in `@ttl←t - 1`. Then it says that, under d's code.
func (p *parser) orArithmetic(d Diagnostic) Diagnostic {
	// The error is met at the operator or, if that also joins policies, just after it.
	rest, back := *p, 1
	switch {
	case isTerm(p.kind) && p.kind != TokName && IsArithmetic(p.prevWord()):
		back = 2
	case IsArithmetic(p.word()) && isTerm(p.peek().Kind):
		rest.next()
	case !p.atSignedNumber():
		return d
	}
	before := p.tokensBefore()
	left, lead := before[back-1], before[back]
	inSet := lead.Kind == TokIn || lead.Kind == TokNotIn || lead.Kind == TokLBrace || lead.Kind == TokComma || lead.In(p.text) == "in"
	if !isTerm(left.Kind) || !inSet && (lead.Kind < TokEquals || lead.Kind > TokDotDot) && lead.Kind != TokSlash && lead.Kind != TokColon && lead.Kind != TokPrint {
		return d
	}
	for rest.next(); rest.atSignedNumber() || IsArithmetic(rest.word()) && isTerm(rest.peek().Kind); rest.next() {
		if !rest.atSignedNumber() {
			rest.next()
		}
	}
	if operator := nextCode(p.text, left.End); inSet && left.Kind != TokName && p.text[operator.Start] == '-' && !rest.kind.joinsValues() {
		return badRange(p.span(int(operator.Start), int(operator.Start)+1))
	}
	span := p.span(int(left.Start), rest.prevEnd)
	d = errorAt(span, d.Code, "arithmetic needs parentheses: write %s", quote("("+p.text[left.Start:rest.prevEnd]+")"))
	d.Fixes = []Fix{parenthesize("Add parentheses", []Span{span})}
	return d
}

// tokensBefore returns the three tokens before the current one, the nearest first. It
// looks no further back than the operand before the last.
func (p *parser) tokensBefore() (before [3]Token) {
	from, last := p.base, len(p.nodes)-1
	for last > 0 && !p.nodes[last].Op().IsLeaf() {
		last--
	}
	if last > 0 {
		from += int(p.nodes[last-1].End)
	}
	for t := nextCode(p.text, uint32(from)); int(t.Start) < p.start; t = nextCode(p.text, t.End) {
		before = [3]Token{t, before[0], before[1]}
	}
	return before
}
