package lsp

import (
	"slices"

	"go.lsp.dev/protocol"

	"nkpl/analysis/ide"
)

// tokenTypes has the types that suit each class, the best first.
var tokenTypes = [...][]string{
	ide.Policy:       {"function", "variable"},
	ide.Value:        {"enumMember", "variable"},
	ide.LoopVariable: {"parameter", "variable"},
	ide.Field:        {"property", "variable"},
	ide.Type:         {"type", "keyword"},
	ide.Keyword:      {"keyword"},
	ide.Operator:     {"operator"},
	ide.Constant:     {"macro", "keyword"},
	ide.Number:       {"number"},
	ide.Path:         {"string"},
	ide.Comment:      {"comment"},
}

// A legend lists the token types and modifiers in use. It has only those that the
// editor knows.
type legend struct {
	protocol.SemanticTokensLegend
	indexes map[ide.Class]uint32
}

func (c *client) legend() legend {
	knows := func(list, name string) bool {
		path := "textDocument.semanticTokens." + list
		return !c.has(path) || c.lists(path, name)
	}
	l := legend{protocol.SemanticTokensLegend{TokenTypes: []string{}, TokenModifiers: []string{}}, map[ide.Class]uint32{}}
	for class, types := range tokenTypes {
		if i := slices.IndexFunc(types, func(name string) bool { return knows("tokenTypes", name) }); i >= 0 {
			if !slices.Contains(l.TokenTypes, types[i]) {
				l.TokenTypes = append(l.TokenTypes, types[i])
			}
			l.indexes[ide.Class(class)] = uint32(slices.Index(l.TokenTypes, types[i]))
		}
	}
	if knows("tokenModifiers", "declaration") {
		l.TokenModifiers = []string{"declaration"}
	}
	return l
}

func (r *request) allTokens(params *protocol.SemanticTokensParams) (*protocol.SemanticTokens, error) {
	return r.tokens(params.TextDocument, wholeDocument)
}

func (r *request) rangeTokens(params *protocol.SemanticTokensRangeParams) (*protocol.SemanticTokens, error) {
	return r.tokens(params.TextDocument, params.Range)
}

func (r *request) tokens(id protocol.TextDocumentIdentifier, within protocol.Range) (*protocol.SemanticTokens, error) {
	doc, err := r.inProgram(id.URI)
	if err != nil {
		return nil, err
	}
	legend, text := r.client.legend(), doc.File.Text
	data := []uint32{}
	// Columns are counted from the previous token. On a long line, that is quicker
	// than asking the mapper.
	line, last := uint32(0), uint32(0)
	for _, token := range doc.Tokens(r.client.span(doc.Mapper, within)) {
		index, ok := legend.indexes[token.Class]
		if !ok {
			continue
		}
		var lines, modifiers uint32
		if token.Start > doc.Mapper.Line(line).End {
			lines = uint32(doc.Line(token.Start)-1) - line
			line += lines
			last = doc.Mapper.Line(line).Start
		}
		if token.Binds && len(legend.TokenModifiers) > 0 {
			modifiers = 1
		}
		data = append(data, lines, r.client.width(text[last:token.Start]), r.client.width(token.In(text)), index, modifiers)
		last = token.Start
	}
	return &protocol.SemanticTokens{Data: data}, nil
}
