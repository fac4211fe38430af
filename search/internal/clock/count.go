package clock

import (
	"context"
	"errors"
	"math"
	"slices"
	"sync"
	"sync/atomic"
	"time"
)

// Counted returns a context whose time passes only as work is spent. So many threads share that work: 2 s of it
// on 4 threads are half a second. A deadline that ctx has on the wall still ends it.
func Counted(ctx context.Context, threads int) context.Context {
	return &span{Context: ctx, counter: newCounter(threads), end: never}
}

// IsCounted reports whether a context's time is counted work.
func IsCounted(ctx context.Context) bool { return spanOf(ctx) != nil }

// Spend says that the caller has done what one thread does in so many nanoseconds, and reports whether ctx has
// ended. The figure must follow from counts alone, as in Spend(ctx, 40*nodes), and be right within a factor of two.
func Spend(ctx context.Context, nanoseconds int) (ended bool) {
	// A loop that only skips its remaining steps must not use up the time of what comes after it.
	if s := spanOf(ctx); s != nil && ctx.Err() == nil {
		s.spend(int64(nanoseconds))
	}
	return ctx.Err() != nil
}

// never is the end of a span without a deadline.
const never = math.MaxInt64

// A counter is a clock that counts nanoseconds of work.
type counter struct {
	threads int64
	work    atomic.Int64
	// job is set if the work is a Job's.
	job *Job

	mu    sync.Mutex
	spans []*span // those that have yet to end
	// due is the first of their ends.
	due atomic.Int64
}

func newCounter(threads int) *counter {
	c := &counter{threads: int64(max(1, threads))}
	c.due.Store(never)
	return c
}

func (c *counter) now() time.Duration { return time.Duration(c.work.Load() / c.threads) }

func (c *counter) spend(work int64) {
	if c.work.Add(work) >= c.due.Load() {
		c.update(func() {})
	}
	if c.job != nil {
		c.job.charge(work)
	}
}

// update changes the list of spans, and ends those whose work is done.
func (c *counter) update(change func()) {
	c.mu.Lock()
	defer c.mu.Unlock()
	change()
	due := int64(never)
	c.spans = slices.DeleteFunc(c.spans, func(s *span) bool {
		if s.end <= c.work.Load() {
			s.cancel(context.DeadlineExceeded)
			return true
		}
		due = min(due, s.end)
		return false
	})
	c.due.Store(due)
}

// A span is a context that ends when its counter has reached so much work.
type span struct {
	context.Context
	*counter
	end    int64
	cancel context.CancelCauseFunc
}

type spanKey struct{}

func spanOf(ctx context.Context) *span {
	s, _ := ctx.Value(spanKey{}).(*span)
	return s
}

func (s *span) Value(key any) any {
	if key == (spanKey{}) {
		return s
	}
	return s.Context.Value(key)
}

func (s *span) Err() error {
	if s.job != nil {
		s.job.awaitLoan()
	}
	err := s.Context.Err()
	if err != nil && errors.Is(context.Cause(s.Context), context.DeadlineExceeded) {
		return context.DeadlineExceeded
	}
	return err
}

func (s *span) left() time.Duration {
	switch {
	case s.Context.Err() != nil:
		return 0
	case s.end == never:
		return forever
	}
	return time.Duration(max(0, s.end-s.work.Load()) / s.threads)
}

// within returns a shorter span. ctx is s, or is derived from it.
func (s *span) within(ctx context.Context, d time.Duration) (context.Context, context.CancelFunc) {
	work := int64(Estimate(float64(d) * float64(s.threads)))
	inner := &span{counter: s.counter, end: min(s.end, s.work.Load()+work)}
	inner.Context, inner.cancel = context.WithCancelCause(ctx)
	s.update(func() { s.spans = append(s.spans, inner) })
	return inner, func() {
		inner.cancel(nil)
		s.update(func() { s.spans = slices.DeleteFunc(s.spans, func(other *span) bool { return other == inner }) })
	}
}

// Metered returns a context that spends so many nanoseconds whenever it is asked for its error. It is for code
// outside the search, which asks once for each step and cannot Spend.
func Metered(ctx context.Context, nanoseconds int) context.Context { return metered{ctx, nanoseconds} }

type metered struct {
	context.Context
	nanoseconds int
}

func (m metered) Err() error {
	Spend(m.Context, m.nanoseconds)
	return m.Context.Err()
}
