package syntax

import "strings"

// The methods here run once the parser is stuck at its current token. Each
// works out the likeliest cause, and looks at no text outside the statement.
// Those for the inside of an expression are in errors_expr.go.

// expected says what should have come, unless the token is wrong wherever it stands.
func (p *parser) expected(code, what string) Diagnostic {
	switch p.kind {
	case TokInvalid:
		return p.badCharacter()
	case TokEnd:
		return errorAt(p.prev(), code, "expected %s after %s", what, quote(p.prevWord()))
	}
	return errorAt(p.here(), code, "expected %s, found %s", what, quote(p.word()))
}

func (p *parser) expectedName(what string) Diagnostic {
	if IsKeyword(p.word()) {
		return p.reservedWord()
	}
	return p.expected(CodeBadLoop, what)
}

func (p *parser) reservedWord() Diagnostic {
	return errorAt(p.here(), CodeReservedWord, "%s is a reserved word and cannot be a name", quote(p.word()))
}

func (p *parser) notAStatement() Diagnostic {
	switch {
	case p.kind == TokInvalid:
		return p.badCharacter()
	case p.kind == TokEnd:
		return errorAt(p.prev(), CodeBadLoop, "the loop has no statement: put one after `do`, or indent it on the next line")
	case p.kind == TokRParen:
		return p.unmatchedParen()
	case p.kind.IsInfix():
		return errorAt(p.here(), CodeNotAStatement, "%s has nothing on its left", quote(p.word()))
	}
	d := errorAt(p.here(), CodeNotAStatement,
		"a statement starts with `name =`, `check`, `import`, `for`, `print`, `forward`, `backward` or `graphviz`, not %s",
		quote(p.word()))
	if !p.stmt.looped {
		d.Message += "; to continue the statement above, indent this line"
	}
	return d
}

var statementWords = []string{"check", "import", "print", "for", "forward", "backward", "graphviz"}

// missingEquals explains a statement that starts with a name and no `=`.
func (p *parser) missingEquals() Diagnostic {
	name := p.prevWord()
	switch {
	case name == "let" && p.kind == TokName:
		d := errorAt(p.prev(), CodeOldDialect, "NKPL has no `let`: write `name = …`")
		// The name that was meant is the one that must not keep its old binding.
		p.stmt.Name, p.stmt.NameSpan = strings.Clone(p.word()), p.here()
		return d.fix("Remove `let`", p.span(p.prevStart, p.start), "")
	case name == "main" && (p.kind == TokEnd || lineEnd(p.text, p.prevEnd) < p.start):
		return errorAt(p.prev(), CodeOldDialect, "NKPL has no `main` block, as an older dialect did: write `main = …`, or a `check`")
	case foreignStatements[name] != "" && (p.startsOperand() || p.kind == TokString):
		return p.misspelt(foreignStatements[name])
	case p.word() == "-" && p.start == p.prevEnd && startsWord(p.text, p.end):
		return errorAt(p.here(), CodeMissingEquals, "a name cannot hold `-`; use `_`").offer("_")
	case p.kind == TokEquivalent:
		d := errorAt(p.here(), CodeMissingEquals, "a name is bound with `=`; to compare with %s, start with `check`", quote(p.word()))
		return d.offer("=").insert(p.prev().Start, "check ")
	case p.kind == TokAssign, p.word() == ":":
		return errorAt(p.here(), CodeMissingEquals, "a name is bound with `=`, not %s", quote(p.word())).offer("=")
	}
	if keyword, ok := Suggest(name, statementWords); ok && p.kind != TokEnd && !p.kind.IsInfix() {
		return p.misspelt(keyword)
	}
	d := p.expected(CodeMissingEquals, "`=`")
	if p.startsOperand() || p.kind == TokNumber {
		return d.insert(p.prev().End, " =")
	}
	if d.Code == CodeMissingEquals && !p.stmt.looped {
		d.Message += "; to continue the statement above, indent this line"
	}
	return d
}

// atMisspeltFor reports whether a loop starts here, but for the spelling of `for`.
func (p *parser) atMisspeltFor() bool {
	if p.kind != TokName {
		return false
	}
	variable := p.peek()
	if variable.Kind != TokName {
		return false
	}
	in := peek(p.text, variable)
	keyword, _ := Suggest(p.word(), statementWords)
	return keyword == "for" && (in.Kind == TokIn || in.Kind == TokName && in.In(p.text) == "in")
}

func (p *parser) misspelt(keyword string) Diagnostic {
	if keyword == "import" && p.kind == TokString {
		// The file that was meant could have rebound anything.
		p.stmt.Kind, p.stmt.Name, p.stmt.NameSpan = Import, "", Span{}
	}
	return errorAt(p.prev(), CodeMisspeltKeyword, "%s is not a keyword; did you mean `%s`?", quote(p.prevWord()), keyword).offer(keyword)
}

func (p *parser) missingDo() Diagnostic {
	if p.word() == ":" {
		return errorAt(p.here(), CodeBadLoop, "expected `do`, found `:`").fix("Change to `do`", p.here(), " do ")
	}
	d := p.expected(CodeBadLoop, "`do`")
	if p.kind == TokEnd || p.kind.IsKeyword() || p.kind == TokName && p.peek().Kind == TokEquals {
		return d.insert(p.prev().End, " do")
	}
	return d
}

func (p *parser) missingQuotes() Diagnostic {
	if p.kind == TokEnd {
		return p.expected(CodeBadPath, "a path in double quotes")
	}
	// The path is taken to be all the tokens up to a blank.
	ahead := *p
	for ahead.next(); ahead.kind != TokEnd && ahead.start == ahead.prevEnd; {
		ahead.next()
	}
	word := p.text[p.start:ahead.prevEnd]
	d := errorAt(p.span(p.start, ahead.prevEnd), CodeBadPath, "expected a path in double quotes, found %s", quote(word))
	path := strings.Trim(word, "'‘’<>")
	if path == "" || strings.Contains(path, `"`) || p.stmt.Kind == Graphviz && path == word {
		return d
	}
	return d.offer(`"` + path + `"`)
}

func (p *parser) missingRelation() Diagnostic {
	if d, ok := p.afterOperand(); ok {
		return d
	}
	if p.kind == TokRParen {
		return p.unmatchedParen()
	}
	d := p.expected(CodeMissingRelation, "`≡`, `≢` or `⊑` and a second expression")
	switch p.word() {
	case "=":
		d.Message = "the sides of a check are compared with `≡` or `==`, not `=`"
		return d.offer("==", "≡")
	case "!=":
		d.Message = "the sides of a check are compared with `!==` or `≢`, not `!=`"
		return d.offer("!==", "≢")
	case "≠":
		d.Message = "the sides of a check are compared with `≢` or `!==`, not `≠`"
		return d.offer("≢", "!==")
	}
	return d
}

// trailing explains what follows a complete statement.
func (p *parser) trailing() Diagnostic {
	if d, ok := p.afterOperand(); ok {
		return d
	}
	switch {
	case p.kind == TokRParen:
		return p.unmatchedParen()
	case p.kind.IsRelation() && p.stmt.Kind == Check:
		return errorAt(p.here(), CodeUnexpectedToken, "a check compares only two expressions")
	case p.kind.IsRelation():
		return errorAt(p.here(), CodeUnexpectedToken, "%s belongs in a `check`", quote(p.word()))
	case p.kind.onlyStartsStatement():
		return errorAt(p.here(), CodeUnexpectedToken, "%s must start a line of its own", quote(p.word()))
	}
	return p.expected(CodeUnexpectedToken, "the end of the statement")
}
