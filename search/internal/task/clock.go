package task

import (
	"context"
	"time"
)

// punctual is a context that reads the clock when asked for its error. A plain deadline relies on a
// timer, which fires 10 ms or more late while searches keep every core busy.
type punctual struct {
	context.Context
	cancel context.CancelFunc
}

func (c punctual) Err() error {
	if deadline, _ := c.Deadline(); time.Until(deadline) <= 0 {
		c.cancel()
	}
	return c.Context.Err()
}

// Within returns a context that ends after a duration, or with its parent.
func Within(ctx context.Context, d time.Duration) (context.Context, context.CancelFunc) {
	ctx, cancel := context.WithTimeout(ctx, d)
	return punctual{ctx, cancel}, cancel
}

// Left returns the time until a context's deadline, or a day if it has none.
func Left(ctx context.Context) time.Duration {
	if deadline, ok := ctx.Deadline(); ok {
		return max(0, time.Until(deadline))
	}
	return 24 * time.Hour
}

// Cause is context.Cause, but does not miss a deadline whose timer has yet to fire.
func Cause(ctx context.Context) error {
	if Left(ctx) == 0 {
		<-ctx.Done()
	}
	return context.Cause(ctx)
}

// Share runs one phase of a search in a fraction of the time that is left.
func Share(ctx context.Context, fraction float64, phase func(context.Context)) {
	ctx, cancel := Within(ctx, time.Duration(fraction*float64(Left(ctx))))
	defer cancel()
	phase(ctx)
}
