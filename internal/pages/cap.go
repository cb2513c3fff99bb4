package pages

import (
	"math"
	"sync"
)

// NoCap is what [Cap] returns if the process has none.
const NoCap = math.MaxInt64

// Cap returns how many bytes the process may use before the system ends it. The
// limit is read once, at the first call. Only Linux's limits are known.
var Cap = sync.OnceValue(readCap)
