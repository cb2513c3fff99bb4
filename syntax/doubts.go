package syntax

import (
	"slices"
	"strings"
	"unicode/utf8"
)

// An error can hide more than its own statement. The broken text may be the
// rest of the statement above, or may hold a definition, a declaration or an import.
// This file works out what it may have meant, so that no verdict rests on a guess.

// Doubts are what a broken statement may have meant, beyond its Kind, Name and Loops.
type Doubts struct {
	// MayBind has the names in the text that look as if they are being bound.
	MayBind []Binder
	// MayBindAny means that the text may bind any name, as an import may.
	MayBindAny bool
	// MayDeclare has the fields in the text that look as if they are being declared,
	// beyond those of its Declaration. A field may be there twice.
	MayDeclare []Word

	link link
	// lacksBody is set for text that ends in `do`, as the header of a loop does.
	lacksBody bool
	// extendsValue is set for text that may make a range or a prefix of a value above it.
	extendsValue bool
}

// A Binder is a name at the place where it is bound.
type Binder struct {
	Name string
	Span Span
}

// maxBinders bounds [Doubts.MayBind]. Past it, MayBindAny is set.
const maxBinders = 1000

// A link says how a broken statement relates to the statement above it.
type link uint8

const (
	// separate text starts as a statement does, and takes no lines from the one above.
	separate link = iota
	// interrupts is for text that is no part of the statement above, but may
	// stand between that statement and its rest.
	interrupts
	// loneWord is for a word on its own. Every statement starts as one while it is
	// typed, so it only interrupts, unless it is a name that could be an operand.
	loneWord
	// continues is for text that may hold the rest of the statement above.
	continues
)

func (s *Stmt) doubts() *Doubts {
	if s.Doubts == nil {
		s.Doubts = new(Doubts)
	}
	return s.Doubts
}

// IsCutShort reports whether the statement at an index is sound, but a broken one
// after it may hold its rest. isBound reports whether a name has a meaning there.
func (f *File) IsCutShort(index int, isBound func(name string) bool) bool {
	above := f.Stmts[index]
	if above.Broken || above.Kind == Import || above.Kind == Declare {
		return false
	}
	for i := index + 1; i < len(f.Stmts) && f.Stmts[i].Broken; i++ {
		s := f.Stmts[i]
		link := s.Doubts.link
		// An indented `sw=1 ⋅ …` may be a test that lacks its @. Under a loop, a
		// definition may be meant to change the loop's later iterations.
		switch {
		case s.Doubts.extendsValue:
			return true
		case above.Nodes[above.Left].Op() != Number &&
			(link == continues || link == loneWord && isBound(s.Name) || f.isIndented(i) && (s.Kind == Bind || s.Kind == Import)):
			return true
		case link == separate && !s.underLoop:
			return false
		}
	}
	return false
}

// isIndented reports whether a statement other than the first is indented.
func (f *File) isIndented(index int) bool { return !isLineBreak(f.Text[f.Stmts[index].Offset-1]) }

// MayBeLoopBody reports whether the statement at an index is sound, and follows a
// broken one that may be the header of a loop around it.
func (f *File) MayBeLoopBody(index int) bool {
	for i := index - 1; i >= 0 && f.Stmts[i].Broken && !f.Stmts[index].Broken; i-- {
		switch doubts := f.Stmts[i].Doubts; {
		case doubts.lacksBody, doubts.link == continues && f.isIndented(index):
			return true
		case doubts.link == separate:
			return false
		}
	}
	return false
}

// startsStatement reports whether t is a statement's keyword, or a name before `=`.
func startsStatement(text string, t Token) bool {
	return t.Kind.onlyStartsStatement() || t.Kind == TokForward || t.Kind == TokBackward || startsDeclaration(text, t) ||
		startsWord(text, int(t.Start)) && peek(text, t).Kind == TokEquals
}

