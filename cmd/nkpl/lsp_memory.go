package main

import (
	"context"
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
	"time"
)

// manageMemory suits the garbage collector to a process that works in bursts
// and then idles for hours.
func manageMemory(ctx context.Context) {
	const (
		// The heap may grow by half between collections. The ballast, which is
		// never touched, spares a small one a collection at every other keystroke.
		growthPercent = 50
		ballastSize   = 40 << 20
		lull          = 3 * time.Second
		// Garbage goes back to the system in a lull, once there may be this much.
		muchMemory = 64 << 20
	)
	if os.Getenv("GOGC") == "" {
		debug.SetGCPercent(growthPercent)
	}
	ballast := make([]byte, ballastSize)
	defer runtime.KeepAlive(ballast)
	ticker := time.NewTicker(lull)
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
		if allocated-atTick < muchMemory/16 && allocated-atRelease > muchMemory {
			debug.FreeOSMemory()
			atRelease = allocated
		}
		atTick = allocated
	}
}
