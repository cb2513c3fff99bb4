package pages

import (
	"runtime"
	"runtime/debug"
	"sync"
	"unsafe"
)

// prepared is the part of the heap that nobody has expected to fill yet. It is
// kept as addresses, which do not stop the runtime from using it.
var prepared struct {
	sync.Mutex
	start, end uintptr
}

// PrepareHeap asks for huge pages for the next size bytes of the heap, whatever
// will be put there. They take no memory until they are used. It runs the
// garbage collector, so call it while the heap is still small.
func PrepareHeap(size int) {
	if runtime.GOOS != "linux" || size < hugePage {
		return
	}
	defer debug.SetGCPercent(debug.SetGCPercent(-1))
	// The advice stays with the addresses, which the runtime uses again, in order.
	heap := wholePages(Make[byte](size, size))
	prepared.Lock()
	defer prepared.Unlock()
	prepared.start = uintptr(unsafe.Pointer(unsafe.SliceData(heap)))
	prepared.end = prepared.start + uintptr(len(heap))
	runtime.GC()
}

// Expect says that the heap is about to grow by size bytes. If it was prepared,
// another core then fetches those pages from the system, last first, and so meets
// the caller half way.
func Expect(size int) {
	prepared.Lock()
	defer prepared.Unlock()
	start := prepared.start
	end := min(start+uintptr(size/hugePage*hugePage), prepared.end)
	if prepared.start = end; start == end || runtime.GOMAXPROCS(0) == 1 {
		return
	}
	go func() {
		for ; end > start; end -= hugePage {
			populate(end-hugePage, hugePage)
		}
	}()
}
