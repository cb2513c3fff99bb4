package pages

import "golang.org/x/sys/unix"

// adviseHuge is only advice: the memory works the same if it is refused.
func adviseHuge(memory []byte) { _ = unix.Madvise(memory, unix.MADV_HUGEPAGE) }

// populate is as if the memory were written to, but leaves what it holds. Old
// kernels refuse, which costs only the head start.
func populate(address, size uintptr) {
	_, _, _ = unix.Syscall(unix.SYS_MADVISE, address, size, unix.MADV_POPULATE_WRITE)
}
