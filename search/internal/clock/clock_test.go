package clock

import (
	"context"
	"errors"
	"testing"
	"time"
)

// stepsUntilEnd spends a millisecond at a time.
func stepsUntilEnd(ctx context.Context) (steps int) {
	for steps = 1; !Spend(ctx, int(time.Millisecond)); steps++ {
	}
	return steps
}

func TestCountedTimePassesOnlyWithWork(t *testing.T) {
	ctx, cancel := Within(Counted(t.Context(), 2), time.Second)
	defer cancel()
	Share(ctx, 0.25, func(ctx context.Context) {
		derived, cancel := context.WithCancel(ctx)
		defer cancel()
		if steps := stepsUntilEnd(derived); steps != 500 || !errors.Is(ctx.Err(), context.DeadlineExceeded) {
			t.Errorf("a quarter of a second on two threads ended after %d ms of work, with %v", steps, ctx.Err())
		}
	})
	if left := Left(ctx); left != 750*time.Millisecond || ctx.Err() != nil {
		t.Errorf("%v is left, with the error %v", left, ctx.Err())
	}
}

func TestADeadlineOnTheWallEndsCountedTime(t *testing.T) {
	wall, cancel := Within(t.Context(), 0)
	defer cancel()
	For(Counted(wall, 1), time.Hour, func(ctx context.Context) {
		if ctx.Err() == nil || Left(ctx) != 0 {
			t.Errorf("%v is left, with the error %v", Left(ctx), ctx.Err())
		}
	})
}

func TestAJobRunsOnlyOnLentTime(t *testing.T) {
	steps := make(chan int, 100)
	job := NewJob(t.Context())
	go job.Run(func(ctx context.Context) {
		for step := range 25 {
			steps <- step
			Spend(ctx, int(time.Millisecond))
		}
	})
	ctx := Counted(t.Context(), 1)
	for _, want := range []int{10, 20, 25} {
		var done bool
		For(ctx, 10*time.Millisecond, func(ctx context.Context) { done = job.Lend(ctx) })
		if len(steps) != want || done != (want == 25) {
			t.Fatalf("it has made %d steps, not %d; done: %v", len(steps), want, done)
		}
	}
}

func TestAnAbandonedJobReturns(t *testing.T) {
	job := NewJob(t.Context())
	var steps int
	go job.Run(func(ctx context.Context) { steps = stepsUntilEnd(ctx) })
	For(Counted(t.Context(), 1), 3*time.Millisecond, func(ctx context.Context) { job.Lend(ctx) })
	<-job.Abandon()
	if steps != 3 {
		t.Errorf("it made %d steps in 3 ms", steps)
	}
}
