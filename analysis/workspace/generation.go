package workspace

import "slices"

// A generation is the decided jobs that lost their last subscriber in one change.
// They are kept for a while, so that undoing the change, or repairing a broken
// definition, needs no verification.
type generation struct {
	jobs   []*job
	weight int
}

const (
	maxGenerations  = 200
	maxUnusedWeight = 100_000
	// A verdict weighs 1. A failure weighs this much more, because it has evidence.
	evidenceWeight = 50
)

// addGeneration stores a generation, and deletes the oldest ones beyond the limits.
func (s *scheduler) addGeneration(gen *generation) {
	s.unused, s.unusedWeight = append(s.unused, gen), s.unusedWeight+gen.weight
	for len(s.unused) > maxGenerations || len(s.unused) > 1 && s.unusedWeight > maxUnusedWeight {
		oldest := s.unused[0]
		s.unused, s.unusedWeight = slices.Delete(s.unused, 0, 1), s.unusedWeight-oldest.weight
		for _, j := range oldest.jobs {
			if j.generation == oldest {
				delete(s.jobs, j.key)
			}
		}
	}
}
