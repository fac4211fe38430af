package clock

import (
	"runtime"
	"syscall"
)

// idleNiceness gets a tenth of a core that another program wants. With less, a thread that the garbage collector
// waits for could hold up a request.
const idleNiceness = 10

// yieldToOtherPrograms lowers the priority of the calling goroutine. Only the privileged may raise a thread's
// again, so the goroutine keeps its thread, and the two end together.
func yieldToOtherPrograms() {
	runtime.LockOSThread()
	thread := syscall.Gettid()
	if thread == process { // the main thread cannot end
		runtime.UnlockOSThread()
		return
	}
	_ = syscall.Setpriority(syscall.PRIO_PROCESS, thread, idleNiceness) // it fails if the priority is lower already
}

var process = syscall.Getpid()
