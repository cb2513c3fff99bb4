package ide

import (
	"slices"

	"nkpl/syntax"
)

// An expectation is what may come next in a statement.
type expectation uint8

const (
	expectOperand expectation = iota
	expectOperator
	expectStatement
	expectLoopVariable
	expectLoopIn
	expectDo
	expectField
	expectFieldOperator
	expectValue
	expectType
	expectPath
	expectNothing
)

// A reader follows the words of one statement, sound or not, and knows what may come
// next. It may start at any operand. It expects one at first, because only the layout
// tells where a statement starts.
type reader struct {
	text string
	stmt syntax.Placed
	next expectation
	last word // never a comment

	// The values that are being read meet field, unless that span is empty. open
	// counts their unclosed brackets, parens the round ones among those, and afterValues
	// is what follows them.
	field        syntax.Span
	open, parens int
	afterValues  expectation
	// inRewrite holds from the word `rewrite` to its comma.
	inRewrite bool
	// mayBeValues holds while what follows `name =` or `print` can be a value or a policy.
	mayBeValues bool
}

// read returns the word for the next token.
func (r *reader) read(token syntax.Token) word {
	w := word{Token: token}
	if token.Kind == syntax.TokName {
		if w.role = r.roleOf(token); w.role == valueUse {
			w.field = r.field
		}
	}
	if token.Kind != syntax.TokComment {
		r.next, r.last = r.after(w), w
	}
	return w
}

func (r *reader) roleOf(name syntax.Token) role {
	stmt, text := r.stmt, name.In(r.text)
	switch {
	case stmt.Kind == syntax.Bind && name.Span == stmt.NameSpan.Shift(stmt.Offset):
		return binder
	case stmt.Kind == syntax.Declare && name.Start >= stmt.Offset+stmt.Body:
		return r.roleInDeclaration(name)
	case text == "rewrite" && r.peek(name) == syntax.TokLParen:
		return noName
	}
	switch r.next {
	case expectLoopVariable:
		// A `for` in the middle of a broken statement starts no loop.
		if part := partAt(stmt, name.Start); part < len(stmt.Loops) && binderSpan(stmt, part) == name.Span {
			return loopBinder
		}
	case expectValue:
		return valueUse
	case expectLoopIn, expectFieldOperator:
		if text == "in" {
			return noName
		}
	case expectDo:
		if text == "do" {
			return noName
		}
	}
	return policyUse
}

func (r *reader) roleInDeclaration(name syntax.Token) role {
	_, isMember := slices.BinarySearchFunc(r.stmt.Declaration.Members, name.Start-r.stmt.Offset, func(m syntax.Word, start uint32) int {
		return int(m.Span.Start) - int(start)
	})
	switch {
	case isMember:
		return memberBinder
	case name.Start == r.stmt.Offset+r.stmt.Body, r.next == expectType && r.peek(name) != syntax.TokDotDot:
		return noName
	}
	return valueUse
}

// peek returns the kind of the statement's token after one, comments aside.
func (r *reader) peek(token syntax.Token) syntax.TokenKind {
	for next := range syntax.Tokens(r.text[:r.stmt.Span().End], token.End) {
		if next.Kind != syntax.TokComment {
			return next.Kind
		}
	}
	return syntax.TokEnd
}

// after returns what may follow a word.
func (r *reader) after(w word) expectation {
	r.mayBeValues = r.mayBeValues && r.mayBeArithmetic(w)
	switch {
	case w.role == binder:
		return expectNothing
	case w.role == loopBinder:
		return expectLoopIn
	case w.Kind == syntax.TokField, w.Kind == syntax.TokAt:
		return r.afterField(w)
	case w.isContextualKeyword():
		return r.afterContextualKeyword(w)
	case r.last.role == loopBinder:
		return r.startValues(expectDo)
	}
	if next, ok := r.inValues(w); ok {
		return next
	}
	switch w.Kind {
	case syntax.TokFor:
		return expectLoopVariable
	case syntax.TokExists, syntax.TokForall, syntax.TokRangesum:
		return expectField
	case syntax.TokLParen:
		if r.inRewrite {
			return expectField
		}
	case syntax.TokComma:
		if r.inRewrite {
			r.inRewrite = false
			return expectValue
		}
		return expectField
	case syntax.TokColon:
		if r.stmt.Kind == syntax.Declare {
			return expectType
		}
		return expectNothing
	case syntax.TokEquals, syntax.TokPrint:
		return r.afterEquals()
	case syntax.TokNotEquals, syntax.TokAssign, syntax.TokIn, syntax.TokNotIn:
		return expectValue
	case syntax.TokImport:
		return expectPath
	case syntax.TokGraphviz:
		return expectNothing
	case syntax.TokString:
		if r.last.Kind == syntax.TokGraphviz {
			return expectOperand
		}
		return expectNothing
	}
	if w.Kind.EndsOperand() {
		return expectOperator
	}
	return expectOperand
}

