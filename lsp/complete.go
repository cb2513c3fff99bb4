package lsp

import (
	"fmt"

	"go.lsp.dev/protocol"

	"nkpl/analysis/ide"
)

var completionKinds = map[ide.Class]protocol.CompletionItemKind{
	ide.Policy:       protocol.CompletionItemKindFunction,
	ide.Value:        protocol.CompletionItemKindConstant,
	ide.LoopVariable: protocol.CompletionItemKindVariable,
	ide.Field:        protocol.CompletionItemKindField,
	ide.Type:         protocol.CompletionItemKindClass,
	ide.Keyword:      protocol.CompletionItemKindKeyword,
	ide.Operator:     protocol.CompletionItemKindOperator,
	ide.Path:         protocol.CompletionItemKindFile,
	ide.Folder:       protocol.CompletionItemKindFolder,
	ide.Snippet:      protocol.CompletionItemKindSnippet,
}

// completionKind returns the kind for a class, or 0 if the editor does not know it.
func (c *client) completionKind(class ide.Class) protocol.CompletionItemKind {
	kind := completionKinds[class]
	if kind > protocol.CompletionItemKindReference && !c.lists("textDocument.completion.completionItemKind.valueSet", int(kind)) {
		return 0
	}
	return kind
}

func (r *request) complete(params *protocol.CompletionParams) (*protocol.CompletionList, error) {
	doc, offset, err := r.cursor(params.TextDocumentPositionParams)
	if err != nil {
		return nil, err
	}
	found := doc.Complete(r, offset)
	list := &protocol.CompletionList{Items: []protocol.CompletionItem{}}
	// A trigger character is often no reason to show a list, as in `p =` or `check p ==`.
	if params.Context.TriggerKind == protocol.CompletionTriggerKindTriggerCharacter && !found.Narrow {
		return list, nil
	}
	list.IsIncomplete = found.Truncated
	replaced := r.client.rangeOf(doc.Mapper, found.Span)
	for i, item := range found.Items {
		out := protocol.CompletionItem{
			Label:    item.Label,
			Kind:     r.client.completionKind(item.Class),
			SortText: protocol.NewOptional(fmt.Sprintf("%04d", i)),
			TextEdit: &protocol.TextEdit{Range: replaced, NewText: item.Text},
		}
		if item.Detail != "" {
			out.Detail.Set(item.Detail)
		}
		switch item.Class {
		case ide.Snippet:
			if !r.client.has("textDocument.completion.completionItem.snippetSupport") {
				continue
			}
			out.InsertTextFormat = protocol.InsertTextFormatSnippet
		case ide.Operator:
			// Vim filters a list by the text to insert, and `∪` does not start with `\cu`.
			// Marking the list as incomplete makes it ask again.
			out.FilterText.Set(item.Label)
			list.IsIncomplete = true
		}
		list.Items = append(list.Items, out)
	}
	return list, nil
}
