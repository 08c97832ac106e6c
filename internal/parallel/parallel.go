// Package parallel runs work on several goroutines so that a panic in any of them reaches the caller.
package parallel

import (
	"context"
	"fmt"
	"runtime/debug"
	"sync"
)

// Run calls work(ctx, 0) to work(ctx, size-1) at once, and waits for all. If one panics, the others' context ends, and
// once they have returned Run panics on the caller's goroutine, where it can be recovered.
func Run(ctx context.Context, size int, work func(ctx context.Context, worker int)) {
	if size <= 1 {
		work(ctx, 0)
		return
	}
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	var running sync.WaitGroup
	var first sync.Once
	var fault string
	for worker := range size {
		running.Go(func() {
			defer func() {
				if cause := recover(); cause != nil {
					first.Do(func() { fault = fmt.Sprintf("%v\n%s", cause, debug.Stack()) })
					cancel()
				}
			}()
			work(ctx, worker)
		})
	}
	if running.Wait(); fault != "" {
		panic(fault)
	}
}
