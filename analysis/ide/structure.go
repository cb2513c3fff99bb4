package ide

import (
	"cmp"
	"slices"
	"strings"

	"nkpl/syntax"
	"nkpl/syntax/treesitter"
	"nkpl/syntax/value"
)

// A Fold is a run of lines, counted from 0, that can be hidden behind its first.
type Fold struct {
	First, Last uint32
	Kind        FoldKind
}

// FoldKind says what a fold holds.
type FoldKind uint8

// The kinds of fold. CodeFold is a statement, or brackets in one.
const (
	CodeFold FoldKind = iota
	CommentFold
	ImportFold
)

// Folds returns the file's folds in order. No two start on the same line.
func (d ParsedFile) Folds() []Fold {
	folds := slices.Concat(d.codeFolds(), d.commentFolds(), d.importFolds())
	slices.SortFunc(folds, func(a, b Fold) int { return cmp.Or(cmp.Compare(a.First, b.First), cmp.Compare(b.Last, a.Last)) })
	folds = slices.CompactFunc(folds, func(a, b Fold) bool { return a.First == b.First })
	return folds[:min(len(folds), maxFolds)]
}

func (d ParsedFile) line(offset uint32) uint32 { return uint32(d.Line(offset) - 1) }

func (d ParsedFile) lineText(line uint32) string {
	return strings.TrimLeft(d.Mapper.Line(line).In(d.text()), " \t\u00a0\ufeff")
}

func (d ParsedFile) spansLines(span syntax.Span) bool {
	return span.End > d.Mapper.Line(d.line(span.Start)).End
}

func (d ParsedFile) codeFolds() []Fold {
	var folds []Fold
	add := func(span syntax.Span) {
		fold := Fold{First: d.line(span.Start), Last: d.line(span.End)}
		if last := d.lineText(fold.Last); strings.HasPrefix(last, ")") || strings.HasPrefix(last, "}") {
			fold.Last-- // The closing line stays visible, and may start the next fold.
		}
		if fold.Last > fold.First {
			folds = append(folds, fold)
		}
	}
	if d.Tree != nil {
		d.Tree.Walk(wholeFile, func(node treesitter.Node) bool {
			if !d.spansLines(node.Span) {
				return false
			}
			if node.Depth == 1 || node.Kind == "parenthesized" || node.Kind == "set" || node.Kind == "enumeration" {
				add(node.Span)
			}
			return true
		})
		return folds
	}
	for _, stmt := range d.File.Stmts {
		if len(folds) >= maxFolds || !d.spansLines(stmt.Span()) {
			continue
		}
		add(stmt.Span())
		addBrackets := func(span syntax.Span) {
			if span = span.Shift(stmt.Offset); strings.ContainsAny(span.In(d.text()), "\r\n") {
				add(span)
			}
		}
		for _, node := range stmt.Nodes {
			if node.Op() == syntax.Paren {
				addBrackets(node.Span)
			}
		}
		for _, node := range stmt.ValueNodes {
			if node.Op == syntax.ValueSet {
				addBrackets(node.Span)
			}
		}
		if declared := stmt.Declaration; declared != nil && declared.Class == value.Enumeration {
			addBrackets(declared.TypeSpan)
		}
	}
	return folds
}

// extend adds a line to the last fold if it comes right after that fold. Otherwise
// it starts a new one.
func extend(folds []Fold, line uint32, kind FoldKind) []Fold {
	if n := len(folds); n > 0 && folds[n-1].Last+1 == line {
		folds[n-1].Last = line
		return folds
	}
	return append(folds, Fold{line, line, kind})
}

func isOneLine(fold Fold) bool { return fold.First == fold.Last }

func (d ParsedFile) commentFolds() []Fold {
	var folds []Fold
	for line := range d.Mapper.LineCount() {
		if strings.HasPrefix(d.lineText(line), "--") {
			folds = extend(folds, line, CommentFold)
		}
	}
	return slices.DeleteFunc(folds, isOneLine)
}

func (d ParsedFile) importFolds() []Fold {
	var folds []Fold
	for _, stmt := range d.File.Stmts {
		if stmt.Kind == syntax.Import && !d.spansLines(stmt.Span()) {
			folds = extend(folds, d.line(stmt.Offset), ImportFold)
		}
	}
	return slices.DeleteFunc(folds, isOneLine)
}

// Selections returns ever larger spans around an offset: its word, the
// expressions around that, its statement and the whole text.
func (d ParsedFile) Selections(offset uint32) []syntax.Span {
	// If two words meet at the offset, prefer a name, a field or a literal.
	inner := syntax.Span{Start: offset, End: offset}
	d.words(inner, func(w word) bool {
		inner = w.Span
		return w.End == offset && w.Kind != syntax.TokField && !isAtom(w.Kind)
	})
	outer := d.enclosing(inner)
	if excess := len(outer) + 2 - maxSelections; excess > 0 {
		outer = slices.Delete(outer, 1, 1+excess)
	}
	slices.Reverse(outer)
	return slices.Compact(slices.Concat([]syntax.Span{inner}, outer, []syntax.Span{{End: uint32(len(d.text()))}}))
}

// enclosing returns the statement and the expressions that hold a span, outermost first.
func (d ParsedFile) enclosing(inner syntax.Span) []syntax.Span {
	var spans []syntax.Span
	add := func(span syntax.Span) bool {
		holds := span.Start <= inner.Start && inner.End <= span.End && span.Start < span.End
		if holds {
			spans = append(spans, span)
		}
		return holds
	}
	if d.Tree != nil {
		d.Tree.Walk(inner, func(node treesitter.Node) bool { return node.Depth == 0 || add(node.Span) })
		return spans
	}
	index, ok := d.File.StmtAt(inner.Start)
	if !ok {
		return nil
	}
	stmt := d.File.Stmts[index]
	add(stmt.Span())
	add(syntax.Span{Start: stmt.Body, End: stmt.Len}.Shift(stmt.Offset))
	if id, ok := stmt.NodeAt(inner.Start - stmt.Offset); ok {
		for _, id := range stmt.Path(id) {
			add(stmt.Nodes[id].Shift(stmt.Offset))
		}
	}
	if stmt.Declaration != nil {
		add(stmt.Declaration.TypeSpan.Shift(stmt.Offset))
	}
	for _, node := range slices.Backward(stmt.ValueNodes) {
		add(node.Shift(stmt.Offset))
	}
	return spans
}
