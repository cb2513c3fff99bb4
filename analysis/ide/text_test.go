package ide

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"nkpl/analysis/source"
	"nkpl/syntax"
	"nkpl/syntax/treesitter"
)

var fragment = rapid.SampledFrom([]string{
	"\n", "\n", "\n ", "\r\n", " ", "--", "a", "a = ", "𝒻", "😀", "check ", "import ", "graphviz ", "for ", "for a ∈ 0..a do ", " do ", " in ",
	"exists ", "rangesum ", "(", ")", "∪", "⋅", "≡", "=", "..", "@", "@f", "@f=", "1", "\"", "“", `\`, "<-", "\xff", "\ufeff",
	"field ", "\nfield @f : {a, b}", ":", "{", "}", ",", "/", "∉", "rewrite(", "::", "ipv4", "+",
})

func TestTreeAndScannerAgreeOnValidText(t *testing.T) {
	if !treesitter.Available {
		t.Skip("built without cgo")
	}
	rapid.Check(t, func(t *rapid.T) {
		texts := drawProject(t)
		texts["main1.nkpl"] += "-- a\n-- b\nx = (\n  (p ∪\n  q) ⋅ exists @f in\n) ∪ rangesum @f do..do -- c\n" +
			"field @i, @j : interface\nfield @k : u..(v + 1)\nfield @l : {\n  ip,\n  mac\n}\no = {\n  10.0.0.0/v, ::1,\n  o}\nprint (u * v)\nprint @i=\"a\"\n"
		scanned := newProject(texts).document("main1.nkpl")
		parsed := scanned
		parsed.Tree = treesitter.Parse(scanned.text())
		defer parsed.Tree.Close()
		same := func(what string, answer func(Document) any) {
			if got, want := fmt.Sprint(answer(parsed)), fmt.Sprint(answer(scanned)); got != want {
				t.Fatalf("%s in:\n%s\n   tree %s\nscanner %s", what, scanned.text(), got, want)
			}
		}
		same("folds", func(d Document) any { return d.Folds() })
		same("tokens", func(d Document) any { return d.Tokens(wholeFile) })
		at := rapid.SampledFrom(scanned.Tokens(wholeFile)).Draw(t, "token")
		same(fmt.Sprint("tokens from ", at), func(d Document) any { return d.Tokens(syntax.Span{Start: at.Start, End: at.End + 9}) })
		same(fmt.Sprint("completions before ", at), func(d Document) any { return d.Complete(context.Background(), at.Start) })
		same(fmt.Sprint("completions after ", at), func(d Document) any { return d.Complete(context.Background(), at.End) })
	})
}

func TestAnyTextGetsWellFormedAnswers(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		text := strings.Join(rapid.SliceOfN(fragment, 8, 30).Draw(t, "text"), "")
		p := newProject(map[string]string{"main.nkpl": text})
		doc := p.document("main.nkpl")
		if rapid.Bool().Draw(t, "tree") {
			doc.Tree = treesitter.Parse(text)
			defer doc.Tree.Close()
		}
		nested := func(what string, inner, outer syntax.Span) {
			if outer.Start > inner.Start || inner.Start > inner.End || inner.End > outer.End || int(outer.End) > len(text) {
				t.Fatalf("%s of %q: %v is not within %v", what, text, inner, outer)
			}
		}
		rest := syntax.Span{End: uint32(len(text))}
		for _, token := range doc.Tokens(wholeFile) {
			nested("tokens", token.Span, rest)
			rest.Start = token.End
		}
		for _, symbol := range doc.Symbols() {
			nested("symbols", symbol.Focus, symbol.Span)
			for _, child := range symbol.Children {
				nested("symbols", child.Span, symbol.Span)
			}
		}
		for _, fold := range doc.Folds() {
			if fold.First >= fold.Last || fold.Last >= doc.Mapper.LineCount() {
				t.Fatalf("%q has the fold %v", text, fold)
			}
		}
		for i := range text + " " {
			offset := uint32(i)
			cursor := syntax.Span{Start: offset, End: offset}
			nested("completion", cursor, doc.Complete(context.Background(), offset).Span)
			for _, span := range doc.Selections(offset) {
				nested("selections", cursor, span)
				cursor = span
			}
			origin, targets := doc.Definition(offset)
			for _, target := range targets {
				if target.Span.In(text) != origin.In(text) {
					t.Fatalf("in %q, %v leads to %v", text, origin, target.Span)
				}
			}
			files, _ := doc.Rename(context.Background(), offset, "z")
			if len(files) > 0 && len(files[0].Edits) != len(doc.Highlights(context.Background(), offset)) {
				t.Fatalf("in %q at %d, rename and highlights differ", text, offset)
			}
		}
	})
}

func TestListsAreBounded(t *testing.T) {
	var text strings.Builder
	for i := range maxDocumentSymbols + 1 {
		fmt.Fprintf(&text, "n%d =\n %d\n", i, i)
	}
	text.WriteString("a = " + strings.Repeat("(", 2*maxSelections) + "@f=n0")
	cursor := uint32(text.Len() - 1)
	text.WriteString(strings.Repeat(")", 2*maxSelections) + strings.Repeat("\n ∪ @f=n0", maxReferences))
	p := newProject(map[string]string{"main.nkpl": text.String()})
	doc := p.document("main.nkpl")
	references, cut, _ := doc.References(context.Background(), cursor, true)
	completions := doc.Complete(context.Background(), cursor)
	got := []any{
		len(references), cut, len(completions.Items), completions.Truncated, len(doc.Symbols()),
		len(Search([]*source.Source{doc.Source}, "n")), len(doc.Folds()), len(doc.Selections(cursor)),
	}
	want := []any{maxReferences, true, maxCompletions, true, maxDocumentSymbols, maxWorkspaceSymbols, maxFolds, maxSelections}
	if !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestScanningMayStartAnywhere(t *testing.T) {
	piece := rapid.OneOf(fragment, rapid.SampledFrom([]string{
		"@f=a ⋅ ", "exists @f in ", "rangesum @f do..in ", "@f in a..do ", "rewrite(@f, in) ", "exists @f, @g in ", "@f ∈ {a, (in + b)} ", strings.Repeat("@g←a ∪ ", 500),
	}))
	rapid.Check(t, func(t *rapid.T) {
		file := syntax.Parse("x = " + strings.Join(rapid.SliceOfN(piece, 10, 30).Draw(t, "text"), ""))
		wordsIn := func(span syntax.Span) (words []word) {
			scanWords(file, span, func(w word) bool {
				words = append(words, w)
				return true
			})
			return words
		}
		all := wordsIn(wholeFile)
		for _, i := range rapid.SliceOfN(rapid.IntRange(0, len(all)-1), 8, 8).Draw(t, "words") {
			want := all[len(all)-1-i] // rapid favours small numbers
			if got := wordsIn(syntax.Span{Start: want.End, End: want.End}); got[0] != want {
				t.Fatalf("got %v, want %v", got[0], want)
			}
		}
	})
}

func TestJoinKeepsTheResult(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		line := strings.Repeat("ab", rapid.IntRange(2, 4).Draw(t, "width"))
		text := strings.Repeat(line+rapid.SampledFrom([]string{"\n", "\r\n", "\r", ""}).Draw(t, "end"), 6000)
		var edits []syntax.Edit
		width := rapid.Uint32Range(0, 2).Draw(t, "replaced")
		for i, r := range text {
			if r == 'a' {
				edits = append(edits, syntax.Edit{Span: syntax.Span{End: width}.Shift(uint32(i)), Text: fmt.Sprint(i)})
			}
		}
		joined := Join(text, edits)
		if syntax.Apply(text, joined) != syntax.Apply(text, edits) || len(joined) > int(syntax.NewMapper(text).LineCount()) {
			t.Fatalf("%d edits became %d, starting with %v", len(edits), len(joined), joined[0])
		}
	})
}
