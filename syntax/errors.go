package syntax

import (
	"strings"

	"nkpl/internal/lookalike"
)

// The methods here run when the current token cannot come next. Each works out
// the likeliest cause, and looks at no text outside the statement. Those for
// errors inside an expression are in errors_expr.go.

// expected returns the error "expected what". If the current token is not part
// of NKPL at all, or belongs among values, it reports that instead.
func (p *parser) expected(code, what string) Diagnostic {
	if p.kind.isValuePunctuation() {
		return p.badCharacter()
	}
	return p.expectedInValue(code, what)
}

// expectedInValue is expected for a place in a value or a declaration.
func (p *parser) expectedInValue(code, what string) Diagnostic {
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
	return p.expected(codeBadLoop, what)
}

func (p *parser) reservedWord() Diagnostic {
	return errorAt(p.here(), codeReservedWord, "%s is a reserved word and cannot be a name", quote(p.word()))
}

func (p *parser) notAStatement() Diagnostic {
	switch {
	case p.kind == TokInvalid, p.kind.isValuePunctuation():
		return p.badCharacter()
	case p.kind == TokEnd:
		return errorAt(p.prev(), codeBadLoop, "the loop has no statement: put one after `do`, or indent it on the next line")
	case p.kind == TokRParen:
		return p.unmatchedParen()
	case startsTypedFields(p.text, p.token()):
		return errorAt(p.here(), codeNotAStatement, "a declaration starts with `field`").insert(p.here().Start, "field ")
	case p.kind.IsInfix():
		return errorAt(p.here(), codeNotAStatement, "%s has nothing on its left", quote(p.word()))
	}
	d := errorAt(p.here(), codeNotAStatement,
		"a statement starts with `name =`, `check`, `field`, `import`, `for`, `print`, `forward`, `backward` or `graphviz`, not %s",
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
		d := errorAt(p.prev(), codeOldDialect, "NKPL has no `let`: write `name = …`")
		// In `let x = …` the author meant to bind x. Recording x as the name
		// keeps later statements from using an earlier definition of it.
		p.stmt.Name, p.stmt.NameSpan = p.boundName(), p.here()
		return d.fix("Remove `let`", p.span(p.prevStart, p.start), "")
	case name == "main" && (p.kind == TokEnd || lineEnd(p.text, p.prevEnd) < p.start):
		return errorAt(p.prev(), codeOldDialect, "NKPL has no `main` block, as an older dialect did: write `main = …`, or a `check`")
	case statementSynonyms[name] != "" && (p.startsOperand() || p.kind == TokString):
		return p.misspelt(statementSynonyms[name])
	case p.word() == "-" && p.start == p.prevEnd && startsWord(p.text, p.end):
		return errorAt(p.here(), codeMissingEquals, "a name cannot hold `-`; use `_`").offer("_")
	case p.kind == TokEquivalent:
		d := errorAt(p.here(), codeMissingEquals, "a name is bound with `=`; to compare with %s, start with `check`", quote(p.word()))
		return d.offer("=").insert(p.prev().Start, "check ")
	case p.kind == TokAssign, p.word() == ":":
		return errorAt(p.here(), codeMissingEquals, "a name is bound with `=`, not %s", quote(p.word())).offer("=")
	}
	if keyword, ok := Suggest(name, statementWords); ok && p.kind != TokEnd && !p.kind.IsInfix() {
		return p.misspelt(keyword)
	}
	d := p.expected(codeMissingEquals, "`=`")
	if p.startsOperand() || p.kind == TokNumber {
		return d.insert(p.prev().End, " =")
	}
	if d.Code == codeMissingEquals && !p.stmt.looped {
		d.Message += "; to continue the statement above, indent this line"
	}
	return d
}

// atMisspeltFor reports whether a loop with a misspelt `for` starts here, as in
// `fro i in`.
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
	if keyword == "import" {
		// The file that the author meant to import could have rebound any name,
		// so this must count as a broken import.
		p.stmt.Kind, p.stmt.Name, p.stmt.NameSpan = Import, "", Span{}
	}
	difference := lookalike.Difference(p.prevWord(), keyword)
	if difference != "" {
		difference = ": " + difference
	}
	return errorAt(p.prev(), codeMisspeltKeyword, "%s is not a keyword%s; did you mean `%s`?", quote(p.prevWord()), difference, keyword).offer(keyword)
}

func (p *parser) missingDo() Diagnostic {
	if p.word() == ":" {
		return errorAt(p.here(), codeBadLoop, "expected `do`, found `:`").fix("Change to `do`", p.here(), " do ")
	}
	d := p.expected(codeBadLoop, "`do`")
	if p.kind == TokEnd || p.kind.IsKeyword() || p.kind == TokName && p.peek().Kind == TokEquals {
		return d.insert(p.prev().End, " do")
	}
	return d
}

func (p *parser) missingQuotes() Diagnostic {
	if p.kind == TokEnd {
		return p.expected(codeBadPath, "a path in double quotes")
	}
	// The path is taken to be all the tokens up to a blank.
	ahead := *p
	for ahead.next(); ahead.kind != TokEnd && ahead.start == ahead.prevEnd; {
		ahead.next()
	}
	word := p.text[p.start:ahead.prevEnd]
	d := errorAt(p.span(p.start, ahead.prevEnd), codeBadPath, "expected a path in double quotes, found %s", quote(word))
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
	d := p.expected(codeMissingRelation, "`≡`, `≢` or `⊑` and a second expression")
	switch Canonical(p.word()) {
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

// trailing explains a token that follows a complete statement.
func (p *parser) trailing() Diagnostic {
	if d, ok := p.afterOperand(); ok {
		return d
	}
	switch {
	case p.kind == TokRParen:
		return p.unmatchedParen()
	case p.stmt.Kind == Declare:
		return p.expectedInValue(codeUnexpectedToken, "the end of the declaration")
	case p.kind.IsRelation() && p.stmt.Kind == Check:
		return errorAt(p.here(), codeUnexpectedToken, "a check compares only two expressions")
	case p.kind.IsRelation():
		return errorAt(p.here(), codeUnexpectedToken, "%s belongs in a `check`", quote(p.word()))
	case p.kind.onlyStartsStatement():
		return errorAt(p.here(), codeUnexpectedToken, "%s must start a line of its own", quote(p.word()))
	}
	return p.expected(codeUnexpectedToken, "the end of the statement")
}
