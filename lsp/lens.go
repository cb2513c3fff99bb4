package lsp

import (
	"fmt"
	"slices"

	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"

	"nkpl/analysis/program"
	"nkpl/analysis/report"
	"nkpl/analysis/workspace"
	"nkpl/syntax"
)

// maxLenses bounds the code lenses of a document, and the inlay hints of a
// range. Past it, checks that have passed are the first to go without.
const maxLenses = 2000

// A badge sums up a check statement, or all the checks behind an import.
type badge struct {
	program.Site
	workspace.Tally
}

func (r *request) badges(u uri.URI, within func(*workspace.View) syntax.Span) (*workspace.View, []badge, error) {
	view, err := r.view(u)
	if err != nil {
		return nil, nil, err
	}
	if view.Document.ID == "" { // Only open documents are verified.
		return nil, nil, errNoDocument
	}
	var badges []badge
	span := within(view)
	for _, check := range view.Checks() {
		if end := check.Anchor.Span().End; end < span.Start || end > span.End {
			continue
		}
		if len(badges) == 0 || badges[len(badges)-1].Index != check.Anchor.Index {
			badges = append(badges, badge{Site: check.Anchor})
		}
		badges[len(badges)-1].Add(view.Result(check).Tally)
	}
	if len(badges) > maxLenses {
		slices.SortStableFunc(badges, func(a, b badge) int { return int(b.Status) - int(a.Status) })
		badges = badges[:maxLenses]
		slices.SortFunc(badges, func(a, b badge) int { return a.Index - b.Index })
	}
	return view, badges, nil
}

func (r *request) codeLenses(params *protocol.CodeLensParams) ([]protocol.CodeLens, error) {
	view, badges, err := r.badges(params.TextDocument.URI, func(v *workspace.View) syntax.Span {
		return syntax.Span{End: uint32(len(v.Source.File.Text))}
	})
	lenses := make([]protocol.CodeLens, len(badges))
	for i, b := range badges {
		// A lens belongs on one line.
		start := r.client.position(view.Source.Mapper, b.Offset)
		action, command := b.action()
		lenses[i] = protocol.CodeLens{
			Range:   protocol.Range{Start: start, End: start},
			Command: newCommand(b.label()+action, command, uri.URI(view.Document.ID), start),
		}
	}
	return lenses, err
}

func (r *request) inlayHints(params *protocol.InlayHintParams) ([]protocol.InlayHint, error) {
	view, badges, err := r.badges(params.TextDocument.URI, func(v *workspace.View) syntax.Span {
		return r.client.span(v.Source.Mapper, params.Range)
	})
	hints := make([]protocol.InlayHint, len(badges))
	for i, b := range badges {
		hints[i] = protocol.InlayHint{
			Position: r.client.position(view.Source.Mapper, b.Span().End), Label: protocol.String(b.label()), PaddingLeft: new(true),
		}
	}
	return hints, err
}

func (b badge) action() (suffix, command string) {
	switch {
	case b.Pending() > 0:
		return " · cancel", commandCancel
	case b.Status == workspace.Failed, b.Status == workspace.Passed && b.Relation == syntax.Inequivalent && b.Total() > 0:
		return " · show trace", commandShowTrace
	case b.Status == workspace.Unknown:
		return " · verify again", commandVerify
	case b.Status == workspace.Unverified:
		return " · verify", commandVerify
	}
	return "", commandVerify
}

// label holds the word for the status, as nkpl/status spells it.
func (b badge) label() string {
	total, count := b.Total(), b.Counts[b.Status]
	isMany := len(b.Loops) > 0 || b.Kind == syntax.Import || total > 1
	text := b.Status.String()
	switch {
	case b.Status == workspace.Blocked:
		return "blocked by an error"
	case total == 0:
		return "✓ passed: the loop is empty"
	case !isMany:
	case b.Status == workspace.Running || b.Status == workspace.Queued:
		text = fmt.Sprintf("%s, %d of %d done", text, total-b.Pending(), total)
	case b.Status == workspace.Passed && b.Kind == syntax.Import:
		text = report.Count(total, "check") + " " + text
	case b.Status == workspace.Passed:
		text = report.Count(total, "iteration") + " " + text
	default:
		text = fmt.Sprintf("%d of %d %s", count, total, text)
	}
	text = map[workspace.Status]string{workspace.Passed: "✓ ", workspace.Failed: "✗ ", workspace.Unknown: "? "}[b.Status] + text
	switch {
	case !b.IsDecided():
		return text
	case b.Status == workspace.Unknown:
		return text + " after " + report.Elapsed(b.Elapsed)
	}
	return text + " in " + report.Elapsed(b.Elapsed)
}
