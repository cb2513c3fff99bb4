package syntax

import "strings"

// This file explains idioms of other languages that take more than one
// character to recognise, such as `@pt -> 1` or `\cup`. Each method looks only
// at the text around the unexpected token.

// diagnoseIdiom explains the current token, if it is part of such an idiom.
func (p *parser) diagnoseIdiom() (Diagnostic, bool) {
	if p.kind == TokEnd {
		return Diagnostic{}, false
	}
	for _, diagnose := range [...]func(*parser) Diagnostic{
		(*parser).diagnosePastedText, (*parser).diagnoseMAC, (*parser).diagnoseTestIdiom, (*parser).diagnoseRelationIdiom,
	} {
		if d := diagnose(p); d.Code != "" {
			return d, true
		}
	}
	return Diagnostic{}, false
}

// atAny reports whether the text at the current token starts with one of the
// symbols, and returns the span of the first that matches.
func (p *parser) atAny(symbols ...string) (Span, bool) {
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

func (p *parser) diagnosePastedText() Diagnostic {
	// The backslash has been read as ∖, and the command as its operand.
	if symbol, at := latexSymbols[p.prevWord()], p.prevStart-1; symbol != "" && at > p.base && p.text[at] == '\\' {
		span := p.span(at, p.prevEnd)
		return errorAt(span, codeBadCharacter, "`\\%s` is LaTeX: write `%s`", p.prevWord(), symbol).offer(symbol)
	}
	return Diagnostic{}
}

func (p *parser) diagnoseTestIdiom() Diagnostic {
	word, touching := p.word(), p.start == p.prevEnd
	switch p.prevKind {
	case TokField:
		if span, ok := p.atAny("->", "→", "↦"); ok {
			return errorAt(span, codeBadTest, "a field is assigned with `←` or `:=`").offer("←", ":=")
		}
		if (word == "." || word == "-") && touching && startsWord(p.text, p.end) {
			return errorAt(p.here(), codeBadTest, "a field's name cannot hold %s; use `_`", quote(word)).offer("_")
		}
		if end, ok := p.negatedIn(); ok {
			return errorAt(p.span(p.start, end), codeBadTest, "a field is tested against a set with `∉` or `!=`").offer("∉", "!=")
		}
	case TokIn, TokNotIn:
		if word == "[" {
			return errorAt(p.here(), codeBadRange, "a set is written without `[`, as in `∈ 0..9` or `∈ {1, 2}`")
		}
	case TokNumber, TokAddress:
		if word != ":" || !touching || p.end == len(p.text) || !wordBytes[p.text[p.end]] || p.inHeader {
			break
		}
		if p.prevKind == TokAddress {
			return errorAt(p.here(), codeBadAddress, "an address has no port: test the port in a field of its own")
		}
		if p.justReadTest() {
			return errorAt(p.here(), codeBadNumber, "a number has no `:`, an IPv6 address has at least two, and a MAC address has five")
		}
	}
	return Diagnostic{}
}

// negatedIn reports whether `not in`, `notin` or `!in` starts here, and returns its end.
func (p *parser) negatedIn() (end int, ok bool) {
	if in := p.peek(); (p.kind == TokNot || p.atWord("not")) && (in.Kind == TokIn || in.In(p.text) == "in") {
		return int(in.End), true
	}
	return p.end, p.atWord("notin")
}

// justReadTest reports whether the token before the current one ends `@f=v`.
func (p *parser) justReadTest() bool {
	n := len(p.nodes)
	return n > 0 && p.nodes[n-1].Op() == Test && p.nodes[n-1].End == p.prev().End
}

func (p *parser) diagnoseRelationIdiom() Diagnostic {
	if !p.inLeft || !p.prevKind.EndsOperand() {
		return Diagnostic{}
	}
	if span, ok := p.atAny("=/=", "/==", "/≡", "/=", "<>"); ok {
		return errorAt(span, codeMissingRelation, "inequivalence is written `≢` or `!==`").offer("!==", "≢")
	}
	if span, ok := p.atAny(">=", "≥", "⊒", "⊇"); ok {
		return errorAt(span, codeMissingRelation, "inclusion goes one way only: swap the sides, and write `⊑` or `<=`")
	}
	if span, ok := p.atAny("=>", "⊂", "⊏"); ok {
		return errorAt(span, codeMissingRelation, "inclusion is written `⊑` or `<=`").offer("<=", "⊑")
	}
	return Diagnostic{}
}

// statementSynonyms are other languages' words for NKPL's statements.
var statementSynonyms = map[string]string{"assert": "check", "verify": "check", "include": "import", "require": "import"}
