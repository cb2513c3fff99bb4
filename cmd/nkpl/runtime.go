package main

import (
	"runtime/debug"
	"sync"

	"nkpl/internal/pages"
)

// If the system caps the process's memory, the garbage collector must run before
// the heap reaches that cap.
func init() {
	if limit := pages.Cap(); limit != pages.NoCap {
		debug.SetMemoryLimit(min(limit/4*3, debug.SetMemoryLimit(-1)))
	}
}

// tuneForOneRun asks for huge pages for a process that fills a fresh heap and then
// exits. Page faults would otherwise take a good part of its time. The server does
// not call it, because it should stay small while it is idle.
var tuneForOneRun = sync.OnceFunc(func() {
	const expectedHeap = 128 << 20
	pages.PrepareHeap(int(min(expectedHeap, pages.Cap()/4)))
})
