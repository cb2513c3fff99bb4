package ide

import (
	"slices"
	"sort"
	"strings"

	"nkpl/internal/lookalike"
	"nkpl/syntax"
	"nkpl/syntax/treesitter"
)

// A word is a token and, if that is a name, the part it plays.
type word struct {
	syntax.Token
	role role
	// field is the field that a valueUse meets, or empty. Only [scanWords] sets it.
	field syntax.Span
}

type role uint8

const (
	noName       role = iota // any other token, a type, and words such as `in` and `field` as keywords
	binder                   // the left side of a binding
	loopBinder               // the variable in a loop's header
	memberBinder             // a name in an enumeration
	valueUse                 // where only a value may stand
	policyUse                // in an expression, or alone as in `a = b`
)

// name returns a name, or a field with its @, in the form in which words are compared.
func (w word) name(text string) string { return syntax.Canonical(w.In(text)) }

// fieldName returns the field in a span without its @, or "" if the span is empty.
func fieldName(text string, span syntax.Span) string {
	return syntax.Canonical(strings.TrimPrefix(span.In(text), "@"))
}

// mayHold reports whether a text can have a word. It is quicker than scanning.
func mayHold(text, word string) bool {
	// The Kelvin sign is the only other way to write an ASCII letter.
	return !lookalike.IsASCII(word) || strings.Contains(text, word) || strings.Contains(word, "K")
}

func (w word) binds() bool { return w.role == binder || w.role == loopBinder || w.role == memberBinder }

func (w word) isUse() bool { return w.role == valueUse || w.role == policyUse }

func (w word) isContextualKeyword() bool { return w.Kind == syntax.TokName && w.role == noName }

// words yields the file's words that overlap or touch a span, in order.
func (d ParsedFile) words(span syntax.Span, yield func(word) bool) {
	if d.Tree == nil {
		scanWords(d.File, span, yield)
		return
	}
	var parents []string
	var next uint32 // the end of the last token, which may cover several "stray" nodes
	more, first := true, false
	d.Tree.Walk(span, func(node treesitter.Node) bool {
		parents = append(parents[:node.Depth], node.Kind)
		if node.Kind == "binding" {
			next, first = max(next, node.Start), true
		}
		if !more || node.Named && !isLeaf(node.Kind) {
			return more
		}
		if node.Start < next {
			return false
		}
		w := word{Token: syntax.NextToken(d.text(), node.Start)}
		if w.Kind == syntax.TokName && node.Named {
			w.role = roleUnder(parents[node.Depth-1], node.Kind, first && node.Start == next)
		}
		next, first = w.End, false
		more = w.Start >= node.End || yield(w)
		return false
	})
}

func isLeaf(kind string) bool {
	switch kind {
	case "identifier", "field", "number", "address", "string", "type_name", "path", "comment", "stray":
		return true
	}
	return false
}

func roleUnder(parent, kind string, startsBinding bool) role {
	switch {
	case startsBinding:
		return binder
	case kind == "stray":
		return policyUse
	case kind == "type_name":
		return noName
	}
	switch parent {
	case "for_statement":
		return loopBinder
	case "enumeration":
		return memberBinder
	case "test", "assignment", "range_test", "rewrite", "range", "prefix", "set", "arithmetic", "sum", "product":
		return valueUse
	}
	return policyUse
}

// scanWords is [ParsedFile.words] for a file without a tree.
func scanWords(file *syntax.File, span syntax.Span, yield func(word) bool) {
	index := max(0, stmtBefore(file, span.Start))
	var start uint32
	if index < len(file.Stmts) && file.Stmts[index].Offset <= span.Start {
		start = resumePoint(file.Text, file.Stmts[index], span.Start)
	} else if file.Refused != nil {
		return
	}
	r := reader{text: file.Text}
	if index < len(file.Stmts) {
		r.stmt = file.Stmts[index]
	}
	for token := range syntax.Tokens(file.Text, start) {
		if token.Start > span.End {
			return
		}
		if index+1 < len(file.Stmts) && file.Stmts[index+1].Offset <= token.Start {
			index++
			r = reader{text: file.Text, stmt: file.Stmts[index]}
		}
		if w := r.read(token); token.End >= span.Start && !yield(w) {
			return
		}
	}
}

// stmtBefore returns the index of the last statement that starts before offset, or -1.
func stmtBefore(file *syntax.File, offset uint32) int {
	return sort.Search(len(file.Stmts), func(i int) bool { return file.Stmts[i].Offset >= offset }) - 1
}

// resumePoint returns an offset in a statement, shortly before the given one, from
// which scanning gives the same words as scanning from the start would.
func resumePoint(text string, stmt syntax.Placed, offset uint32) uint32 {
	if stmt.Broken {
		body := syntax.Span{Start: stmt.Offset + stmt.Body, End: offset}
		if body.Start < body.End {
			if i := earlierField(body.In(text)); i >= 0 {
				return body.Start + uint32(i)
			}
		}
		return stmt.Offset
	}
	id := sort.Search(len(stmt.Nodes), func(i int) bool { return stmt.Offset+stmt.Nodes[i].End >= offset })
	for id--; id >= 0; id-- {
		if node := stmt.Nodes[id]; node.Op().IsLeaf() {
			return stmt.Offset + node.Start
		}
	}
	return stmt.Offset
}

// earlierField returns the offset of the last field but one near the end of a text,
// or -1. The text must start at a token. Scanning from that field gives enough context
// to find the role of every word after the last field.
func earlierField(text string) int {
	const reach = 4 << 10
	skipped := max(0, len(text)-reach)
	// Tokens do not span lines, and only a comment or a string can hide an @.
	start := max(strings.LastIndexByte(text[:skipped], '\n'), strings.LastIndexByte(text[:skipped], '\r')) + 1
	if i := strings.LastIndexByte(text[start:skipped], '@'); i >= 0 && !mayHideFields(text[start:start+i]) {
		start += i
	}
	fields := [2]int{-1, -1}
	for token := range syntax.Tokens(text, uint32(start)) {
		if token.Kind == syntax.TokField && int(token.End) < len(text) {
			fields = [2]int{fields[1], int(token.Start)}
		}
	}
	return fields[0]
}

func mayHideFields(line string) bool {
	return slices.ContainsFunc([]string{"--", "−−", `"`, "“", "”", "„"}, func(opener string) bool { return strings.Contains(line, opener) })
}

// wordAt returns the name, field or string that holds offset, or else ends at it.
func wordAt(file *syntax.File, offset uint32) (found word, ok bool) {
	scanWords(file, syntax.Span{Start: offset, End: offset}, func(w word) bool {
		if w.role != noName || w.Kind == syntax.TokField || w.Kind == syntax.TokString {
			found, ok = w, true
		}
		return true
	})
	return found, ok
}
