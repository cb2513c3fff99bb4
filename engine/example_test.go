package engine_test

import (
	"context"
	"fmt"

	"nkpl/engine"
)

// A ring of three switches, against the same ring with a link cut.
func Example() {
	const sw engine.Field = 0
	s := engine.NewStore()
	link := func(from, to int64) engine.Term { return s.Seq(s.Test(sw, from).Term(), s.Assign(sw, to), engine.Dup) }
	fromFirst := func(links ...engine.Term) engine.Term { return s.Seq(s.Test(sw, 1).Term(), s.Star(s.Union(links...))) }
	ring, cut := fromFirst(link(1, 2), link(2, 3), link(3, 1)), fromFirst(link(1, 2), link(3, 1))

	fmt.Println("included:", s.Included(cut, ring))
	fmt.Println("equivalent:", s.Equivalent(cut, ring))
	witness := s.Witness([]engine.Field{sw}, s.Xor(cut, ring))
	fmt.Println("input:", witness.Input, "trace:", witness.Trace)
	// Output:
	// included: true
	// equivalent: false
	// input: [1] trace: [[2] [3] [3]]
}

func ExampleStore_Run() {
	s := engine.NewStore()
	err := s.Run(context.Background(), engine.MaxBytes(1<<20), func() { s.Range(0, 0, 100_000_000) })
	fmt.Println(err)
	// Output: memory limit reached
}

func ExampleStore_Fork() {
	base := engine.NewStore()
	table := base.Union(base.Assign(0, 1), base.Assign(0, 2))
	base.Freeze()

	fork := base.Fork() // one for each goroutine
	fmt.Println(fork.Forward(table) == fork.Range(0, 1, 2))
	// Output: true
}
