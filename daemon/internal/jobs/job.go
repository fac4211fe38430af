// Package jobs runs jobs and keeps them in jobs.db. It knows nothing of what they compute.
//
// A durable job, one that is detached, is a batch or has a total time, is on disk before it is acknowledged
// and starts again after a restart. Any other is written once, with its result, before that is sent.
//
//	job.go        one job, and how it is watched
//	table.go      starting, resuming and ending jobs
//	save.go       writing a job, also to a full disk
//	read.go       finding, listing and deleting jobs
//	rows.go       a batch's rows, their results and the tally
//	rowfields.go  decoding a row
//	budget.go     counting the time of a job that has a total time
//	timeline.go   how the sums of such a job improve
package jobs

import (
	"context"
	"encoding/json"
	"errors"
	"strconv"
	"sync"

	"github.com/cayleyd/cayleyd/daemon/api"
	"github.com/cayleyd/cayleyd/persist"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search"
)

// Causes with which a job's context ends.
var (
	ErrCancelled = &api.Error{Code: api.CodeCancelled, Message: "the job was cancelled"}
	ErrAbandoned = &api.Error{Code: api.CodeCancelled, Message: "the job was cancelled, because its client went away"}
	ErrStopping  = &api.Error{Code: api.CodeInterrupted, Message: "the daemon stopped before the job was finished"}
)

// Explain gives any error the form in which it is sent.
func Explain(err error) *api.Error {
	if known, ok := errors.AsType[*api.Error](err); ok {
		return known
	}
	if _, ok := errors.AsType[*puzzle.InputError](err); ok {
		return &api.Error{Code: api.CodeInvalid, Message: err.Error()}
	}
	return &api.Error{Code: api.CodeFailed, Message: err.Error()}
}

// Work computes a job. It calls Job.Begin when it stops waiting, and returns soon after ctx ends.
type Work func(ctx context.Context, job *Job) (Outcome, error)

// An Outcome is what a job that is done leaves.
type Outcome struct {
	// Result returns what is sent and saved as JSON, with the given receipt in it.
	Result func(api.Receipt) any
	// Summary is the result in a few words.
	Summary string
	// Traces are by leg, and may be nil.
	Traces []*search.Trace
	// KeepIfCancelled means that the result is worth having even if the work was cut off.
	KeepIfCancelled bool
}

// A Job is one that this process is running, or has just finished.
type Job struct {
	ID      persist.JobID
	table   *Table
	request json.RawMessage
	durable bool
	cancel  context.CancelCauseFunc
	done    chan struct{}

	// saving is held from reading the summary until it is on disk, so that an older one cannot follow a newer.
	saving sync.Mutex

	mu      sync.Mutex
	view    View
	changed chan struct{}
}

// A View is a job at one moment.
type View struct {
	api.Job
	Progress search.Progress
	Notice   string
	// Result is set when the job is done, and may be the best so far before that.
	Result json.RawMessage
}

// FormatID returns the id that users see.
func FormatID(id persist.JobID) string { return strconv.FormatUint(uint64(id), 36) }

// View returns the job's state, and a channel that closes when more than its progress has changed.
func (j *Job) View() (View, <-chan struct{}) {
	j.mu.Lock()
	defer j.mu.Unlock()
	return j.view, j.changed
}

// Summary returns the job's summary.
func (j *Job) Summary() api.Job {
	view, _ := j.View()
	return view.Job
}

func (j *Job) update(change func(*View)) {
	j.mu.Lock()
	defer j.mu.Unlock()
	change(&j.view)
	close(j.changed)
	j.changed = make(chan struct{})
}

// Begin notes that the job has left the queue.
func (j *Job) Begin() {
	if j.Summary().State == api.Queued {
		j.update(func(v *View) { v.State = api.Running })
	}
}

// Report notes progress. It is cheap: watchers look at it a few times a second.
func (j *Job) Report(p search.Progress) {
	j.mu.Lock()
	defer j.mu.Unlock()
	j.view.Progress = p
}

// Notify tells watchers something, or with "" that it no longer holds.
func (j *Job) Notify(notice string) { j.update(func(v *View) { v.Notice = notice }) }

// Cancel asks the job to end.
func (j *Job) Cancel(cause error) { j.cancel(cause) }

// Done closes when the job has ended and is saved.
func (j *Job) Done() <-chan struct{} { return j.done }

// entry encodes one record of the job. The API's types always encode.
func entry[T any](j *Job, part persist.Part, index int, value T) persist.Entry {
	data, err := json.Marshal(value)
	if err != nil {
		panic(err)
	}
	return persist.Entry{Part: part, Job: j.ID, Index: index, Value: data}
}
