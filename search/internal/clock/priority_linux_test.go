package clock

import (
	"context"
	"syscall"
	"testing"
)

func TestIdleTimeRunsAtALowPriority(t *testing.T) {
	niceness := func() int {
		priority, _ := syscall.Getpriority(syscall.PRIO_PROCESS, syscall.Gettid())
		return 20 - priority
	}
	before := niceness()
	for onMainThread := true; onMainThread; {
		job := NewJob(t.Context())
		var during int
		go job.Run(func(ctx context.Context) {
			Spend(ctx, 1)
			during, onMainThread = niceness(), syscall.Gettid() == process
		})
		job.Lend(Idle(t.Context()))
		if !onMainThread && during != max(before, idleNiceness) || niceness() != before {
			t.Errorf("the job's niceness was %d, and the lender's went from %d to %d", during, before, niceness())
		}
	}
}
