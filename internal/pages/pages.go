// Package pages makes large arrays that are quick to fill, and knows how much
// memory the process may have.
//
// Fresh memory costs a page fault for every 4 KiB when it is first written,
// which can take longer than working out what to write. Where the system gives
// huge pages only on request, this package asks for them.
package pages

import "unsafe"

const hugePage = 2 << 20

// Make is make([]T, length, capacity), for an array that is about to be filled
// from its start to nearly its capacity.
func Make[T any](length, capacity int) []T {
	array := make([]T, length, capacity)
	var element T
	if size := uintptr(capacity) * unsafe.Sizeof(element); size >= hugePage {
		start := unsafe.Pointer(unsafe.SliceData(array))
		if inner := wholePages(unsafe.Slice((*byte)(start), size)); len(inner) > 0 {
			adviseHuge(inner)
		}
	}
	return array
}

// wholePages returns the huge pages that lie inside memory, which is at least
// as long as one.
func wholePages(memory []byte) []byte {
	memory = memory[-uintptr(unsafe.Pointer(unsafe.SliceData(memory)))%hugePage:]
	return memory[:len(memory)/hugePage*hugePage]
}
