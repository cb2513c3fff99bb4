package program

import (
	"strings"
	"unicode/utf8"

	"nkpl/analysis/internal/core"
	"nkpl/syntax"
	"nkpl/syntax/value"
)

// declareHidden blocks all that a broken statement may declare. A declaration may go on
// after its error, be misspelt, stand in a merge conflict, or follow an unclosed bracket.
func (b *builder) declareHidden(step *Step) {
	hidden := core.Memo(step.Stmt, func(*core.Stmt) hiddenDeclarations { return findDeclarations(step.text()) })
	b.declareBroken(step, hidden.fields, hidden.members)
}

type hiddenDeclarations struct{ fields, members []syntax.Word }

// A looseScanner reads the tokens of a broken statement. It skips comments, but reads
// inside strings, since a stray quote turns the rest of its line into one.
type looseScanner struct {
	text string
	syntax.Token
}

func (s *looseScanner) next() {
	for s.Token = syntax.NextToken(s.text, s.End); s.Kind == syntax.TokComment || s.Kind == syntax.TokString; s.Token = syntax.NextToken(s.text, s.End) {
		if _, size := utf8.DecodeRuneInString(s.In(s.text)); s.Kind == syntax.TokString {
			s.End = s.Start + uint32(size)
		}
	}
}

func (s *looseScanner) word() syntax.Word {
	return syntax.Word{Text: strings.Clone(syntax.Canonical(strings.TrimPrefix(s.In(s.text), "@"))), Span: s.Span}
}

// findDeclarations finds the lists of fields that come after the word `field`, or before
// a colon and a type, and the names in braces after those.
func findDeclarations(text string) (found hiddenDeclarations) {
	if !strings.Contains(text, "field") && strings.Count(text, ":") == strings.Count(text, ":=") {
		return found
	}
	s := looseScanner{text: text}
	var listed []looseScanner
	for s.next(); s.Kind != syntax.TokEnd; {
		hasKeyword, startsLine := s.In(text) == "field", s.Start == 0 || text[s.Start-1] == '\n'
		if s.Kind != syntax.TokField {
			if s.next(); !hasKeyword {
				continue
			}
		}
		// After the keyword or a comma, a name is a field that lacks its @.
		listed = listed[:0]
		for takesName := hasKeyword; s.Kind == syntax.TokField || s.Kind == syntax.TokComma || takesName && s.Kind == syntax.TokName; s.next() {
			if takesName = hasKeyword && s.Kind == syntax.TokComma; s.Kind != syntax.TokComma {
				listed = append(listed, s)
			}
		}
		hasColon := s.Kind == syntax.TokColon
		if hasColon {
			s.next()
		}
		if len(listed) == 0 {
			continue
		}
		if declares := hasKeyword && (startsLine || hasColon) || hasColon && s.startsType(); !declares {
			continue
		}
		for _, field := range listed {
			found.fields = append(found.fields, field.word())
		}
		found.members = s.appendMembers(found.members)
	}
	return found
}

func (s looseScanner) startsType() bool {
	if _, ok := value.TypeNamed(s.In(s.text)); ok || s.Kind == syntax.TokLBrace {
		return true
	}
	s.next()
	return s.Kind == syntax.TokDotDot
}

// appendMembers reads the names in braces, which may come after one wrong token such as `=`.
func (s *looseScanner) appendMembers(members []syntax.Word) []syntax.Word {
	ahead := *s
	if ahead.Kind != syntax.TokLBrace {
		if ahead.next(); ahead.Kind != syntax.TokLBrace {
			return members
		}
	}
	// If the brace is not closed, another declaration may follow.
	for *s = ahead; s.Kind != syntax.TokRBrace && s.Kind != syntax.TokEnd && s.Kind != syntax.TokField; s.next() {
		if s.Kind == syntax.TokName {
			members = append(members, s.word())
		}
	}
	return members
}
