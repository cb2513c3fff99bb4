package main

import (
	"runtime/debug"
	"sync"

	"nkpl/internal/pages"
)

// Under a cap, garbage is collected before it can get the process ended.
func init() {
	if limit := pages.Cap(); limit != pages.NoCap {
		debug.SetMemoryLimit(min(limit/4*3, debug.SetMemoryLimit(-1)))
	}
}

// tuneForOneRun suits the runtime to a process that fills a fresh heap and then
// exits: page faults would otherwise take a good part of its time. The
// server, which should stay small while it idles, does not call it.
var tuneForOneRun = sync.OnceFunc(func() {
	const expectedHeap = 128 << 20
	pages.PrepareHeap(int(min(expectedHeap, pages.Cap()/4)))
})
