package compile

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"nkpl/analysis/internal/program/programtest"
	"nkpl/engine"
	"nkpl/syntax/value"
)

func TestANestedRunStaysInsideTheSharedLimit(t *testing.T) {
	p := programtest.Build("check ⊤ ≡ ⊤")
	c := New(Options{Memory: 8 << 20})
	err := c.Plan(p).With(t.Context(), p.Steps[0], func(s *Session) {
		err := s.Run(s.Context(), nil, func() {
			if s.Range(0, 0, 100_000); c.MemoryUsed() < 800_000 {
				t.Errorf("only %d bytes are counted", c.MemoryUsed())
			}
			s.Range(0, 0, 10_000_000)
		})
		if !errors.Is(err, engine.ErrMemory) {
			t.Errorf("the nested run gives %v", err)
		}
	})
	if err != nil || c.MemoryUsed() != 0 {
		t.Errorf("got %v, and %d bytes are still counted", err, c.MemoryUsed())
	}
}

func TestAUnitCountsWhileASessionIsItsFork(t *testing.T) {
	p := programtest.Build("large = @a ∈ 0..100000" + strings.Repeat(" ∪ ⊥", largeDefinition) + "\ncheck large ≡ ⊥")
	c := New(Options{})
	plan, check := c.Plan(p), p.Steps[1]
	for range 2 { // The second time, the unit is there and no session is.
		c.dropIdle()
		if err := plan.With(t.Context(), check, func(s *Session) { s.Term(check, check.Left) }); err != nil {
			t.Fatal(err)
		}
	}
	before := c.MemoryUsed()
	if c.forget(c.units[0]); c.MemoryUsed() != before || before < 800_000 {
		t.Errorf("%d bytes were counted, and then %d", before, c.MemoryUsed())
	}
	if c.dropIdle(); c.MemoryUsed() != 0 {
		t.Errorf("%d bytes are counted for nothing", c.MemoryUsed())
	}
}

// Between these limits, the copy of a definition into its unit stops fitting before
// the definition does.
func TestAUnitWithNoRoomForItsCopyStillServes(t *testing.T) {
	var ranges []string
	for i := range 40 {
		ranges = append(ranges, fmt.Sprintf("@a=%d ⋅ @b ∈ %[1]d..5000", i))
	}
	p := programtest.Build("large = " + strings.Join(ranges, " ∪ ") + strings.Repeat(" ∪ ⊥", 2*largeDefinition) + "\ncheck large ≡ ⊥")
	check, withGarbage := p.Steps[1], 0
	for memory := int64(4 << 20); memory > 2<<20; memory -= 1 << 18 {
		c := New(Options{Memory: memory})
		if err := c.Plan(p).With(t.Context(), check, func(s *Session) {
			if s.Backward(s.Seq(s.Test(s.Field("b"), value.Int(7)).Term(), s.Term(check, check.Left))) != s.And(s.Test(s.Field("b"), value.Int(7)), s.TestSet(s.Field("a"), value.Set{{Last: value.Int(7)}})) {
				t.Errorf("a wrong set in %d bytes", memory)
			}
		}); err != nil {
			t.Fatalf("in %d bytes: %v", memory, err)
		}
		if 2*c.units[0].bytes > memory {
			withGarbage++
		}
	}
	if withGarbage == 0 {
		t.Error("every copy had room")
	}
}
