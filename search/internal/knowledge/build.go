package knowledge

import (
	"context"
	"errors"
	"time"

	"github.com/cayleyd/cayleyd/search/internal/budget"
	"github.com/cayleyd/cayleyd/search/internal/clock"
)

// A build is the making of one table or ball. The cache owns it, and it runs on the time of whoever wants the
// result. When they stop waiting it stands still, so no work is lost at the end of a query.
type build struct {
	*clock.Job
	// name tells it from other builds for the same place.
	name  string
	lease *budget.Lease
	// err may be read once the job is done.
	err error
}

// errBuildFailed is the outcome of a build that panicked.
var errBuildFailed = errors.New("building a table failed; the log has the cause")

// lend gives ctx's time to the build of some name for one of an owner's places, and starts it as work if there is
// none. A place has one build at a time. So another one there gets the time instead, or is abandoned if nobody waits
// for it. A nil error thus only means that the caller should look again at what the place holds.
func lend(ctx context.Context, o Owner, place, name string, work func(context.Context, *budget.Lease) error) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	c, e := o.owner()
	c.mu.Lock()
	b := e.builds[place]
	if b == nil {
		b = &build{Job: clock.NewJob(e.wanted), name: name, lease: c.Ledger.Lease()}
		e.builds[place] = b
		c.work.Go(func() { b.Run(func(ctx context.Context) { c.run(ctx, e, place, b, work) }) })
	}
	c.mu.Unlock()
	if b.name != name && !b.Lent() {
		b.Abandon()
	}
	switch {
	case !b.Lend(ctx):
		return ctx.Err()
	case e.wanted.Err() != nil:
		return errDropped
	case b.name != name || errors.Is(b.err, context.Canceled):
		return nil
	}
	return b.err
}

var errDropped = errors.New("the puzzle's store was dropped")

// run is the life of a build. A panic is logged, since it may have no query to fail.
func (c *Cache) run(
	ctx context.Context, e *entry, place string, b *build, work func(context.Context, *budget.Lease) error,
) {
	defer func() {
		if cause := recover(); cause != nil {
			c.log.Error("a build failed", "build", b.name, "panic", cause)
			b.err = errBuildFailed
		}
		b.lease.Release()
		c.mu.Lock()
		defer c.mu.Unlock()
		delete(e.builds, place)
	}()
	b.err = work(ctx, b.lease)
}

// unwindTime is the longest that a search waits for an abandoned build to return.
const unwindTime = 50 * time.Millisecond

// abandonLargestBuild takes back the memory of a build that stands still, and reports whether there was any.
func (c *Cache) abandonLargestBuild() bool {
	var largest *build
	c.mu.Lock()
	for e := range c.entries() {
		for _, b := range e.builds {
			if !b.Lent() && b.lease.Held() > 0 && (largest == nil || b.lease.Held() > largest.lease.Held()) {
				largest = b
			}
		}
	}
	c.mu.Unlock()
	if largest == nil {
		return false
	}
	select {
	case <-largest.Abandon():
	case <-time.After(unwindTime):
		largest.lease.Release() // it will let go at its next step
	}
	return true
}

// background runs short work that no query waits for, such as a write. A panic there is logged.
func (c *Cache) background(e *entry, work func()) {
	c.mu.Lock()
	e.chores++
	c.mu.Unlock()
	c.work.Go(func() {
		defer func() {
			if cause := recover(); cause != nil {
				c.log.Error("background work failed", "panic", cause)
			}
			c.mu.Lock()
			defer c.mu.Unlock()
			e.chores--
			c.settle(e)
		}()
		work()
	})
}
