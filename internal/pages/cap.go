package pages

import "math"

// NoCap is what [Cap] returns if the process has none.
const NoCap = math.MaxInt64
