package format

import (
	"strings"
	"unicode/utf8"

	"nkpl/syntax"
)

const (
	lineWidth  = 100
	indentStep = 2
	// maxIndent keeps the output in proportion to the input: real access lists
	// nest hundreds of levels deep.
	maxIndent = 40
	noBreak   = -1
)

// A printer goes over a statement's tokens, and edits the gap before each.
type printer struct {
	text   string
	eol    string
	window syntax.Span // edits outside it are dropped
	emit   func(syntax.Edit)

	stmt syntax.Placed
	side side
	// arithmetic has the offsets of the statement's operators on values.
	arithmetic map[uint32]bool
	// The gap to be laid out is between last and next, which are not comments.
	last, next syntax.Token
	// spaced says whether the gap is a space, unless it is a line break.
	spaced bool
	// pending is the indentation of the line that next starts, or noBreak.
	pending int
	// indent and column describe the output's line as far as last.
	indent, column int
}

// replace emits the edit that puts text in place of span, unless it changes nothing.
func (p *printer) replace(span syntax.Span, text string) {
	old := span.In(p.text)
	if old == text {
		return
	}
	// Line ends that stay are left out, so that the edit touches only its own line.
	for eol := lineEnding(text); strings.HasPrefix(text, eol) && strings.HasPrefix(old, eol) && lineEnding(old) == eol; {
		old, text = old[len(eol):], text[len(eol):]
		span.Start += uint32(len(eol))
	}
	if p.window.Start <= span.Start && span.End <= p.window.End {
		p.emit(syntax.Edit{Span: span, Text: text})
	}
}

// lineBreak returns the white space that replaces span to start a new line. If
// span has blank lines, one of them is kept.
func (p *printer) lineBreak(span syntax.Span, indent int) string {
	old := span.In(p.text)
	eol := p.endOfLine(span)
	if strings.Count(old, "\n")+strings.Count(old, "\r")-strings.Count(old, "\r\n") > 1 {
		return eol + indentations[eol][:len(eol)+indent]
	}
	return indentations[eol][:len(eol)+indent]
}

// indentations holds each line end with the deepest indentation after it.
var indentations = func() map[string]string {
	spaces := strings.Repeat(" ", maxIndent)
	return map[string]string{"\n": "\n" + spaces, "\r\n": "\r\n" + spaces, "\r": "\r" + spaces}
}()

// endOfLine returns the line end in span, or else the one for new lines.
func (p *printer) endOfLine(span syntax.Span) string {
	if old := span.In(p.text); hasLineBreak(old) {
		return lineEnding(old)
	}
	return p.eol
}

// breakAt starts a new line before the next token.
func (p *printer) breakAt(indent int) { p.pending = min(indent, maxIndent) }

// breakBeforeNext reports whether the text has a line break before the next token.
func (p *printer) breakBeforeNext() bool { return hasLineBreak(p.text[p.last.End:p.next.Start]) }

// nextColumn returns the column at which the next token would start.
func (p *printer) nextColumn() int {
	switch {
	case p.pending != noBreak:
		return p.pending
	case p.spaced:
		return p.column + 1
	}
	return p.column
}

// nextIndent returns the indentation of the line that the next token would be on.
func (p *printer) nextIndent() int {
	if p.pending != noBreak {
		return p.pending
	}
	return p.indent
}

// token lays out the gap before the next token, and moves past it.
func (p *printer) token() {
	gap := syntax.Span{Start: p.last.End, End: p.next.Start}
	switch {
	case p.pending != noBreak:
		for t := syntax.NextToken(p.text, gap.Start); t.Kind == syntax.TokComment; t = syntax.NextToken(p.text, gap.Start) {
			if blank := (syntax.Span{Start: gap.Start, End: t.Start}); hasLineBreak(blank.In(p.text)) {
				p.replace(blank, p.lineBreak(blank, p.commentIndent()))
			} else {
				p.replace(blank, " ")
			}
			gap.Start = t.End
		}
		p.replace(gap, p.lineBreak(gap, p.pending))
	case p.spaced:
		p.replace(gap, " ")
	default:
		p.replace(gap, "")
	}
	p.indent, p.column = p.nextIndent(), p.nextColumn()+p.width(p.next)

	p.last, p.pending = p.next, noBreak
	for p.next = p.tokenAfter(p.next.End); p.next.Kind == syntax.TokComment; {
		p.next = p.tokenAfter(p.next.End)
		p.breakAt(p.indent + indentStep)
	}
	p.spaced = p.spaceBetween(p.last, p.next)
}

// commentIndent returns the indentation for a comment before the next token.
// Before a `)` or a `}`, the comment lines up with what the brackets hold.
func (p *printer) commentIndent() int {
	if p.next.Kind == syntax.TokRParen {
		return max(p.pending, p.indent)
	}
	if p.next.Kind == syntax.TokRBrace {
		return min(p.pending+indentStep, maxIndent)
	}
	return p.pending
}

func (p *printer) width(t syntax.Token) int { return utf8.RuneCountInString(t.In(p.text)) }

// spaceBetween reports whether two tokens of an expression stand apart.
func (p *printer) spaceBetween(a, b syntax.Token) bool {
	switch a.Kind {
	case syntax.TokLParen, syntax.TokLBrace, syntax.TokNot, syntax.TokEquals, syntax.TokNotEquals, syntax.TokAssign, syntax.TokDotDot, syntax.TokSlash:
		return false
	}
	switch b.Kind {
	case syntax.TokRParen, syntax.TokStar, syntax.TokQuestion, syntax.TokEquals, syntax.TokNotEquals, syntax.TokAssign, syntax.TokDotDot,
		syntax.TokRBrace, syntax.TokComma, syntax.TokSlash:
		return false
	case syntax.TokLParen:
		return a.In(p.text) != "rewrite"
	}
	return b.In(p.text) != ";"
}

// flatWidth returns the width that span would have on one line, with an
// operator after it. It stops counting once it is past lineWidth.
func (p *printer) flatWidth(span syntax.Span) int {
	last := syntax.NextToken(p.text, span.Start)
	width := p.width(last) + len(" +")
	for last.End < span.End && width <= lineWidth {
		t := p.codeAfter(last.End)
		if width += p.width(t); p.spaceBetween(last, t) {
			width++
		}
		last = t
	}
	return width
}
