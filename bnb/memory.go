package bnb

import "runtime/metrics"

const (
	// memoryCheckEvery is the number of nodes between two looks at the heap.
	memoryCheckEvery = 64
	// liveShare is the share of the memory limit that live data may fill. The collector needs the rest.
	liveShare = 0.5
)

// isCrowded reports whether the live heap, as of the last collection, has filled its share of the limit.
func isCrowded(limit int64) bool {
	samples := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	metrics.Read(samples)
	return float64(samples[0].Value.Uint64()) >= liveShare*float64(limit)
}
