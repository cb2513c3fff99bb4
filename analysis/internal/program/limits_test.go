package program

import (
	"testing"

	"nkpl/internal/pages"
)

func TestAMemoryCapLowersTheLimitOnSteps(t *testing.T) {
	for memoryCap, want := range map[int64]int{pages.NoCap: MaxSteps, 2 << 30: MaxSteps, 512 << 20: 260_000, 1: 10_000} {
		if got := stepsWithin(memoryCap); got != want {
			t.Errorf("%d bytes allow %d steps, want %d", memoryCap, got, want)
		}
	}
}
