package syntax

import (
	"strings"
	"unicode/utf8"
)

// statement parses the statement at offset, and stops at the start of the next.
func (p *parser) statement(offset int, underLoop bool) *Stmt {
	s := &Stmt{Header: Header{underLoop: underLoop, looped: underLoop}}
	p.begin(s, offset)
	if markerAt(p.text, offset) != 0 {
		p.conflict(offset)
	} else {
		p.loopsAndBody()
	}
	s.Len = p.prev().End
	if s.Broken {
		s.Left, s.Right, s.ListedQuantifiers = 0, 0, nil
		if d := s.Declaration; d != nil {
			d.Bounds, s.Fields = Bounds{}, clone(p.fields)
		}
		for i := range s.Loops {
			s.Loops[i].Bounds = Bounds{}
		}
	} else {
		p.saveNodesAndSymbols()
	}
	return s
}

func (p *parser) loopsAndBody() {
	s := p.stmt
	if s.underLoop {
		p.report(errorAt(p.here(), codeIndentedAfterFor,
			"a `for` runs only one statement: start this one in column 1, or give it a `for` of its own"))
	}
	// Parse on after any invisible characters. If a binding or an import
	// follows, later statements must know that it is broken, or they would be
	// verified against an earlier definition.
	if p.atInvisible() {
		p.report(p.badCharacter())
		for p.atInvisible() {
			p.next()
		}
	}
	first := p.token()
	for p.kind == TokFor && p.peek().Kind != TokEquals || p.atMisspeltFor() {
		s.looped, p.inHeader = true, true
		if p.next(); p.prevWord() != "for" {
			p.report(p.misspelt("for"))
		}
		if p.nesting >= MaxDepth || !p.try((*parser).loopHeader) {
			p.skipToBody()
		}
		p.inHeader = false
	}
	s.Body = uint32(p.start - p.base)
	if p.kind == TokEnd {
		s.Body = p.prev().End
	}
	if p.try((*parser).body); !s.Broken {
		return
	}
	p.skipBroken(first)
	// If a conflict is why the statement is unfinished, the two are one error.
	if p.isUnfinished && markerAt(p.text, p.start) != 0 {
		p.conflict(p.start)
	}
}

func (p *parser) begin(s *Stmt, offset int) {
	p.stmt, p.base, p.nesting, p.inLeft, p.declarationPart = s, offset, 0, false, outsideDeclaration
	p.serial++
	if cap(p.nodes) > scratchNodes {
		p.nodes = nil
	}
	p.nodes, p.names, p.fields, p.numbers, p.valueNodes = p.nodes[:0], p.names[:0], p.fields[:0], p.numbers[:0], p.valueNodes[:0]
	p.literals = p.literals[:0]
	p.nameSymbols.trim()
	p.fieldSymbols.trim()
	p.valueSymbols.trim()
	p.kind, p.start, p.end = TokEnd, offset, offset
	p.next()
}

// loopHeader parses from after `for` to after `do`.
func (p *parser) loopHeader() {
	p.deepen()
	if p.kind != TokName {
		p.fail(p.expectedName("the loop's variable"))
	}
	p.stmt.Loops = append(p.stmt.Loops, Loop{Var: p.boundName(), VarSpan: p.here()})
	p.next()
	if p.kind != TokIn && p.kind != TokEquals && !p.atWord("in") {
		p.fail(p.expected(codeBadLoop, "`∈` or `in`, as in `for i ∈ 0..9 do`"))
	}
	p.next()
	p.stmt.Loops[len(p.stmt.Loops)-1].Bounds = p.bounds()
	if !p.atWord("do") {
		p.fail(p.orArithmetic(p.missingDo()))
	}
	p.next()
}

// skipToBody passes over the rest of a broken loop header. The body is still
// parsed, so that a name that it binds is known to have a broken definition.
func (p *parser) skipToBody() {
	for p.kind != TokEnd && !p.kind.onlyStartsStatement() {
		if p.atWord("do") {
			p.next()
			return
		}
		if equals := p.peek(); p.kind == TokName && equals.Kind == TokEquals {
			if low := peek(p.text, equals); low.Kind == TokEnd || peek(p.text, low).Kind != TokDotDot {
				return
			}
		}
		p.noteDeclaration(p.prevToken(), p.token())
		p.next()
	}
}

