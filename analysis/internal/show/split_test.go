package show_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"nkpl/analysis/internal/encoding"
	"nkpl/analysis/internal/program"
	"nkpl/analysis/internal/show"
	"nkpl/engine"
	"nkpl/syntax/value"
)

// A builder makes the same set in any layout.
type builder func(*encoding.Store, encoding.Layout) engine.Set

func drawSet(t *rapid.T, depth int) builder {
	if depth == 0 || rapid.IntRange(0, 5).Draw(t, "branches") == 0 {
		field := rapid.IntRange(0, 2).Draw(t, "field")
		low := rapid.SampledFrom([]int64{0, 1, 2, 14, 80, 443, -1, -3, math.MinInt64, math.MaxInt64 - 7}).Draw(t, "low")
		item := value.Item{First: value.Int(low), Last: value.Int(low + rapid.Int64Range(0, 7).Draw(t, "more"))}
		return func(s *encoding.Store, l encoding.Layout) engine.Set { return s.TestSet(l[field], value.Set{item}) }
	}
	a, b, operator := drawSet(t, depth-1), drawSet(t, depth-1), rapid.IntRange(0, 3).Draw(t, "operator")
	return func(s *encoding.Store, l encoding.Layout) engine.Set {
		x, y := a(s, l), b(s, l)
		return []engine.Set{s.Or(x, y), s.And(x, y), s.Minus(x, y), s.Or(x, s.Not(y))}[operator]
	}
}

func TestDigitsOfAnUntypedFieldDoNotShow(t *testing.T) {
	_, namer := detached(t, "⊤")
	rapid.Check(t, func(t *rapid.T) {
		build, limit := drawSet(t, 4), rapid.IntRange(3, 300).Draw(t, "limit")
		outputs := func(isWide func() bool) (texts []string) {
			var layout encoding.Layout
			for _, name := range []string{"a", "x", "y"} {
				layout = layout.With(name, value.Type{}, isWide())
			}
			s := &encoding.Store{Store: engine.NewStore()}
			d := s.Detach(build(s, layout).Term(), layout)
			for notation, name := range []*program.Namer{show.Expanded: nil, show.Short: namer} {
				write := show.Notation(notation).Diagram
				texts = append(texts, fmt.Sprint(write(d, name, show.MaxText)), fmt.Sprint(write(d, name, limit)), fmt.Sprint(show.DiagramDOT(d, name)), show.Example(d, name))
				for _, values := range show.Summary(d) {
					texts = append(texts, values.Describe(name, limit))
				}
			}
			return texts
		}
		plain, split := outputs(func() bool { return false }), outputs(func() bool { return rapid.IntRange(0, 3).Draw(t, "wide") < 3 })
		if diff := cmp.Diff(plain, split); diff != "" {
			t.Fatal(diff)
		}
	})
}
