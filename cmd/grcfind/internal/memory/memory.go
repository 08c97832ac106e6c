// Package memory holds the running process to a memory limit, on any operating system.
package memory

import (
	"fmt"
	"os"
	"runtime/debug"
	"runtime/metrics"
	"time"
)

// interval is short enough that a process cannot fill much more than 50 MB between two looks.
const interval = 10 * time.Millisecond

// Room returns the part of a limit that is left for Go's heap, beside the program's code and its libraries' data.
func Room(limit int64) int64 {
	const laterPages = 8 << 20 // of code that has not run yet
	return max(limit-max(used()-heldByGo(), 0)-laterPages, limit/4)
}

// Watch calls exceeded once if the process comes to use more than limit bytes.
func Watch(limit int64, exceeded func()) {
	// The collector works harder as the limit nears, so that garbage alone does not reach it.
	debug.SetMemoryLimit(Room(limit) / 4 * 3)
	go func() {
		for used() <= limit {
			time.Sleep(interval)
		}
		exceeded()
	}()
}

// used returns the resident size where Linux tells it, since that counts HiGHS too, and else what Go holds.
func used() int64 {
	if text, err := os.ReadFile("/proc/self/statm"); err == nil {
		var mapped, resident int64
		if _, err := fmt.Sscan(string(text), &mapped, &resident); err == nil {
			return resident * int64(os.Getpagesize())
		}
	}
	return heldByGo()
}

func heldByGo() int64 {
	samples := []metrics.Sample{{Name: "/memory/classes/total:bytes"}, {Name: "/memory/classes/heap/released:bytes"}}
	metrics.Read(samples)
	return int64(samples[0].Value.Uint64() - samples[1].Value.Uint64())
}