// body parses a statement without its loops.
func (p *parser) body() {
	s := p.stmt
	if p.kind != TokName && p.kind != TokEnd && IsKeyword(p.word()) {
		if equals := p.peek(); equals.Kind == TokEquals && peek(p.text, equals).Kind != TokString {
			s.Kind, s.Name, s.NameSpan = Bind, strings.Clone(p.word()), p.here()
			p.fail(p.reservedWord())
		}
	}
	switch p.kind {
	case TokName:
		if p.peek().Kind != TokEquals && (startsDeclaration(p.text, p.token()) || p.atMistypedDeclaration()) {
			p.declaration()
		} else {
			p.binding()
		}
	case TokCheck:
		p.check()
	case TokImport:
		s.Kind = Import
		p.path()
	case TokGraphviz:
		s.Kind = Graphviz
		p.path()
		s.Left = p.root()
	case TokPrint:
		s.Kind = Print
		p.next()
		s.Left = p.valueOrPolicy()
	case TokForward, TokBackward:
		s.Kind = Print
		s.Left = p.root()
	default:
		p.failUnexpected(p.notAStatement())
	}
	// A `forward` or `backward` on the line after a final string starts a new
	// statement. startsIndented cannot tell, because after the path of a
	// graphviz the same line would be the expression to draw.
	if p.prevKind == TokString && (p.kind == TokForward || p.kind == TokBackward) && lineEnd(p.text, p.prevEnd) < p.start {
		p.kind, p.end = TokEnd, p.start
	}
	if p.kind != TokEnd {
		p.failUnexpected(p.trailing())
	}
}

func (p *parser) binding() {
	s := p.stmt
	s.Kind, s.Name, s.NameSpan = Bind, p.boundName(), p.here()
	p.next()
	if p.kind != TokEquals {
		p.fail(p.missingEquals())
	}
	p.next()
	s.Left = p.valueOrPolicy()
}

func (p *parser) check() {
	s := p.stmt
	s.Kind = Check
	p.next()
	p.inLeft = true
	s.Left = p.root()
	if !p.kind.IsRelation() {
		p.failUnexpected(p.missingRelation())
	}
	p.inLeft = false
	s.Relation = Relation(p.kind - TokEquivalent)
	p.next()
	s.Right = p.root()
}

func (p *parser) root() NodeID {
	p.union()
	return NodeID(len(p.nodes) - 1)
}

func (p *parser) valueOrPolicy() NodeID {
	if !p.atValues() {
		return p.root()
	}
	start := p.start
	p.add(Number, start, 0, int32(p.values()))
	return 0
}

// path parses a keyword and the quoted path after it.
func (p *parser) path() {
	p.next()
	if p.kind != TokString {
		p.fail(p.missingQuotes())
	}
	word := p.word()
	_, open := utf8.DecodeRuneInString(word)
	last, size := utf8.DecodeLastRuneInString(word[open:])
	if last != '"' && !isCurlyQuote(last) {
		end := p.span(p.start, p.start+len(strings.TrimRight(word, " \t"))).End
		p.fail(errorAt(p.here(), codeBadPath, "the path has no closing quote").fix("Add `\"`", Span{end, end}, `"`))
	}
	// KATch too ignores blanks just inside the quotes.
	path := strings.Trim(word[open:len(word)-size], " \t")
	switch {
	case path == "":
		p.fail(errorAt(p.here(), codeBadPath, "the path is empty"))
	case !utf8.ValidString(path):
		p.fail(errorAt(p.here(), codeBadEncoding, "the path is not valid UTF-8; save the file as UTF-8"))
	}
	p.stmt.Name, p.stmt.NameSpan = strings.Clone(strings.ReplaceAll(path, `\`, "/")), p.here()
	p.next()
}
