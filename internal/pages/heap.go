package pages

import (
	"runtime"
	"runtime/debug"
)

// PrepareHeap asks for huge pages for the next size bytes of the heap, whatever
// will be put there. They take no memory until they are used. It runs the
// garbage collector, so call it while the heap is still small.
func PrepareHeap(size int) {
	if runtime.GOOS != "linux" {
		return
	}
	defer debug.SetGCPercent(debug.SetGCPercent(-1))
	// The advice stays with the addresses, which the runtime uses again.
	Make[byte](0, size)
	runtime.GC()
}
