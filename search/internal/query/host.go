// Package query is the course of one search, from a problem to its result. Host.Solve goes through these steps,
// and none of them calls an earlier one:
//
//	punctual.go   watches the time limit of a puzzle that is slow to set up
//	query.go      takes hold of the puzzle's knowledge, memory and a clock
//	seed.go       gets a first path in the puzzle's own moves, if a metric hides them
//	solve.go      takes the goals in turn, and keeps the nearest. For each of them:
//	  theory.go     asks the methods that need no search
//	  target.go     opens the goal's store, and finds which of its rotations are reachable
//	  goal.go       hands it to the portfolio, unless recall.go has a stored answer
//	  overtime.go   goes on past the limit while there is no path
//	  remember.go   leaves what was found to later queries
//	result.go     states the path in the puzzle's own moves, and replays it
//
// Beside them, host.go has what all queries share, terms.go what one of them is asked, progress.go what it reports
// meanwhile, outlook.go how it judges its path, and share.go its part in another machine's proof.
//
// Work that is no search, such as filling a library, takes the same hold with Host.Begin. count.go has what a count of
// states asks about the goal.
package query

import (
	"cmp"
	"context"
	"sync"
	"sync/atomic"
	"time"

	"github.com/cayleyd/cayleyd/search/internal/ici"
	"github.com/cayleyd/cayleyd/search/internal/knowledge"
	"github.com/cayleyd/cayleyd/search/internal/method"
)

// A Host is what the queries of one engine share. It is safe for concurrent use.
type Host struct {
	Cache *knowledge.Cache
	// Table returns the methods.
	Table func(*ici.Setup) []method.Method
	// Threads is the most that one query uses.
	Threads atomic.Int64

	// searches has those that may outlast their calls.
	searches sync.WaitGroup

	mu      sync.Mutex
	running int
	lastEnd time.Time
	// These are set while there is work in idle time.
	interrupt context.CancelFunc
	yielded   chan struct{}
}

// ThreadsFor returns the threads that a query gets.
func (h *Host) ThreadsFor(t Terms) int {
	most := int(h.Threads.Load())
	return min(cmp.Or(t.Threads, most), most)
}

// Close ends work in the background and finishes saving. No query may be running.
func (h *Host) Close() {
	h.searches.Wait()
	h.Cache.Close()
}

const (
	// QuietTime must pass without a query before a host is idle, so that no work comes between those of a script.
	QuietTime = 200 * time.Millisecond
	// A query waits at most yieldTime for such work to let go of its memory.
	yieldTime = 25 * time.Millisecond
)

// WhileIdle runs some work under a context that ends as soon as a query begins. It reports whether it did: not if
// a query runs or has just run, or other such work.
func (h *Host) WhileIdle(ctx context.Context, work func(context.Context)) bool {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	h.mu.Lock()
	idle := h.running == 0 && h.interrupt == nil && time.Since(h.lastEnd) >= QuietTime
	if idle {
		h.interrupt, h.yielded = cancel, make(chan struct{})
	}
	h.mu.Unlock()
	if !idle {
		return false
	}
	defer func() {
		h.mu.Lock()
		defer h.mu.Unlock()
		close(h.yielded)
		h.interrupt = nil
	}()
	work(ctx)
	return true
}

// enter interrupts the work in idle time, and keeps it out until leave is called.
func (h *Host) enter() {
	h.mu.Lock()
	h.running++
	interrupt, yielded := h.interrupt, h.yielded
	h.mu.Unlock()
	if interrupt == nil {
		return
	}
	interrupt()
	select {
	case <-yielded:
	case <-time.After(yieldTime):
	}
}

func (h *Host) leave() {
	h.mu.Lock()
	defer h.mu.Unlock()
	h.running--
	h.lastEnd = time.Now()
}