// skipBroken passes over the rest of a broken statement, and fills in its Doubts.
// first is its first token that is not invisible.
func (p *parser) skipBroken(first Token) {
	s := p.stmt
	doubts := s.doubts()
	isHeadless := false
	switch second, code := peek(p.text, first), s.Diagnostics[0].Code; {
	case first.Kind == TokEnd:
		doubts.link = interrupts
	case startsStatement(p.text, first), s.looped, s.Kind == Declare, code == codeMisspeltKeyword, code == codeOldDialect && first.In(p.text) == "let":
	case first.Kind == TokName && (second.Kind == TokAssign || second.Kind == TokEquivalent):
	case first.Kind == TokName && p.kind == TokEnd:
		doubts.link = loneWord
	default:
		doubts.link, doubts.extendsValue, isHeadless = continues, first.Kind == TokSlash, true
	}

	// If the error is on the first line, that line may have been typed into the
	// middle of the statement above. The operators after it then belong there.
	mayBeInserted := p.prevEnd <= lineEnd(p.text, p.base)
	if s.Diagnostics[0].Code == codeMissingRelation && p.kind == TokEquals {
		p.next() // `check a = b` binds nothing.
	}
	if p.prevKind == TokField && s.Kind != Declare {
		p.noteDeclaration(Token{}, p.prevToken()) // A test may have failed at the colon of `@a : ipv4`.
	}
	for ; p.kind != TokEnd; p.next() {
		if mayBeInserted && p.start > p.prevEnd && strings.ContainsAny(p.text[p.prevEnd:p.start], "\r\n") {
			mayBeInserted = false
			if p.kind.IsOperator() || p.kind == TokStar || p.kind == TokQuestion || p.kind.joinsValues() {
				doubts.link, doubts.extendsValue = continues, doubts.extendsValue || p.kind.joinsValues()
			}
		}
		if isHeadless && p.kind == TokString && p.prevKind == TokName {
			doubts.MayBindAny = true // as in `load "net"`
		}
		if isHeadless && p.prevKind == TokName && (p.kind == TokComma || p.kind == TokRBrace) {
			p.mayBind(p.prevToken()) // It may be a member of an enumeration above.
		}
		p.noteBinders(p.prevToken(), p.token())
	}
	doubts.lacksBody = p.prevWord() == "do"
}

// noteBinders adds to the statement's Doubts, if two tokens in a row look like
// part of a definition, a declaration, a loop or an import.
func (p *parser) noteBinders(previous, t Token) {
	p.noteDeclaration(previous, t)
	switch {
	case t.Kind == TokEquals && previous.Kind == TokName:
		p.mayBind(previous)
	case t.Kind == TokName && previous.Kind == TokFor:
		p.mayBind(t)
	case t.Kind == TokImport, t.Kind == TokName && previous.Kind == TokSeq && t.In(p.text) == "nkpl":
		p.stmt.doubts().MayBindAny = true
	case t.Kind == TokString && previous.Kind != TokGraphviz:
		// A stray quote turns the rest of its line into a string.
		_, quoteSize := utf8.DecodeRuneInString(t.In(p.text))
		previous = Token{}
		for inner := range Tokens(p.text[:t.End], t.Start+uint32(quoteSize)) {
			if inner.Kind != TokString {
				p.noteBinders(previous, inner)
			}
			previous = inner
		}
	}
}

func (p *parser) mayBind(t Token) {
	doubts := p.stmt.doubts()
	if doubts.MayBindAny {
		return
	}
	name := Canonical(t.In(p.text))
	switch {
	case slices.ContainsFunc(doubts.MayBind, func(b Binder) bool { return b.Name == name }):
	case len(doubts.MayBind) == maxBinders:
		doubts.MayBindAny = true
	default:
		doubts.MayBind = append(doubts.MayBind, Binder{strings.Clone(name), p.span(int(t.Start), int(t.End))})
	}
}
