package memory

import (
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
)

// A heap may grow by usualGrowth percent between two collections, or by headroom if that is less, but always by
// leastGrowth percent.
const usualGrowth, leastGrowth, headroom = 100, 20, 144 << 20

// A small heap may grow by leastRoom. Go counts any heap as at least leastHeap.
const leastRoom, leastHeap = 24 << 20, 4 << 20

// Pace keeps a large heap from doubling between two collections, and spares a small one most of them, unless GOGC says
// otherwise.
func Pace() {
	if os.Getenv("GOGC") != "" {
		return
	}
	live := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	metrics.Read(live)
	debug.SetGCPercent(growthFor(live[0].Value.Uint64()))
	runtime.AddCleanup(new(*int), func(struct{}) { Pace() }, struct{}{}) // the next collection frees the object
}

func growthFor(live uint64) (percent int) {
	room := min(max(live, leastRoom), headroom)
	return int(max(leastGrowth, usualGrowth*room/max(live, leastHeap)))
}
