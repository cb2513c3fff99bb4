package ide

import (
	"cmp"
	"slices"
	"strings"
	"unicode/utf8"

	"nkpl/analysis/message"
	"nkpl/analysis/source"
	"nkpl/syntax"
)

// A Symbol is an entry of an outline: a binding, a check, an import, the loops around
// one, or a declaration with its members.
type Symbol struct {
	Name, Detail string
	Class        Class
	// Span is the whole statement, and Focus the part to put the cursor on.
	Span, Focus syntax.Span
	Children    []Symbol
}

// Symbols returns the document's outline.
func (d Document) Symbols() []Symbol {
	var symbols []Symbol
	steps := d.firstSteps()
	for index, stmt := range d.File.Stmts {
		var body []Symbol
		if symbol, ok := bodySymbol(d.text(), stmt); ok {
			if step := steps[index]; step != nil && step.Binds != nil {
				symbol.Class = classOf(step.Binds)
			}
			body = []Symbol{symbol}
		}
		if len(stmt.Loops) > 0 {
			header := excerpt(d.text(), syntax.Span{End: stmt.Body}.Shift(stmt.Offset))
			body = []Symbol{{
				Name: strings.TrimSuffix(header, " do"), Class: Loop, Span: stmt.Span(), Focus: binderSpan(stmt, 0), Children: body,
			}}
		}
		if symbols = append(symbols, body...); len(symbols) == maxDocumentSymbols {
			break
		}
	}
	return symbols
}

func bodySymbol(text string, stmt syntax.Placed) (Symbol, bool) {
	symbol := Symbol{
		Name:  stmt.Name,
		Span:  syntax.Span{Start: stmt.Body, End: stmt.Len}.Shift(stmt.Offset),
		Focus: stmt.NameSpan.Shift(stmt.Offset),
	}
	switch stmt.Kind {
	case syntax.Bind:
		symbol.Detail = boundText(text, stmt)
		if hasValuesAlone(stmt.Stmt) {
			symbol.Class = Value
		}
	case syntax.Declare:
		fields := stmt.Declaration.Fields
		symbol.Focus = syntax.Span{Start: fields[0].Span.Start, End: fields[len(fields)-1].Span.End}.Shift(stmt.Offset)
		symbol.Name, symbol.Detail, symbol.Class = excerpt(text, symbol.Focus), boundText(text, stmt), Field
		members := stmt.Declaration.Members
		for _, member := range members[:min(len(members), maxDocumentSymbols)] {
			span := member.Span.Shift(stmt.Offset)
			symbol.Children = append(symbol.Children, Symbol{Name: member.Text, Class: Value, Span: span, Focus: span})
		}
	case syntax.Check:
		symbol.Name, symbol.Class = excerpt(text, symbol.Span), Check
		symbol.Focus = syntax.NextToken(text, symbol.Span.Start).Span
	case syntax.Import:
		symbol.Name, symbol.Class = message.Printable(symbol.Name), Path
	default:
		return symbol, false
	}
	return symbol, strings.TrimSpace(symbol.Name) != ""
}

// A Match is a binding, a member or a declared field that a search found.
type Match struct {
	Symbol
	Source *source.Source
}

// Search returns the matches for a query, the best first.
func Search(sources []*source.Source, query string) []Match {
	type candidate struct {
		source *source.Source
		stmt   syntax.Placed
		word   syntax.Word
		rank   int
	}
	var candidates []candidate
	for _, src := range sources {
		for _, stmt := range src.File.Stmts {
			for _, word := range definedWords(stmt.Stmt) {
				if rank, ok := match(word.Text, query); ok {
					candidates = append(candidates, candidate{src, stmt, word, rank})
				}
			}
		}
	}
	slices.SortStableFunc(candidates, func(a, b candidate) int {
		return cmp.Or(cmp.Compare(a.rank, b.rank), strings.Compare(a.source.Path, b.source.Path))
	})
	var matches []Match
	for _, c := range candidates[:min(len(candidates), maxWorkspaceSymbols)] {
		symbol := Symbol{Name: c.word.Text, Class: Value, Span: c.stmt.Span(), Focus: c.word.Span.Shift(c.stmt.Offset)}
		if strings.HasPrefix(symbol.Name, "@") {
			symbol.Class = Field
		} else if c.stmt.Kind == syntax.Bind && !hasValuesAlone(c.stmt.Stmt) {
			symbol.Class = Policy
		}
		matches = append(matches, Match{symbol, c.source})
	}
	return matches
}

// definedWords returns the names that a statement's body binds, and the fields that it
// declares, with their @.
func definedWords(stmt *syntax.Stmt) []syntax.Word {
	if stmt.Kind == syntax.Bind {
		return []syntax.Word{{Text: stmt.Name, Span: stmt.NameSpan}}
	}
	var words []syntax.Word
	if stmt.Kind == syntax.Declare {
		for _, field := range stmt.Declaration.Fields {
			words = append(words, syntax.Word{Text: "@" + field.Text, Span: field.Span})
		}
		words = append(words, stmt.Declaration.Members...)
	}
	return words
}

// match reports whether name contains the query's characters in order, ignoring
// case. A lower rank is a closer match.
func match(name, query string) (rank int, ok bool) {
	name, query = syntax.Canonical(name), syntax.Canonical(query)
	if name == query {
		return 0, true
	}
	name, query = strings.ToLower(name), strings.ToLower(query)
	switch {
	case strings.HasPrefix(name, query):
		return 1, true
	case strings.Contains(name, query):
		return 2, true
	}
	for _, r := range query {
		i := strings.IndexRune(name, r)
		if i < 0 {
			return 0, false
		}
		_, size := utf8.DecodeRuneInString(name[i:])
		name = name[i+size:]
	}
	return 3, true
}
