//go:build !linux

package pages

// Cap returns the bytes past which the system would end the process. Only
// Linux's limits are known.
func Cap() int64 { return NoCap }
