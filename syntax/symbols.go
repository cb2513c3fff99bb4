package syntax

// This file fills a statement's symbol tables: its names, fields and numbers.
// Nodes refer to their entries by index.

// enter records that s, which is new to the statement, is at index in its symbol table.
func (p *parser) enter(s *symbol, index int) {
	p.checkSymbols()
	s.stmt, s.index = p.serial, int32(index)
}

func (p *parser) symbolCount() int {
	return len(p.names) + len(p.fields) + len(p.numbers)
}

func (p *parser) checkSymbols() {
	if p.symbolCount() >= MaxSymbols {
		p.tooLarge(MaxSymbols, "different names, fields and numbers")
	}
}

// boundName returns the current token as a name that is being bound.
func (p *parser) boundName() string { return p.nameSymbols.word(Canonical(p.word())).text }

// nameOf returns a word's index among the statement's names, and adds it if it is new.
func (p *parser) nameOf(word string) Value {
	s := p.nameSymbols.word(word)
	if s.stmt != p.serial {
		s = p.nameSymbols.canonical(s)
	}
	if s.stmt != p.serial {
		p.enter(s, len(p.names))
		p.names = append(p.names, NameUse{Text: s.text})
	}
	return Value(s.index)
}

// fieldAt returns a TokField's index among the statement's fields, and adds it
// if it is new.
func (p *parser) fieldAt(start, end int) int {
	s := p.fieldSymbols.word(p.text[start+1 : end])
	if s.stmt != p.serial {
		s = p.fieldSymbols.canonical(s)
	}
	if s.stmt != p.serial {
		p.enter(s, len(p.fields))
		p.fields = append(p.fields, s.text)
	}
	return int(s.index)
}

// valueAt returns the Value of a TokName or TokNumber, and adds it to the
// statement's names or numbers if it is new.
func (p *parser) valueAt(kind TokenKind, start, end int) Value {
	s := p.valueSymbols.word(p.text[start:end])
	if s.stmt != p.serial {
		var v Value
		if kind == TokNumber {
			v = p.numberAt(start, end)
		} else {
			v = p.nameOf(s.text)
			if use := &p.names[v]; use.AsValue.End == 0 {
				use.AsValue = p.span(start, end)
			}
		}
		s.stmt, s.index = p.serial, int32(v)
	}
	return Value(s.index)
}

func (p *parser) numberAt(start, end int) Value {
	word := p.text[start:end]
	n, ok := parseNumber(word)
	if !ok {
		p.fail(errorAt(p.span(start, end), codeNumberTooLarge, "%s does not fit in a signed 64-bit integer", quote(word)))
	}
	p.checkSymbols()
	p.numbers = append(p.numbers, n)
	return ^Value(len(p.numbers) - 1)
}
