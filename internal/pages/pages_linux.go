package pages

import "golang.org/x/sys/unix"

// adviseHuge asks for huge pages. The memory works the same if the system refuses.
func adviseHuge(memory []byte) { _ = unix.Madvise(memory, unix.MADV_HUGEPAGE) }

// populate faults the pages in as a write would, but does not change their
// contents. Old kernels refuse, and the pages are then faulted in on first use.
func populate(address, size uintptr) {
	_, _, _ = unix.Syscall(unix.SYS_MADVISE, address, size, unix.MADV_POPULATE_WRITE)
}
