package syntax

import "strings"

func (p *parser) startsOperand() bool {
	return p.kind == TokName || p.kind == TokField || TokDrop <= p.kind && p.kind <= TokNot || TokForward <= p.kind && p.kind <= TokRangesum
}

func (p *parser) missingOperand() Diagnostic {
	switch {
	case p.kind == TokAt:
		return p.missingField()
	case p.kind == TokNumber && p.prevKind == TokSeq && startsFraction(p.text, Token{TokSeq, spanOf(p.prevStart, p.prevEnd)}) &&
		p.nodes[len(p.nodes)-1].Op() != Name:
		return p.badNumber()
	case p.kind == TokAddress:
		return errorAt(p.here(), codeNumberAsPolicy, "an address is not a policy: test a field, as in `@dst ∈ 10.0.0.0/8`")
	case p.kind == TokString:
		return errorAt(p.here(), codeMissingOperand, "a name in quotes is not a policy: test a field, as in `@iif=\"eth0\"`")
	case p.kind == TokNumber:
		d := errorAt(p.here(), codeNumberAsPolicy, "a number is not a policy: test a field, as in `@sw=1`")
		if constant, ok := map[string]string{"0": "⊥", "1": "⊤"}[p.word()]; ok {
			d.Message += ", or write `" + constant + "`"
			return d.offer(constant)
		}
		return d
	case p.kind.onlyStartsStatement():
		return errorAt(p.here(), codeReservedWord, "%s starts a statement and cannot be part of an expression", quote(p.word()))
	case p.kind.IsOperator() && p.kind == p.prevKind:
		d := errorAt(p.here(), codeMissingOperand, "%s is doubled", quote(p.word()))
		return d.fix("Remove "+quote(p.word()), p.here(), "")
	case p.kind == TokEquals && p.prevKind == TokEquivalent && p.start == p.prevEnd:
		return errorAt(p.span(p.prevStart, p.end), codeMissingRelation, "equivalence is written `==` or `≡`").offer("==")
	case p.word() == ">" && p.start == p.prevEnd && (p.prevWord() == "-" || p.prevWord() == "="):
		return errorAt(p.span(p.prevStart, p.end), codeBadCharacter, "NKPL has no `%s>`", p.prevWord())
	}
	d := p.expected(codeMissingOperand, "an expression")
	if p.prevKind.IsOperator() && (p.kind == TokEnd || p.kind == TokRParen || p.kind.IsRelation()) {
		if p.kind == TokEnd && p.prevWord() == ";" {
			d.Message += ", which is sequence and does not end a statement"
		}
		return d.fix("Remove "+quote(p.prevWord()), p.prev(), "")
	}
	return d
}

func (p *parser) missingField() Diagnostic {
	switch next := p.peek(); {
	case p.kind == TokAt && IsFieldName(next.In(p.text)) && int(next.Start) < lineEnd(p.text, p.end):
		d := errorAt(p.here(), codeMissingField, "a field's name follows its `@` with no space")
		return d.fix("Remove the space", p.span(p.end, int(next.Start)), "")
	case p.kind == TokAt:
		return errorAt(p.here(), codeMissingField, "expected a field's name, which starts with a letter, after `@`")
	case p.kind == TokName:
		return missingAt(p.here(), p.word())
	case p.stmt.Kind == Declare:
		return p.expectedInValue(codeMissingField, "a field such as `@sw`")
	}
	return p.expected(codeMissingField, "a field such as `@sw`")
}

func missingAt(span Span, field string) Diagnostic {
	return errorAt(span, codeMissingAt, "a field starts with `@`: write %s", quote("@"+field)).insert(span.Start, "@")
}

// incompleteTest explains a field that no test or assignment follows.
func (p *parser) incompleteTest() Diagnostic {
	switch word := Canonical(p.word()); word {
	case "==", "≡":
		return errorAt(p.here(), codeBadTest, "a field is tested with `=`; %s compares the sides of a check", quote(word)).offer("=")
	case "!==":
		return errorAt(p.here(), codeBadTest, "a field is tested with `!=`; `!==` compares the sides of a check").offer("!=")
	case "≢":
		return errorAt(p.here(), codeBadTest, "a field is tested with `≠`; `≢` compares the sides of a check").offer("≠")
	case "<", ">", "<=", "≤", "≥":
		return errorAt(p.here(), codeBadTest, "fields have no order: test a range, as in `@pt ∈ 0..9`")
	}
	return p.expected(codeBadTest, "`=`, `≠`, `←` or `∈` and a value")
}

// failUnclosed fails where a `)` should close the `(` at opener. It is a
// separate function to keep the stack frame of its caller, which recurses,
// small.
func (p *parser) failUnclosed(opener int) {
	d, ok := p.afterOperand()
	if !ok {
		d = p.expected(codeUnclosedParen, "`)`")
		d.Notes = []Note{{p.span(opener, opener+1), "this `(` is not closed"}}
		if p.kind == TokEnd || p.kind.IsRelation() {
			d.Message = "unclosed `(`: " + d.Message
			d = d.insert(p.prev().End, ")")
		}
		if p.kind.IsRelation() && p.closesLater(TokLParen, TokRParen) {
			d = errorAt(p.here(), codeUnexpectedToken, "%s cannot stand inside parentheses: write `check a %s b`", quote(p.word()), p.word())
		}
	}
	p.failUnexpected(d)
}

