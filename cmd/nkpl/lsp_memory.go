package main

import (
	"context"
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
	"time"
)

// manageMemory tunes the garbage collector for a process that works in bursts
// and then idles for hours.
func manageMemory(ctx context.Context) {
	const (
		// The heap may grow by half between collections. The ballast makes a small
		// heap look larger, so that it is not collected at every other keystroke. It is
		// never written, and so takes no physical memory.
		growthPercent = 50
		ballastSize   = 40 << 20
		// Free memory goes back to the system after an interval with little
		// allocation, if more than releaseThreshold was allocated since it last did.
		interval         = 3 * time.Second
		releaseThreshold = 64 << 20
	)
	if os.Getenv("GOGC") == "" {
		debug.SetGCPercent(growthPercent)
	}
	ballast := make([]byte, ballastSize)
	defer runtime.KeepAlive(ballast)
	ticker := time.NewTicker(interval)
	defer ticker.Stop()
	sample := []metrics.Sample{{Name: "/gc/heap/allocs:bytes"}}
	for atTick, atRelease := uint64(0), uint64(0); ; {
		select {
		case <-ctx.Done():
			return
		case <-ticker.C:
		}
		metrics.Read(sample)
		allocated := sample[0].Value.Uint64()
		if allocated-atTick < releaseThreshold/16 && allocated-atRelease > releaseThreshold {
			debug.FreeOSMemory()
			atRelease = allocated
		}
		atTick = allocated
	}
}
