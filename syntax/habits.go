package syntax

import "strings"

// Errors for habits from other languages that take more than one character to
// tell. Each looks no further than the line of the token where the parser is stuck.

// habit explains the current token as part of such a habit, if it is.
func (p *parser) habit() (Diagnostic, bool) {
	if p.kind == TokEnd {
		return Diagnostic{}, false
	}
	for _, explain := range [...]func(*parser) Diagnostic{(*parser).pastedText, (*parser).foreignTest, (*parser).foreignCheck} {
		if d := explain(p); d.Code != "" {
			return d, true
		}
	}
	return Diagnostic{}, false
}

// before returns the span of the first of symbols that the text has at the current token.
func (p *parser) before(symbols ...string) (Span, bool) {
	for _, symbol := range symbols {
		if strings.HasPrefix(p.text[p.start:], symbol) {
			return p.span(p.start, p.start+len(symbol)), true
		}
	}
	return Span{}, false
}

var latexSymbols = map[string]string{
	"cup": "∪", "cap": "∩", "cdot": "⋅", "oplus": "⊕", "setminus": "∖", "equiv": "≡", "sqsubseteq": "⊑",
}

func (p *parser) pastedText() Diagnostic {
	if p.start == p.base && strings.HasPrefix(p.text[p.start:], "<<<<<<<") {
		return errorAt(p.here(), CodeBadCharacter, "the file has an unresolved merge conflict here")
	}
	// The backslash has been read as ∖, and the command as its operand.
	if symbol, at := latexSymbols[p.prevWord()], p.prevStart-1; symbol != "" && at > p.base && p.text[at] == '\\' {
		span := p.span(at, p.prevEnd)
		return errorAt(span, CodeBadCharacter, "`\\%s` is LaTeX: write `%s`", p.prevWord(), symbol).offer(symbol)
	}
	return Diagnostic{}
}

func (p *parser) foreignTest() Diagnostic {
	word, touching := p.word(), p.start == p.prevEnd
	switch p.prevKind {
	case TokField:
		if span, ok := p.before("->", "→", "↦"); ok {
			return errorAt(span, CodeBadTest, "a field is assigned with `←` or `:=`").offer("←", ":=")
		}
		if (word == "." || word == "-") && touching && startsWord(p.text, p.end) {
			return errorAt(p.here(), CodeBadTest, "a field's name cannot hold %s; use `_`", quote(word)).offer("_")
		}
		if word == "∉" {
			return errorAt(p.here(), CodeBadTest, "NKPL has no `∉`: negate the test, as in `¬(@pt ∈ 0..9)`")
		}
	case TokIn:
		if word == "{" || word == "[" {
			return errorAt(p.here(), CodeBadRange, "`∈` takes a range without brackets, as in `∈ 0..9`")
		}
	case TokNumber:
		if word == ":" && touching && p.end < len(p.text) && wordBytes[p.text[p.end]] && !p.inHeader && p.justReadTest() {
			return errorAt(p.here(), CodeBadNumber, "values are whole decimal numbers, with no `:` in them")
		}
	}
	if p.kind == TokDotDot && p.justReadTest() {
		return errorAt(p.here(), CodeBadTest, "a range is tested with `∈` or `in`, as in `@pt ∈ 0..9`")
	}
	return Diagnostic{}
}

// justReadTest reports whether the token before the current one ends `@f=v`.
func (p *parser) justReadTest() bool {
	n := len(p.nodes)
	return n > 0 && p.nodes[n-1].Op() == Test && p.nodes[n-1].End == p.prev().End
}

func (p *parser) foreignCheck() Diagnostic {
	if !p.inLeft || !p.prevKind.EndsOperand() {
		return Diagnostic{}
	}
	if span, ok := p.before("=/=", "/==", "/≡", "/=", "<>"); ok {
		return errorAt(span, CodeMissingRelation, "inequivalence is written `≢` or `!==`").offer("!==", "≢")
	}
	if span, ok := p.before(">=", "≥", "⊒", "⊇"); ok {
		return errorAt(span, CodeMissingRelation, "inclusion goes one way only: swap the sides, and write `⊑` or `<=`")
	}
	if span, ok := p.before("=>", "⊂", "⊏"); ok {
		return errorAt(span, CodeMissingRelation, "inclusion is written `⊑` or `<=`").offer("<=", "⊑")
	}
	return Diagnostic{}
}

// foreignStatements are other languages' words for NKPL's statements.
var foreignStatements = map[string]string{"assert": "check", "verify": "check", "include": "import", "require": "import"}
