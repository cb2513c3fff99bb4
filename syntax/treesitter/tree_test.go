//go:build cgo

package treesitter

import (
	"crypto/sha256"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/google/go-cmp/cmp"
	sitter "github.com/smacker/go-tree-sitter"
	"pgregory.net/rapid"

	"nkpl/internal/testenv"
	"nkpl/syntax"
)

func TestMain(m *testing.M) { testenv.Main(m) }

const grammarDir = "../../editors/nvim/tree-sitter-nkpl"

func nodesIn(tree *Tree, span syntax.Span) []Node {
	var nodes []Node
	tree.Walk(span, func(n Node) bool {
		nodes = append(nodes, n)
		return true
	})
	return nodes
}

func allNodes(tree *Tree) []Node { return nodesIn(tree, syntax.Span{End: math.MaxUint32}) }

func freshNodes(text string) []Node {
	tree := Parse(text)
	defer tree.Close()
	return allNodes(tree)
}

// readGrammarFiles returns the contents of the files that match a pattern.
func readGrammarFiles(t *testing.T, pattern string) []string {
	t.Helper()
	paths, _ := filepath.Glob(filepath.Join(grammarDir, pattern))
	if len(paths) == 0 {
		t.Fatalf("no file matches %s", pattern)
	}
	var texts []string
	for _, path := range paths {
		data, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		texts = append(texts, strings.ReplaceAll(string(data), "\r\n", "\n"))
	}
	return texts
}

func TestStampIsCurrent(t *testing.T) {
	sources := slices.Concat(readGrammarFiles(t, "src/*.c"), readGrammarFiles(t, "src/tree_sitter/*.h"))
	stamp := fmt.Sprintf("stamp: %.8x", sha256.Sum256([]byte(strings.Join(sources, ""))))
	data, err := os.ReadFile("grammar.c")
	if err != nil {
		t.Fatal(err)
	}
	if !strings.Contains(string(data), stamp) {
		t.Errorf("the grammar has changed: write %q in grammar.c", stamp)
	}
}

// TestGrammarCorpus runs what `tree-sitter test` runs.
func TestGrammarCorpus(t *testing.T) {
	header := regexp.MustCompile(`(?m)^===+\n(.*)\n===+\n`)
	for _, file := range readGrammarFiles(t, "test/corpus/*.txt") {
		bodies := header.Split(file, -1)[1:]
		for i, match := range header.FindAllStringSubmatch(file, -1) {
			t.Run(match[1], func(t *testing.T) {
				text, want, _ := strings.Cut(bodies[i], "\n---\n")
				want = strings.Join(strings.Fields(want), " ")
				for _, lineEnd := range []string{"\n", "\r\n", "\r"} {
					if got := sexp(freshNodes(strings.ReplaceAll(text, "\n", lineEnd))); got != want {
						t.Errorf("with line ends %q:\n got %s\nwant %s", lineEnd, got, want)
					}
				}
			})
		}
	}
}

func sexp(nodes []Node) string {
	var b strings.Builder
	open := 0
	for _, n := range nodes {
		if n.Named {
			b.WriteString(strings.Repeat(")", open-n.Depth) + " (" + n.Kind)
			open = n.Depth + 1
		}
	}
	return b.String()[1:] + strings.Repeat(")", open)
}

func TestQueriesCompile(t *testing.T) {
	for _, source := range readGrammarFiles(t, "queries/*.scm") {
		query, err := sitter.NewQuery([]byte(source), language)
		if err != nil {
			t.Fatal(err)
		}
		query.Close()
	}
}

var fragment = rapid.SampledFrom([]string{
	"\n", "\n", "\n  ", "\r\n", " ", " ", "\u00a0", "-- c\n", "--", "\n-- c\n -- d\n", "\nx = ", "\ncheck ", "a", "b₁", "𝒻", "😀",
	"import ", "graphviz ", "print ", "for i ∈ 0..3 do ", "for ", " do ", " in ", "forward ", "exists @f ", "rangesum ", " xor ",
	"(", "(", ")", ")", " ∪ ", " ∪ a", "⋅", "⋅@f=1", " ∩ b", "-", "⋆", "?", "¬", "!", "≡", "=", "<", "←", ".", "..", "∈",
	"@", "@f", "1", "δ", "\"", "\"p\"", "“", "&", "\\", "\xff", "\xe2\x88", "\x00", "\ufeff",
	"field", "\nfield @f", ":", "{", "}", ",", "/", "∉", "rewrite(", "::", "10.0.0.1", "0x", "*", "+", "\nx = (a",
})

