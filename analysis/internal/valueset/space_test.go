package valueset

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"nkpl/internal/testenv"
	"nkpl/syntax/value"
)

func TestMain(m *testing.M) { testenv.Main(m) }

// The types are small, so that each value can be tried.
func TestASetHasTheValuesOfItsItems(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		low := rapid.SampledFrom([]int64{0, 0, -40, 3}).Draw(t, "low")
		within := value.Type{Class: value.IntegerRange, Low: low, High: low + rapid.Int64Range(0, 90).Draw(t, "more")}
		number := rapid.Map(rapid.Int64Range(within.Low, within.High), value.Int)
		var items value.Set
		for range rapid.IntRange(0, 6).Draw(t, "items") {
			item := value.Item{First: number.Draw(t, "first"), Last: number.Draw(t, "last")}
			if low == 0 && rapid.Bool().Draw(t, "mask") {
				item = value.Masked(item.First, item.Last.Bits())
			}
			items = append(items, item)
		}
		var want []Run
		count := 0.0
		for n := within.Low; n <= within.High; n++ {
			if !items.Contains(value.Int(n)) {
				continue
			}
			if count++; len(want) == 0 || want[len(want)-1].High != n-1 {
				want = append(want, Run{Low: n})
			}
			want[len(want)-1].High = n
		}
		space := NewStore(func() {}).Space(within)
		set := space.Of(items...)
		if got := slices.Collect(space.Runs(set)); !slices.Equal(got, want) || space.Count(set) != count {
			t.Fatalf("%v has the runs %v and %v values", items, got, space.Count(set))
		}
		if low == 0 && (space.countRuns(set) != float64(len(want)) || space.Of(space.masks(set, 100)...) != set) {
			t.Fatalf("%v has %v runs, and the masks %v", items, space.countRuns(set), space.masks(set, 100))
		}
	})
}

// Neither a list of ranges nor one of masks could hold the addresses with an odd number of 1 bits.
func TestASetWithNoShortFormIsRefusedWithLittleWork(t *testing.T) {
	space := NewStore(func() {}).Space(value.Type{Class: value.IPv6Type})
	even, odd := Yes, No
	for bit := range 128 {
		even, odd = space.node(Input.level(bit), even, odd), space.node(Input.level(bit), odd, even)
	}
	w := Writer{Space: space, NameOf: func(value.Value) string { return "" }}
	if form := w.Shortest(odd, 64<<20); form != nil || space.steps > 1<<24 {
		t.Errorf("got %d layers, after %d steps", len(form), space.steps)
	}
}
