//go:build unix

package workspace

import (
	"os"

	"golang.org/x/sys/unix"
)

// identity returns a file's change time, which no tool can set back, and its inode.
func identity(path string, info os.FileInfo) (changed int64, inode uint64) {
	var stat unix.Stat_t
	if unix.Stat(path, &stat) != nil {
		return info.ModTime().UnixNano(), 0
	}
	return stat.Ctim.Nano(), stat.Ino
}
