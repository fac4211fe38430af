// Package clock deals out a query's time. Each phase of a search runs under a context with a deadline:
//
//	clock.Share(ctx, 0.25, tryProof) // a quarter of what is left
//	search(ctx)                      // all the rest
//
// The time is that of the wall, unless the context is Counted. Then it only passes as methods Spend work, so
// the same search is cut off at the same step on any machine. Methods read no other clock, and need not know
// which one they have.
//
//	clock.go   deadlines and shares
//	count.go   the clock that counts work
//	job.go     work that only runs on time that others lend it
package clock

import (
	"context"
	"time"
)

// forever is the time left to a context without a deadline.
const forever = 24 * time.Hour

// punctual is a context that reads the clock when asked for its error. A plain deadline relies on a
// timer, which fires 10 ms or more late while searches keep every core busy.
type punctual struct {
	context.Context
	deadline time.Time
	cancel   context.CancelFunc
}

func (c punctual) Err() error {
	if time.Until(c.deadline) <= 0 {
		c.cancel()
	}
	return c.Context.Err()
}

// Value spares Spend a walk through all parents, since none of them counts.
func (c punctual) Value(key any) any {
	if key == (spanKey{}) {
		return nil
	}
	return c.Context.Value(key)
}

// Within returns a context that ends after a duration, or with its parent.
func Within(ctx context.Context, d time.Duration) (context.Context, context.CancelFunc) {
	if s := spanOf(ctx); s != nil {
		return s.within(ctx, d)
	}
	ctx, cancel := context.WithTimeout(ctx, d)
	deadline, _ := ctx.Deadline()
	return punctual{ctx, deadline, cancel}, cancel
}

// Left returns the time until a context's deadline, or a day if it has none.
func Left(ctx context.Context) time.Duration {
	if s := spanOf(ctx); s != nil {
		return s.left()
	}
	if deadline, ok := ctx.Deadline(); ok {
		return max(0, time.Until(deadline))
	}
	return forever
}

// Part returns a fraction of the time that is left.
func Part(ctx context.Context, fraction float64) time.Duration {
	return time.Duration(fraction * float64(Left(ctx)))
}

// Cause is context.Cause, but does not miss a deadline whose timer has yet to fire.
func Cause(ctx context.Context) error {
	if deadline, ok := ctx.Deadline(); ok && time.Until(deadline) <= 0 {
		<-ctx.Done()
	}
	return context.Cause(ctx)
}

// For runs one phase of a search for at most so long, and returns how long it took.
func For(ctx context.Context, d time.Duration, phase func(context.Context)) time.Duration {
	watch := Start(ctx)
	ctx, cancel := Within(ctx, d)
	defer cancel()
	phase(ctx)
	return watch.Elapsed()
}

// Share runs one phase of a search in a fraction of the time that is left, and returns how long it took.
func Share(ctx context.Context, fraction float64, phase func(context.Context)) time.Duration {
	return For(ctx, Part(ctx, fraction), phase)
}

// Ended returns a context that has no time at all. A call that gets it does only what takes no waiting.
func Ended() context.Context { return ended }

var ended = func() context.Context {
	ctx, cancel := context.WithDeadline(context.Background(), time.Unix(0, 0))
	cancel()
	return ctx
}()

// A Stopwatch measures time on the clock of some context.
type Stopwatch struct {
	counter *counter // nil on the wall
	started time.Time
	counted time.Duration
}

// Start returns a stopwatch that starts now.
func Start(ctx context.Context) Stopwatch {
	if s := spanOf(ctx); s != nil {
		return Stopwatch{counter: s.counter, counted: s.now()}
	}
	return Stopwatch{started: time.Now()}
}

// Since returns the stopwatch as if it had been started at an earlier moment, which only matters on the wall.
func (w Stopwatch) Since(started time.Time) Stopwatch {
	w.started = started
	return w
}

// Elapsed returns the time since the start.
func (w Stopwatch) Elapsed() time.Duration {
	if w.counter != nil {
		return w.counter.now() - w.counted
	}
	return time.Since(w.started)
}

// Estimate converts nanoseconds to a duration. Costs grow exponentially, so it stops at about 30 years.
func Estimate(nanoseconds float64) time.Duration { return time.Duration(min(1e18, nanoseconds)) }
