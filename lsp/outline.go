package lsp

import (
	"slices"

	"go.lsp.dev/protocol"

	"nkpl/analysis/ide"
	"nkpl/syntax"
)

// symbolKinds uses only kinds that every editor knows.
var symbolKinds = map[ide.Class]protocol.SymbolKind{
	ide.Policy:       protocol.SymbolKindFunction,
	ide.Value:        protocol.SymbolKindConstant,
	ide.LoopVariable: protocol.SymbolKindConstant, // a binding such as `last = i`
	ide.Field:        protocol.SymbolKindField,
	ide.Check:        protocol.SymbolKindBoolean,
	ide.Path:         protocol.SymbolKindFile,
	ide.Loop:         protocol.SymbolKindNamespace,
}

func (r *request) documentSymbols(params *protocol.DocumentSymbolParams) (protocol.DocumentSymbolResult, error) {
	doc, err := r.inProgram(params.TextDocument.URI)
	if err != nil {
		return nil, err
	}
	if r.client.has("textDocument.documentSymbol.hierarchicalDocumentSymbolSupport") {
		return protocol.DocumentSymbolSlice(r.client.symbolTree(doc.Mapper, doc.Symbols())), nil
	}
	locate, flat := r.locator(), protocol.SymbolInformationSlice{}
	for _, symbol := range doc.Symbols() {
		flat = append(flat, symbolAt(symbol, locate(doc.Source, symbol.Span)))
		for _, child := range symbol.Children {
			info := symbolAt(child, locate(doc.Source, child.Span))
			info.ContainerName = &symbol.Name
			flat = append(flat, info)
		}
	}
	return flat, nil
}

func (c *client) symbolTree(mapper *syntax.Mapper, symbols []ide.Symbol) []protocol.DocumentSymbol {
	tree := make([]protocol.DocumentSymbol, len(symbols))
	for i, symbol := range symbols {
		tree[i] = protocol.DocumentSymbol{
			Name: symbol.Name, Kind: symbolKinds[symbol.Class],
			Range: c.rangeOf(mapper, symbol.Span), SelectionRange: c.rangeOf(mapper, symbol.Focus),
		}
		if symbol.Detail != "" {
			tree[i].Detail = &symbol.Detail
		}
		if len(symbol.Children) > 0 {
			tree[i].Children = c.symbolTree(mapper, symbol.Children)
		}
	}
	return tree
}

func symbolAt(symbol ide.Symbol, at protocol.Location) protocol.SymbolInformation {
	return protocol.SymbolInformation{
		BaseSymbolInformation: protocol.BaseSymbolInformation{Name: symbol.Name, Kind: symbolKinds[symbol.Class]},
		Location:              at,
	}
}

func (r *request) workspaceSymbols(params *protocol.WorkspaceSymbolParams) (protocol.SymbolInformationSlice, error) {
	sources, err := r.snapshot.Sources(r)
	if err != nil {
		return nil, err
	}
	locate, symbols := r.locator(), protocol.SymbolInformationSlice{}
	for _, match := range ide.Search(sources, params.Query) {
		symbols = append(symbols, symbolAt(match.Symbol, locate(match.Source, match.Focus)))
	}
	return symbols, nil
}

var foldKinds = map[ide.FoldKind]protocol.FoldingRangeKind{
	ide.CommentFold: protocol.FoldingRangeKindComment,
	ide.ImportFold:  protocol.FoldingRangeKindImports,
}

func (r *request) folds(params *protocol.FoldingRangeParams) ([]protocol.FoldingRange, error) {
	doc, err := r.parsed(params.TextDocument.URI)
	if err != nil {
		return nil, err
	}
	folds := doc.Folds()
	if limit, _ := r.client.capability("textDocument.foldingRange.rangeLimit").(float64); 0 < limit && limit < float64(len(folds)) {
		folds = folds[:int(limit)]
	}
	ranges := make([]protocol.FoldingRange, len(folds))
	for i, fold := range folds {
		ranges[i] = protocol.FoldingRange{StartLine: fold.First, EndLine: fold.Last, Kind: foldKinds[fold.Kind]}
	}
	return ranges, nil
}

func (r *request) selections(params *protocol.SelectionRangeParams) ([]protocol.SelectionRange, error) {
	doc, err := r.parsed(params.TextDocument.URI)
	if err != nil {
		return nil, err
	}
	ranges := make([]protocol.SelectionRange, len(params.Positions))
	for i, position := range params.Positions {
		if err := r.Err(); err != nil {
			return nil, err
		}
		var inner *protocol.SelectionRange
		for _, span := range slices.Backward(doc.Selections(r.client.offset(doc.Mapper, position))) {
			inner = &protocol.SelectionRange{Range: r.client.rangeOf(doc.Mapper, span), Parent: inner}
		}
		ranges[i] = *inner
	}
	return ranges, nil
}
