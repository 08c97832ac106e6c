package work

import (
	"context"
	"time"
)

// ShareOfTimeLeft returns a context that ends when a share of the time until ctx's deadline has passed.
func ShareOfTimeLeft(ctx context.Context, share float64) (context.Context, context.CancelFunc) {
	deadline, limited := ctx.Deadline()
	if !limited {
		return context.WithCancel(ctx)
	}
	return context.WithTimeout(ctx, time.Duration(share*float64(time.Until(deadline))))
}
