package memory

import (
	"runtime"
	"runtime/metrics"
	"testing"
)

func TestALargeHeapIsNotLetDouble(t *testing.T) {
	t.Setenv("GOGC", "")
	Pace()
	held, percent := make([]byte, 4*headroom), []metrics.Sample{{Name: "/gc/gogc:percent"}}
	for range 1000 {
		runtime.GC()
		if metrics.Read(percent); percent[0].Value.Uint64() <= usualGrowth/4 {
			runtime.KeepAlive(held)
			return
		}
	}
	t.Errorf("the heap may still grow by %d%%", percent[0].Value.Uint64())
}
