package syntax

import (
	"slices"

	"nkpl/internal/pages"
)

// How the parser fills a statement's nodes and its tables of symbols.

// scratchNodes is the most nodes for which a statement borrows the parser's array.
const scratchNodes = 1 << 13

// growNodes makes room for more nodes. For a large statement it guesses the
// final number from the density so far, so that the array is made only once.
func (p *parser) growNodes() {
	n := len(p.nodes)
	if n >= MaxNodes {
		p.tooLarge(MaxNodes, "atoms and operators")
	}
	size := max(64, 2*n)
	if n >= scratchNodes {
		density := float64(n) / float64(p.start-p.base)
		size = max(n+n/4, int(1.1*density*float64(p.likelyEnd()-p.base)))
	}
	p.nodes = append(pages.Make[Node](0, min(size, MaxNodes)), p.nodes...)
}

// likelyEnd returns the start of the next line that looks like a statement.
func (p *parser) likelyEnd() int {
	for i := p.start; p.kind != TokEnd; {
		t := nextCode(p.text, uint32(lineEnd(p.text, i)))
		i = int(t.Start)
		if t.Kind == TokEnd || startsInColumn1(p.text, t) || startsIndented(p.text, t, TokName) {
			return i
		}
	}
	return p.start
}

// takeTables gives the statement its own copies of the tables.
func (p *parser) takeTables() {
	s := p.stmt
	if n := len(p.nodes); n > scratchNodes && cap(p.nodes) <= n+n/3 {
		s.Nodes, p.nodes = slices.Clip(p.nodes), nil
	} else {
		s.Nodes = clone(p.nodes)
	}
	if !slices.Equal(p.fields, p.lastFields) {
		p.lastFields = clone(p.fields)
	}
	s.Names, s.Fields, s.Numbers, s.Ranges = clone(p.names), p.lastFields, clone(p.numbers), clone(p.ranges)
}

// clone copies a table to an array of just its size, and an empty one to nil.
func clone[T any](table []T) []T {
	if len(table) == 0 {
		return nil
	}
	copied := make([]T, len(table))
	copy(copied, table)
	return copied
}

// enter numbers a symbol that is new to the statement as entry index of its table.
func (p *parser) enter(s *symbol, index int) {
	p.checkSymbols()
	s.stmt, s.index = p.serial, int32(index)
}

func (p *parser) symbolCount() int {
	return len(p.names) + len(p.fields) + len(p.numbers) + len(p.ranges)
}

func (p *parser) checkSymbols() {
	if p.symbolCount() >= MaxSymbols {
		p.tooLarge(MaxSymbols, "different names, fields, numbers and ranges")
	}
}

// nameOf enters a word in the table of names.
func (p *parser) nameOf(word string) Value {
	s := p.nameSymbols.word(word)
	if s.stmt != p.serial {
		p.enter(s, len(p.names))
		p.names = append(p.names, NameUse{Text: s.text})
	}
	return Value(s.index)
}

// fieldAt enters a TokField in the table of fields.
func (p *parser) fieldAt(start, end int) int {
	s := p.fieldSymbols.word(p.text[start+1 : end])
	if s.stmt != p.serial {
		p.enter(s, len(p.fields))
		p.fields = append(p.fields, s.text)
	}
	return int(s.index)
}

// valueAt enters a TokName or TokNumber that stands for a value in its table.
func (p *parser) valueAt(kind TokenKind, start, end int) Value {
	s := p.valueSymbols.word(p.text[start:end])
	if s.stmt != p.serial {
		var v Value
		if kind == TokNumber {
			v = p.numberAt(start, end)
		} else {
			v = p.nameOf(s.text)
			p.names[v].AsValue = p.span(start, end)
		}
		s.stmt, s.index = p.serial, int32(v)
	}
	return Value(s.index)
}

func (p *parser) numberAt(start, end int) Value {
	word := p.text[start:end]
	n, ok := parseNumber(word)
	if !ok {
		p.fail(errorAt(p.span(start, end), CodeNumberTooLarge, "%s does not fit in a signed 64-bit integer", quote(word)))
	}
	p.checkSymbols()
	p.numbers = append(p.numbers, n)
	return ^Value(len(p.numbers) - 1)
}

// parseNumber reads a TokNumber, whose sign may be any kind of minus.
func parseNumber(word string) (n int64, ok bool) {
	var magnitude, negative uint64
	for i := range len(word) {
		switch c := word[i]; {
		case !isDigit(c):
			negative = 1
		case magnitude > 1<<63/10:
			return 0, false
		default:
			magnitude = magnitude*10 + uint64(c-'0')
		}
	}
	if negative == 1 {
		return -int64(magnitude), magnitude <= 1<<63
	}
	return int64(magnitude), magnitude < 1<<63
}