// closesLater reports whether the rest of the statement closes the innermost open
// bracket of a kind.
func (p *parser) closesLater(opener, closer TokenKind) bool {
	open := 1
	for ahead := *p; ahead.kind != TokEnd && open > 0; ahead.next() {
		switch ahead.kind {
		case opener:
			open++
		case closer:
			open--
		}
	}
	return open == 0
}

func (p *parser) unmatchedParen() Diagnostic {
	return errorAt(p.here(), codeUnmatchedParen, "this `)` has no `(`").fix("Remove `)`", p.here(), "")
}

// afterOperand explains the current token if it is a known mistake after an
// operand, such as a second operand with no operator between the two.
func (p *parser) afterOperand() (Diagnostic, bool) {
	if p.atBadNumber() {
		return p.badNumber(), true
	}
	if p.kind == TokEnd || len(p.nodes) == 0 {
		return Diagnostic{}, false
	}
	last := p.nodes[len(p.nodes)-1]
	for i := len(p.nodes) - 1; !last.Op().IsLeaf(); last = p.nodes[i] {
		i--
	}
	afterName := last.Op() == Name && last.Span == p.prev()
	name, word := p.prevWord(), p.word()
	switch {
	case last.Op() == Number && (p.kind.IsOperator() || p.kind == TokStar):
		return errorAt(last.Span, codeNumberAsPolicy,
			"a value is not a policy: test a field, as in `@sw=1`, or join values in braces, as in `{1, 2}`"), true
	case last.End == p.prev().End && last.Op() >= Test && last.Op() <= InRange && p.kind == TokComma && isTerm(p.peek().Kind):
		return errorAt(p.here(), codeBadCharacter, "several values stand in braces, as in `@pt ∈ {1, 2}`"), true
	case afterName && name == "rewrite" && p.kind == TokField:
		return errorAt(p.prev(), codeMissingOperator, "`rewrite` takes parentheses, as in `rewrite(@dst, 10.0.0.0/8)`"), true
	case afterName && strings.HasPrefix(name, "λ"):
		return errorAt(p.prev(), codeOldDialect, "NKPL has no functions: `λ` is from an older dialect"), true
	case afterName && name == "let":
		return errorAt(p.prev(), codeOldDialect, "NKPL has no `let`: bind the name in a statement of its own"), true
	case afterName && name == "if":
		return errorAt(p.prev(), codeMissingOperator, "NKPL has no `if`: write `test⋅p ∪ ¬test⋅q`"), true
	case afterName && p.looksLikeTest():
		return missingAt(p.prev(), name), true
	case !p.startsOperand() && p.kind != TokNumber && p.kind != TokAddress || last.Op() == Number:
		return Diagnostic{}, false
	case afterName && name == "not":
		return errorAt(p.prev(), codeMissingOperator, "negation is written `¬` or `!`").offer("¬"), true
	case operatorSynonyms[word] != "":
		return errorAt(p.here(), codeMissingOperator, "%s is written `%s`", quote(word), operatorSynonyms[word]).offer(operatorSynonyms[word]), true
	case p.kind == TokNumber && !isDigit(word[0]):
		return errorAt(p.here(), codeNumberAsPolicy, "a number is not a policy, and arithmetic needs parentheses, as in `@ttl←(t - 1)`"), true
	}
	if keyword, ok := Suggest(name, prefixWords); ok && afterName {
		return p.misspelt(keyword), true
	}
	if keyword, ok := Suggest(name, []string{"rewrite"}); ok && afterName && p.kind == TokLParen {
		return p.misspelt(keyword), true
	}
	d := errorAt(p.here(), codeMissingOperator, "expected an operator such as `⋅` or `∪` between %s and %s", quote(name), quote(word))
	if afterName && (p.kind == TokName || p.kind == TokLParen) {
		d.Message += "; NKPL has no functions to apply"
	}
	if p.startsOperand() {
		d = d.insert(p.prev().End, " ⋅").insert(p.prev().End, " ∪")
	}
	return d, true
}

var (
	prefixWords      = []string{"forward", "backward", "exists", "forall", "rangesum"}
	operatorSynonyms = map[string]string{"and": "∧", "or": "∨", "U": "∪", "union": "∪"}
)

// looksLikeTest reports whether the name just read seems to be a field without its @.
func (p *parser) looksLikeTest() bool {
	value := p.peek().Kind
	isWrittenOut := value.isLiteral() || value == TokLBrace
	switch {
	case p.kind == TokAssign, p.kind == TokIn, p.kind == TokNotIn:
		return true
	case p.atWord("in"):
		return isWrittenOut
	case p.kind != TokEquals && p.kind != TokNotEquals, !isWrittenOut && value != TokName:
		return false
	case isWrittenOut, !p.inLeft, p.nesting > len(p.stmt.Loops):
		return true
	}
	// In `check a = b`, the mistake is the `=`, and not a missing @. It is a
	// test only if a real relation follows, as in `check a = b ≡ c`.
	ahead := *p
	for ahead.kind != TokEnd && !ahead.kind.IsRelation() {
		ahead.next()
	}
	return ahead.kind != TokEnd
}

// atBadNumber reports whether the number just read runs on into the current token.
func (p *parser) atBadNumber() bool {
	return p.prevKind == TokNumber && p.start == p.prevEnd && (p.kind == TokName || p.word() == "_" || startsFraction(p.text, p.token()))
}

// startsFraction reports whether t is the dot of something like `1.5`.
func startsFraction(text string, t Token) bool {
	return t.In(text) == "." && isDigit(text[t.Start-1]) && int(t.End) < len(text) && isDigit(text[t.End])
}
