package kernel

import (
	"fmt"
	"runtime/debug"
	"sync"
	"sync/atomic"
)

// Parallel calls work once for each item below count, on up to so many threads, and waits.
// Calls with the same worker number never overlap. A panic in any of them is raised again in the
// caller, where it can be recovered.
func Parallel(threads, count int, work func(worker, item int)) {
	if threads <= 1 || count <= 1 {
		for item := range count {
			work(0, item)
		}
		return
	}
	var (
		next   atomic.Int64
		failed atomic.Pointer[string]
		others sync.WaitGroup
	)
	run := func(worker int) {
		defer func() {
			if cause := recover(); cause != nil {
				failed.CompareAndSwap(nil, new(fmt.Sprintf("%v\n%s", cause, debug.Stack())))
			}
		}()
		for item := int(next.Add(1)) - 1; item < count && failed.Load() == nil; item = int(next.Add(1)) - 1 {
			work(worker, item)
		}
	}
	for worker := 1; worker < min(threads, count); worker++ {
		others.Go(func() { run(worker) })
	}
	run(0)
	others.Wait()
	if cause := failed.Load(); cause != nil {
		panic(*cause)
	}
}
