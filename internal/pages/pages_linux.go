package pages

import "syscall"

// adviseHuge is only advice: the memory works the same if it is refused.
func adviseHuge(memory []byte) { _ = syscall.Madvise(memory, syscall.MADV_HUGEPAGE) }
