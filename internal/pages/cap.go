package pages

import (
	"math"
	"sync"
)

// NoCap is what [Cap] returns if the process has none.
const NoCap = math.MaxInt64

// Cap returns the bytes past which the system would end the process, as they
// were at the first call. Only Linux's limits are known.
var Cap = sync.OnceValue(readCap)
