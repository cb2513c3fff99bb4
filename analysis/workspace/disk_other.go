//go:build !unix

package workspace

import "os"

func identity(_ string, info os.FileInfo) (changed int64, inode uint64) {
	return info.ModTime().UnixNano(), 0
}
