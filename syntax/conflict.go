package syntax

import "strings"

// An unresolved merge conflict is read as one broken statement, from its first
// marker to the last line that continues it. Neither side is parsed.

// markerLength is the least length of a conflict marker. Git can be set to
// write longer ones, and does so for a conflict inside another.
const markerLength = 7

// markerAt returns the character of the conflict marker at i, or 0. No valid
// text has a marker outside comments and paths.
func markerAt(text string, i int) byte {
	if i+markerLength > len(text) || text[i] != text[i+1] {
		return 0
	}
	switch text[i : i+markerLength] {
	case "<<<<<<<", "|||||||", "=======", ">>>>>>>":
		return text[i]
	}
	return 0
}

// conflictEnd returns where the conflict ends whose first marker is at start.
// One that is never closed takes the rest of the text.
func conflictEnd(text string, start int) int {
	first, depth := text[start], 1
	for i := lineEnd(text, start) + 1; i < len(text) && first != '>'; i = lineEnd(text, i) + 1 {
		switch marker := markerAt(text, i); {
		case marker == '>':
			if depth--; depth == 0 {
				return lineEnd(text, i)
			}
		case first != '<' && (marker == '<' || marker == first):
			return lineEnd(text, start)
		case marker == '<':
			depth++
		}
	}
	if first == '<' {
		return len(text)
	}
	return lineEnd(text, start) // This marker was left behind on its own.
}

// conflict passes over the conflict whose first marker is at start, and makes
// it the statement's error.
func (p *parser) conflict(start int) {
	s, end, firstLineEnd := p.stmt, conflictEnd(p.text, start), lineEnd(p.text, start)
	marker := strings.TrimRight(p.text[start:firstLineEnd], " \t")
	s.Broken, s.Conflict = true, true
	s.Diagnostics = []Diagnostic{errorAt(p.span(start, start+len(marker)), codeBadCharacter, "the file has an unresolved merge conflict here")}
	s.doubts().lacksBody = false
	if p.text[start] != '<' && end > firstLineEnd {
		// Without its first marker, nothing shows where the first side starts.
		s.Doubts.MayBindAny = true
	}

	// Where the first marker is missing, the statement above is part of a side.
	mayContinue, hasEmptySide, atSide := p.text[start] != '<', false, true
	// Each side goes on from the same part of a declaration, if the conflict is inside one.
	partAbove, partBelow := p.declarationPart, outsideDeclaration
	var previous Token
	for t := nextCode(p.text, uint32(firstLineEnd)); int(t.Start) < end; t = nextCode(p.text, previous.End) {
		if isLineBreak(p.text[t.Start-1]) && markerAt(p.text, int(t.Start)) != 0 {
			hasEmptySide, atSide = hasEmptySide || atSide, true
			partBelow, p.declarationPart = max(partBelow, p.declarationPart), partAbove
			previous = Token{TokInvalid, spanOf(int(t.Start), lineEnd(p.text, int(t.Start)))}
			continue
		}
		mayContinue = mayContinue || atSide && (!startsInColumn1(p.text, t) || !startsStatement(p.text, t))
		s.Doubts.extendsValue = s.Doubts.extendsValue || atSide && start == p.base && t.Kind.joinsValues()
		if startsInColumn1(p.text, t) && startsStatement(p.text, t) {
			p.declarationPart = outsideDeclaration
		}
		p.noteBinders(previous, t)
		previous, atSide = t, false
	}

	// Either side may end in the middle of a statement, or of a loop's header. So
	// every indented line after the conflict belongs to it.
	p.kind, p.start, p.end, p.inHeader = TokInvalid, end, end, true
	p.declarationPart = max(partBelow, p.declarationPart)
	p.next()
	if start == p.base {
		s.Doubts.extendsValue = s.Doubts.extendsValue || hasEmptySide && p.kind.joinsValues()
		s.Doubts.link = interrupts
		if mayContinue || hasEmptySide && p.kind != TokEnd {
			s.Doubts.link = continues
		}
	}
	for ; p.kind != TokEnd; p.next() {
		p.noteBinders(p.prevToken(), p.token())
	}
	p.inHeader = false
}
