package pages

import (
	"fmt"
	"io/fs"
	"os"
	"strconv"
	"strings"
	"syscall"
)

// readCap returns the least of the container's limit, ulimit -d and ulimit -v.
func readCap() int64 {
	limit := containerCap(os.DirFS("/sys/fs/cgroup"))
	var data, addresses syscall.Rlimit
	if syscall.Getrlimit(syscall.RLIMIT_DATA, &data) == nil && data.Cur < NoCap {
		limit = min(limit, int64(data.Cur))
	}
	if syscall.Getrlimit(syscall.RLIMIT_AS, &addresses) == nil && addresses.Cur < NoCap {
		// ulimit -v counts address space, and the runtime has already reserved
		// a lot of it that it will never fill.
		var reserved int64
		if status, err := os.ReadFile("/proc/self/statm"); err == nil {
			_, _ = fmt.Sscan(string(status), &reserved)
		}
		limit = min(limit, int64(addresses.Cur)-reserved*int64(os.Getpagesize()))
	}
	return limit
}

// containerCap returns the memory limit of the control group at the root of a
// cgroup file system, which inside a container is the container's.
func containerCap(cgroups fs.FS) int64 {
	for _, name := range []string{"memory.max", "memory/memory.limit_in_bytes"} {
		text, err := fs.ReadFile(cgroups, name)
		if err != nil {
			continue
		}
		if limit, err := strconv.ParseInt(strings.TrimSpace(string(text)), 10, 64); err == nil && limit > 0 {
			return limit
		}
	}
	return NoCap
}
