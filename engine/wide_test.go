package engine_test

import (
	"maps"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"nkpl/engine"
)

// The other properties draw few values for each field. These draw many, as
// networks have, and compare with plain maps.

const location, tag engine.Field = 0, 1

func valuesOf(s *engine.Store, set engine.Set, universe int64) []int64 {
	var values []int64
	for value := range universe {
		if s.And(set, s.Test(location, value)) != engine.None {
			values = append(values, value)
		}
	}
	return values
}

func TestWideSets(t *testing.T) {
	const universe = 200
	draw := func(t *rapid.T, s *engine.Store) (engine.Set, map[int64]bool) {
		low := rapid.Int64Range(0, universe/2).Draw(t, "low")
		high := rapid.Int64Range(low, universe-1).Draw(t, "high")
		stride := rapid.SampledFrom([]int64{1, 1, 2, 3, 70}).Draw(t, "stride")
		set, members := engine.None, map[int64]bool{}
		for value := low; value <= high; value += stride {
			set, members[value] = s.Or(set, s.Test(location, value)), true
		}
		if rapid.Bool().Draw(t, "complement") {
			set = s.Not(set)
			for value := range int64(universe) {
				members[value] = !members[value]
			}
		}
		return set, members
	}
	rapid.Check(t, func(t *rapid.T) {
		s := engine.NewStore()
		a, inA := draw(t, s)
		b, inB := draw(t, s)
		tagged := func(set engine.Set) engine.Term { return s.Seq(set.Term(), s.Assign(tag, 1)) }
		both := func(x, y bool) bool { return x && y }
		for _, c := range []struct {
			name string
			got  engine.Set
			want func(x, y bool) bool
		}{
			{"and", s.And(a, b), both},
			{"or", s.Or(a, b), func(x, y bool) bool { return x || y }},
			{"minus", s.Minus(a, b), func(x, y bool) bool { return x && !y }},
			{"xor", asSet(s.Xor(a.Term(), b.Term())), func(x, y bool) bool { return x != y }},
			{"push", s.Push(a, tagged(b)), both},
			{"pull", s.Pull(tagged(a), b), both},
			{"seq", s.Backward(s.Seq(tagged(a), tagged(b))), both},
		} {
			var want []int64
			for value := range int64(universe) {
				if c.want(inA[value], inB[value]) {
					want = append(want, value)
				}
			}
			if got := valuesOf(s, c.got, universe); !slices.Equal(got, want) {
				t.Fatalf("%s has %v, want %v", c.name, got, want)
			}
		}
		if err := s.CheckInvariants(); err != nil {
			t.Fatal(err)
		}
	})
}

// A packet must go round a ring of tags before it can move on, so some paths
// are longer than the network is wide, and the star has to be squared after all.
func TestStarOfANetwork(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		s := engine.NewStore()
		size := rapid.Int64Range(2, 24).Draw(t, "size")
		tags := rapid.Int64Range(1, 5).Draw(t, "tags")
		next := map[int64][]int64{}
		var links, ring []engine.Term
		for from := range size {
			next[from] = rapid.SliceOfN(rapid.Int64Range(0, size-1), 0, 1).Draw(t, "shortcuts")
			if rapid.IntRange(0, 9).Draw(t, "broken") < 9 {
				next[from] = append(next[from], (from+1)%size)
			}
			for _, to := range next[from] {
				links = append(links, s.Seq(s.Test(location, from).Term(), s.Assign(location, to)))
			}
		}
		for value := range tags - 1 {
			ring = append(ring, s.Seq(s.Test(tag, value).Term(), s.Assign(tag, value+1)))
		}
		ring = append(ring, s.Seq(s.Test(tag, tags-1).Term(), s.Assign(tag, 0), s.Union(links...)))
		star := s.Output(s.Star(s.Union(ring...)))

		for from := range size {
			reached := map[int64]bool{from: true}
			for pending := []int64{from}; len(pending) > 0; pending = pending[1:] {
				for _, to := range next[pending[0]] {
					if !reached[to] {
						reached[to], pending = true, append(pending, to)
					}
				}
			}
			got := valuesOf(s, s.Push(s.And(s.Test(location, from), s.Test(tag, 0)), star), size)
			if want := slices.Sorted(maps.Keys(reached)); !slices.Equal(got, want) {
				t.Fatalf("%d reaches %v, want %v", from, got, want)
			}
		}
	})
}
