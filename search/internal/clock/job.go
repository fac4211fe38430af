package clock

import (
	"context"
	"slices"
	"sync"
	"sync/atomic"
)

// A Job is long work, such as filling a table, that runs only while somebody lends it time. In between it
// stands still wherever it last asked its context for an error, with all its variables as they were. So any loop
// that heeds its context can be taken up again, with no code of its own for that:
//
//	job := clock.NewJob(life)
//	go job.Run(fillTable)
//	job.Lend(oneQuery)     // false: the query's time was up first
//	job.Lend(anotherQuery) // true: the table is full
//
// The job's own clock counts its work on one thread, so a limit that it sets itself does not run while it stands.
type Job struct {
	life    context.Context
	abandon context.CancelFunc
	done    chan struct{}

	mu    sync.Mutex
	loans []*loan
	// offered is closed and replaced when a loan is added.
	offered chan struct{}
	// current is the loan that the job last ran on.
	current atomic.Pointer[loan]
}

// A loan is one caller's time.
type loan struct {
	context.Context
	span *span // nil on the wall
	idle bool
}

type idleKey struct{}

// Idle marks a context's time as of no value to anybody. A job that runs on it lets other programs go first.
func Idle(ctx context.Context) context.Context { return context.WithValue(ctx, idleKey{}, true) }

// NewJob returns a job whose context ends with life.
func NewJob(life context.Context) *Job {
	j := &Job{done: make(chan struct{}), offered: make(chan struct{})}
	j.life, j.abandon = context.WithCancel(life)
	return j
}

// Run does the work, on the caller's goroutine. That must be one of its own, since Idle may lower its priority for good.
func (j *Job) Run(work func(context.Context)) {
	defer close(j.done)
	defer j.abandon()
	own := newCounter(1)
	own.job = j
	j.awaitLoan()
	work(&span{Context: j.life, counter: own, end: never})
}

// Lend lets the job run until it is done or ctx ends, and reports whether it is done.
func (j *Job) Lend(ctx context.Context) (done bool) {
	l := &loan{Context: ctx, span: spanOf(ctx), idle: ctx.Value(idleKey{}) != nil}
	j.mu.Lock()
	j.loans = append(slices.Clone(j.loans), l)
	close(j.offered)
	j.offered = make(chan struct{})
	j.mu.Unlock()
	defer func() {
		j.mu.Lock()
		defer j.mu.Unlock()
		j.loans = slices.DeleteFunc(slices.Clone(j.loans), func(other *loan) bool { return other == l })
	}()
	select {
	case <-j.done:
		return true
	case <-ctx.Done():
		return false
	}
}

// Lent reports whether somebody is waiting for the job.
func (j *Job) Lent() bool {
	j.mu.Lock()
	defer j.mu.Unlock()
	return len(j.loans) > 0
}

// Abandon ends the job's context, and returns a channel that is closed once the work has returned.
func (j *Job) Abandon() <-chan struct{} {
	j.abandon()
	return j.done
}

// awaitLoan returns when the job may go on, or must end.
func (j *Job) awaitLoan() {
	for j.life.Err() == nil {
		if l := j.current.Load(); l != nil && l.Err() == nil {
			if l.idle {
				yieldToOtherPrograms()
			}
			return
		}
		j.mu.Lock()
		loans, offered := j.loans, j.offered
		j.mu.Unlock()
		if i := slices.IndexFunc(loans, func(l *loan) bool { return l.Err() == nil }); i >= 0 {
			j.current.Store(loans[i])
			continue
		}
		select {
		case <-offered:
		case <-j.life.Done():
		}
	}
}

// charge bills the lender. If that uses up the loan the job stands still at once, so that a counted search
// finds it at the same step in every run.
func (j *Job) charge(work int64) {
	if l := j.current.Load(); l != nil && l.span != nil && j.life.Err() == nil {
		l.span.spend(work)
	}
	j.awaitLoan()
}