// mayBeArithmetic reports whether a word can continue a sum that could also be a policy.
func (r *reader) mayBeArithmetic(w word) bool {
	if w.Kind == syntax.TokLParen || w.Kind == syntax.TokRParen || syntax.IsArithmetic(w.In(r.text)) {
		return true
	}
	opensSum := r.last.Kind != syntax.TokEquals && r.last.Kind != syntax.TokPrint
	return opensSum && isAtom(w.Kind)
}

// afterEquals is for `print` too.
func (r *reader) afterEquals() expectation {
	switch {
	case r.last.Kind == syntax.TokField:
		return expectValue
	case hasValuesAlone(r.stmt.Stmt):
		return r.startValues(expectNothing)
	}
	r.startValues(expectNothing)
	r.mayBeValues = true
	return expectOperand
}

func (r *reader) startValues(then expectation) expectation {
	r.field, r.open, r.parens, r.afterValues = syntax.Span{}, 0, 0, then
	return expectValue
}

func (r *reader) afterField(w word) expectation {
	r.inRewrite = r.inRewrite && r.last.Kind == syntax.TokLParen
	if r.stmt.Kind == syntax.Declare {
		r.startValues(expectNothing)
		return expectNothing
	}
	r.startValues(expectOperator)
	r.field = w.Span
	switch {
	case r.inRewrite:
		r.afterValues = expectNothing
		return expectNothing
	case r.last.Kind == syntax.TokExists, r.last.Kind == syntax.TokForall, r.last.Kind == syntax.TokComma:
		return expectOperand
	case r.last.Kind == syntax.TokRangesum:
		return expectValue
	}
	return expectFieldOperator
}

func (r *reader) afterContextualKeyword(w word) expectation {
	switch text := w.In(r.text); {
	case r.next == expectType:
		return expectNothing
	case text == "field":
		return expectField
	case text == "rewrite":
		r.open, r.parens, r.inRewrite = 0, 0, true
		return expectNothing
	case text == "do":
		return expectStatement
	case r.next == expectLoopIn:
		return r.startValues(expectDo)
	}
	return expectValue
}

// inValues is [reader.after] for a word that is part of a value, a set or a type. It
// reports whether the word is one.
func (r *reader) inValues(w word) (expectation, bool) {
	awaited := r.next == expectValue || r.next == expectType
	switch kind := w.Kind; {
	case kind == syntax.TokLBrace:
		r.open++
	case kind == syntax.TokLParen && awaited:
		r.open, r.parens = r.open+1, r.parens+1
	case kind == syntax.TokDotDot, kind == syntax.TokSlash:
		return expectValue, true
	case r.open > 0 && (kind == syntax.TokRBrace || kind == syntax.TokRParen):
		r.open, r.parens = r.open-1, max(0, r.parens-1)
		return r.afterValue(), true
	case isAtom(kind):
		return r.afterValue(), awaited || r.open > 0
	case r.open == 0 || kind != syntax.TokComma && !syntax.IsArithmetic(w.In(r.text)):
		r.open, r.parens = 0, 0 // The brackets were left unclosed.
		return 0, false
	}
	if r.stmt.Kind == syntax.Declare && (w.Kind == syntax.TokLBrace || w.Kind == syntax.TokComma) {
		return expectNothing, true // A member's name is new.
	}
	return expectValue, true
}

// isAtom reports whether a token can be a value on its own.
func isAtom(kind syntax.TokenKind) bool {
	return kind == syntax.TokName || kind == syntax.TokNumber || kind == syntax.TokAddress || kind == syntax.TokString
}

func (r *reader) afterValue() expectation {
	if r.open > 0 {
		return expectNothing
	}
	return r.afterValues
}