func soup(maxLen int) *rapid.Generator[string] {
	return rapid.Map(rapid.SliceOfN(fragment, 0, maxLen), func(parts []string) string { return strings.Join(parts, "") })
}

// longSoup is drawn in pieces because rapid favours short slices.
var longSoup = rapid.Map(rapid.SliceOfN(soup(20), 6, 6), func(parts []string) string { return strings.Join(parts, "") })

func TestEditEqualsFreshParse(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		w := writer{T: t}
		for range 3 {
			w.statement()
			w.WriteString("\n" + soup(20).Draw(t, "text") + "\n")
		}
		text := w.String()
		tree := Parse(text)
		defer tree.Close()
		for range 20 {
			if want, got := freshNodes(text), allNodes(tree); !slices.Equal(got, want) {
				t.Fatalf("%q (-fresh +incremental):\n%s", text, cmp.Diff(want, got))
			}
			start := rapid.IntRange(0, len(text)).Draw(t, "start")
			end := min(len(text), start+rapid.IntRange(0, 6).Draw(t, "length"))
			text = text[:start] + soup(3).Draw(t, "insertion") + text[end:]
			tree = tree.Edit(text)
		}
	})
}

func TestEveryTextParses(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		text := longSoup.Draw(t, "text")
		tree := Parse(text)
		defer tree.Close()
		checkedOut := tree.shared.copyOfTree(text)
		defer checkedOut.Close()
		if root := checkedOut.RootNode(); root.HasError() {
			t.Fatalf("%q needed error recovery: %s", text, root)
		}
	})
}

func TestWalkMeetsWhatTouchesTheSpan(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		text := longSoup.Draw(t, "text")
		tree := Parse(text)
		defer tree.Close()
		start := rapid.Uint32Range(0, uint32(len(text))).Draw(t, "start")
		span := syntax.Span{Start: start, End: start + rapid.Uint32Range(0, 10).Draw(t, "length")}
		want := slices.DeleteFunc(allNodes(tree), func(n Node) bool { return n.End < span.Start || n.Start > span.End })
		if got := nodesIn(tree, span); !slices.Equal(got, want) {
			t.Fatalf("%q at %v:\n got %v\nwant %v", text, span, got, want)
		}
	})
}

func TestVersionsAreIndependent(t *testing.T) {
	var tree *Tree
	var readers sync.WaitGroup
	for i := range 8 {
		text := "a = b" + strings.Repeat(" ∪ (c", i)
		tree = tree.Edit(text)
		version, want := tree, freshNodes(text)
		readers.Go(func() {
			for range 50 {
				if got := allNodes(version); !slices.Equal(got, want) {
					t.Errorf("%q: got %v, want %v", text, got, want)
					return
				}
				if i == 0 {
					version.Close()
				}
			}
		})
	}
	readers.Wait()
	tree.Close()
}

func TestSizeLimit(t *testing.T) {
	tree := Parse("a = b")
	allNodes(tree)
	if tree.Edit(strings.Repeat(" ", MaxSize+1)) != nil {
		t.Error("a text past the limit has a tree")
	}
	if tree.shared.tree != nil {
		t.Error("growing past the limit did not free the tree")
	}
	if Parse(strings.Repeat(" ", MaxSize)) == nil {
		t.Error("a text at the limit has no tree")
	}
}

func TestExtremeShapes(t *testing.T) {
	const n = 50_000
	for kind, text := range map[string]string{
		"parenthesized": "a = " + strings.Repeat("(", n),
		"comment":       "a = b\n" + strings.Repeat("-- c\n", n) + " ∪ d",
		"stray":         strings.Repeat(")", n),
	} {
		count := 0
		for _, node := range freshNodes(text) {
			if node.Kind == kind {
				count++
			}
		}
		if count != n {
			t.Errorf("got %d %s nodes, want %d", count, kind, n)
		}
	}
}
