package main

import (
	"sync"

	"nkpl/internal/pages"
)

// tuneForOneRun suits the runtime to a process that fills a fresh heap and then
// exits: page faults would otherwise take a good part of its time. The
// server, which should stay small while it idles, does not call it.
var tuneForOneRun = sync.OnceFunc(func() {
	const expectedHeap = 128 << 20
	pages.PrepareHeap(expectedHeap)
})
