package syntax

// This file explains errors in sets, in arithmetic and in declarations.

func (p *parser) startsValue() bool {
	return p.kind.isLiteral() || p.kind == TokName || p.kind == TokLParen || p.kind == TokLBrace
}

// failInBraces fails where an element, a comma or a `}` should come in the braces that
// open at an offset.
func (p *parser) failInBraces(opener int) {
	var d Diagnostic
	switch {
	case p.kind == TokComma:
		d = errorAt(p.here(), codeMissingValue, "this `,` has no element before it").fix("Remove `,`", p.here(), "")
	case p.kind == TokEnd:
		d = errorAt(p.prev(), codeUnclosedBrace, "unclosed `{`: expected `}` after %s", quote(p.prevWord())).insert(p.prev().End, "}")
		d.Notes = []Note{{p.span(opener, opener+1), "this `{` is not closed"}}
	case p.startsValue():
		d = errorAt(p.here(), codeMissingComma, "expected `,` between %s and %s", quote(p.prevWord()), quote(p.word())).insert(p.prev().End, ",")
	default:
		d = p.expected(codeUnclosedBrace, "`,` or `}`")
		d.Notes = []Note{{p.span(opener, opener+1), "this `{` is not closed"}}
	}
	p.failUnexpected(d)
}

// failInArithmetic fails where an operator or a `)` should come in the parentheses that
// open at an offset.
func (p *parser) failInArithmetic(opener int) {
	p.failUnexpected(p.expected(codeBadArithmetic, "`+`, `-`, `*` or `)`"))
}

func (p *parser) missingColon() Diagnostic { return p.expected(codeBadDeclaration, "`:` and a type") }
func (p *parser) unknownType() Diagnostic  { return p.expected(codeBadType, "a type") }
func (p *parser) badMember() Diagnostic    { return p.expected(codeBadType, "a member's name") }
