package pages

import (
	"runtime"
	"runtime/debug"
	"sync"
	"unsafe"
)

// prepared is the part of the heap that [PrepareHeap] has set up and [Expect]
// has not yet claimed. It is held as plain addresses, because a pointer would
// keep the runtime from reusing the memory.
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
	// Allocate one large array with huge pages, and let the collector free it.
	// The request for huge pages stays with those addresses, and the runtime
	// hands them out again in order.
	heap := wholePages(Make[byte](size, size))
	prepared.Lock()
	defer prepared.Unlock()
	prepared.start = uintptr(unsafe.Pointer(unsafe.SliceData(heap)))
	prepared.end = prepared.start + uintptr(len(heap))
	runtime.GC()
}

// Expect says that the heap is about to grow by size bytes. If [PrepareHeap]
// has been called, another core then takes the page faults for that memory
// ahead of time. It works from the last page backwards, while the caller fills
// the memory from the first.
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
