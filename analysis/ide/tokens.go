package ide

import (
	"nkpl/analysis/internal/program"
	"nkpl/syntax"
)

// A Token is a word to colour. It lies within one line.
type Token struct {
	syntax.Span
	Class Class
	// Binds is set where a name is bound.
	Binds bool
}

// Tokens returns the words that overlap a span, up to a limit. It leaves out
// punctuation and invalid characters.
func (d Document) Tokens(span syntax.Span) []Token {
	var tokens []Token
	steps := d.firstSteps()
	d.words(span, func(w word) bool {
		if w.End == span.Start || w.Start == span.End {
			return true
		}
		class, ok := classOfToken(w.Kind, w.In(d.text()))
		if w.Kind == syntax.TokName {
			index, _ := d.File.StmtAt(w.Start)
			class = d.classOfName(w, d.File.Stmts[index], steps[index])
		}
		if ok {
			tokens = append(tokens, Token{w.Span, class, w.binds()})
		}
		return len(tokens) < maxTokens
	})
	return tokens
}

func classOfToken(kind syntax.TokenKind, text string) (Class, bool) {
	switch kind {
	case syntax.TokInvalid, syntax.TokEnd, syntax.TokLParen, syntax.TokRParen, syntax.TokLBrace, syntax.TokRBrace, syntax.TokComma, syntax.TokColon:
		return 0, false
	case syntax.TokComment:
		return Comment, true
	case syntax.TokNumber, syntax.TokAddress:
		return Number, true
	case syntax.TokField, syntax.TokAt:
		return Field, true
	case syntax.TokString:
		return Path, true
	case syntax.TokDrop, syntax.TokSkip, syntax.TokDup:
		return Constant, true
	}
	if syntax.IsFieldName(text) {
		return Keyword, true
	}
	return Operator, true
}

// classOfName returns the class of the name's binding. Without a usable binding, it
// guesses from the name's position.
func (d Document) classOfName(w word, stmt syntax.Placed, step *program.Step) Class {
	name := w.name(d.text())
	switch {
	case w.role == memberBinder:
		return Value
	case w.role == noName && stmt.Kind == syntax.Declare && w.Start > stmt.Offset+stmt.Body:
		return Type
	case w.role == noName:
		return Keyword
	}
	if w.role == loopBinder || w.isUse() && loopOf(stmt.Loops[:partAt(stmt, w.Start)], name) >= 0 {
		return LoopVariable
	}
	var binding *program.Binding
	switch {
	case step == nil:
	case w.role == binder:
		binding = step.Binds
	default:
		binding = d.program.Lookup(name, step.Order)
	}
	switch {
	case binding != nil && (w.role != valueUse || binding.Kind != program.Invalid || binding.Step == nil):
		return classOf(binding)
	case w.role == valueUse:
		return Value
	}
	return Policy
}
