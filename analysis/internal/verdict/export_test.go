package verdict

import (
	"testing"

	"nkpl/analysis/internal/encoding"
	"nkpl/engine"
)

// SpoilWitnesses passes each witness of the engine through spoil, until the test ends.
func SpoilWitnesses(t *testing.T, spoil func(*engine.Witness) *engine.Witness) {
	original := encoding.FindWitness
	t.Cleanup(func() { encoding.FindWitness = original })
	encoding.FindWitness = func(s *engine.Store, fields []engine.Field, term engine.Term) *engine.Witness {
		return spoil(original(s, fields, term))
	}
}
