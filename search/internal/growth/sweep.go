package growth

import (
	"context"
	"errors"
)

// sweep counts on a bit array, from where a saved count stopped if there is one.
func (c *count) sweep(ctx context.Context, counter *Counter, s space) error {
	saved := newCheckpoint(c)
	lease := c.Memory.Lease() // the last save outlasts the request
	release, err := counter.claim(ctx, saved.shelf, lease, arrayBytes(s), func() {
		c.Report("states, waiting for another count", sum(c.result.Sizes), 0)
	})
	if err != nil {
		return err
	}
	defer func() { release() }()
	if err := s.prepare(ctx, c.Threads, lease); err != nil {
		return err
	}
	a := newArray(s, len(c.problem.moves), c.Threads, func(states int64) { c.Report("states", states, s.shape().states) })
	loaded, err := saved.load(ctx, a)
	if err != nil {
		return err
	}
	if loaded {
		c.resume(a.sizes) // an equal count may have saved more while this one waited
	} else {
		c.result.Resumed = 0
		a.plant(c.problem.roots)
	}

	err = c.finish(ctx, a, saved)
	if c.result.Complete {
		c.result.Resumable = false
		saved.drop()
		return nil
	}
	c.result.Resumable = saved.exists
	if saved.worthSaving(a) {
		c.result.Resumable = true
		saved.saveInBackground(a, release)
		release = func() {} // the save will
	}
	return err
}

// finish takes an array to the end of the count, and stops to save it whenever that is due.
func (c *count) finish(ctx context.Context, a *array, saved *checkpoint) error {
	for {
		stretch, cancel := context.WithTimeout(ctx, saved.interval(a))
		var finished bool
		var err error
		for !finished && err == nil {
			finished, err = c.step(stretch, a)
		}
		cancel()
		if !errors.Is(err, context.DeadlineExceeded) || ctx.Err() != nil {
			return err
		}
		if saved.worthSaving(a) {
			c.Report("states, saving", a.reached.Load(), a.shape.states)
			saved.save(ctx, a)
		}
	}
}
