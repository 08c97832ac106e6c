package parallel

import (
	"context"
	"fmt"
	"strings"
	"sync/atomic"
	"testing"
)

func TestPanicStopsTheOthersAndReachesTheCaller(t *testing.T) {
	var stopped atomic.Int32
	defer func() {
		if fault := fmt.Sprint(recover()); !strings.HasPrefix(fault, "broken\n") || stopped.Load() != 2 {
			t.Errorf("%d workers stopped, and the caller saw %q", stopped.Load(), fault)
		}
	}()
	Run(context.Background(), 3, func(ctx context.Context, worker int) {
		if worker == 1 {
			panic("broken")
		}
		<-ctx.Done()
		stopped.Add(1)
	})
}
