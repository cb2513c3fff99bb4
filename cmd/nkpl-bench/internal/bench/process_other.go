//go:build !unix

package bench

import (
	"os"
	"os/exec"
)

// peakMemory is unknown without rusage.
func peakMemory(*os.ProcessState) int64 { return 0 }

func cancelDescendantsToo(*exec.Cmd) {}
