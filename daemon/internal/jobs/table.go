package jobs

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"log/slog"
	"maps"
	"net/http"
	"runtime/debug"
	"slices"
	"sync"
	"time"

	"github.com/cayleyd/cayleyd/daemon/api"
	"github.com/cayleyd/cayleyd/persist"
)

// A Table holds the unfinished jobs in memory, and reads the others from disk.
type Table struct {
	store *persist.Jobs
	log   *slog.Logger
	// finished is told of each job that has ended.
	finished func(api.Job)

	mu       sync.Mutex
	active   map[persist.JobID]*Job
	last     persist.JobID
	limit    int
	closed   bool
	lastWork time.Time
	running  sync.WaitGroup
}

// NewTable returns a table that takes no jobs until SetLimit is called.
func NewTable(store *persist.Jobs, log *slog.Logger, finished func(api.Job)) *Table {
	return &Table{store: store, log: log, finished: finished, active: map[persist.JobID]*Job{}, lastWork: time.Now()}
}

// SetLimit sets the number of unfinished jobs past which new ones are refused.
func (t *Table) SetLimit(limit int) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.limit = limit
}

// Active returns the unfinished jobs, and when there last was one.
func (t *Table) Active() ([]*Job, time.Time) {
	t.mu.Lock()
	defer t.mu.Unlock()
	return slices.Collect(maps.Values(t.active)), t.lastWork
}

// unfinished returns a job that is queued or running, or nil.
func (t *Table) unfinished(id persist.JobID) *Job {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.active[id]
}

// A Spec is a job to be.
type Spec struct {
	Summary api.Job
	Request json.RawMessage
	Work    Work
	// Rows yields a batch's rows as JSON, and is nil for any other job.
	Rows func(yield func(json.RawMessage, error) bool)
}

// Start accepts a job. If it is durable, it is on disk when Start returns, and after an error nothing of it is.
func (t *Table) Start(spec Spec) (*Job, error) {
	spec.Summary.Created = time.Now().UTC()
	job, ctx, err := t.admit(spec, 0)
	if err != nil {
		return nil, err
	}
	if job.durable {
		if err := job.accept(ctx, spec); err != nil {
			t.remove(job)
			_ = t.store.Delete(job.ID) // the next start deletes it otherwise
			return nil, err
		}
	}
	go t.run(ctx, job, spec.Work)
	return job, nil
}

// admit gives a job its place, under a new id if id is 0.
func (t *Table) admit(spec Spec, id persist.JobID) (*Job, context.Context, error) {
	t.mu.Lock()
	defer t.mu.Unlock()
	switch {
	case t.closed:
		return nil, nil, &api.Error{Code: api.CodeInterrupted, Message: "the daemon is stopping"}
	case id == 0 && len(t.active) >= t.limit:
		return nil, nil, busy("the queue is full: %d jobs are unfinished, which is max_jobs; try again later",
			len(t.active))
	case id == 0:
		// An id is never used twice, even if its job was lost in a crash, since it follows the clock.
		t.last = max(t.last+1, persist.JobID(time.Now().UnixMilli()))
		id = t.last
	}
	ctx, cancel := context.WithCancelCause(context.Background())
	job := &Job{
		ID: id, table: t, request: spec.Request, durable: isDurable(spec.Summary),
		cancel: cancel, done: make(chan struct{}), changed: make(chan struct{}), view: View{Job: spec.Summary},
	}
	job.view.ID, job.view.State = FormatID(id), api.Queued
	t.active[id] = job
	t.running.Add(1)
	return job, ctx, nil
}

func isDurable(job api.Job) bool {
	return job.Detached || job.Kind == api.KindBatch || job.Budget.Total > 0
}

func (t *Table) remove(job *Job) {
	t.mu.Lock()
	delete(t.active, job.ID)
	t.lastWork = time.Now()
	t.mu.Unlock()
	job.cancel(nil)
	close(job.done)
	t.running.Done()
}

// Resume starts the durable jobs that were not finished, oldest first. It leaves alone those that this
// table has admitted, as it may have since a backup was restored.
func (t *Table) Resume(work func(api.Job, json.RawMessage) (Work, error)) error {
	for newest, err := range t.store.Newest(persist.Summary) {
		if err != nil {
			return err
		}
		t.mu.Lock()
		t.last = max(t.last, newest.Job)
		t.mu.Unlock()
		break
	}
	var marks []persist.Entry
	for mark, err := range t.store.Newest(persist.Unfinished) {
		if err != nil {
			return err
		}
		if t.unfinished(mark.Job) == nil {
			marks = append(marks, mark)
		}
	}
	for _, mark := range slices.Backward(marks) {
		if string(mark.Value) != "true" {
			_ = t.store.Delete(mark.Job) // never acknowledged, or half deleted; on a full disk it can wait
			continue
		}
		summary, err := load[api.Job](t.store, persist.Summary, mark.Job, 0)
		request, requestErr := t.store.Get(persist.Request, mark.Job, 0)
		if err = errors.Join(err, requestErr); err != nil {
			return err
		}
		job, ctx, err := t.admit(Spec{Summary: summary, Request: request}, mark.Job)
		if err != nil {
			return err
		}
		t.log.Info("resuming a job", "job", summary.ID, "kind", summary.Kind, "rows_done", summary.Tally.Done())
		go t.run(ctx, job, func(ctx context.Context, job *Job) (Outcome, error) {
			resumed, err := work(summary, request)
			if err != nil {
				return Outcome{}, err
			}
			return resumed(ctx, job)
		})
	}
	return nil
}

// Close stops all jobs and waits for them. Durable ones stay on disk, to be resumed.
func (t *Table) Close() {
	t.mu.Lock()
	t.closed = true
	t.mu.Unlock()
	jobs, _ := t.Active()
	for _, job := range jobs {
		job.Cancel(ErrStopping)
	}
	t.running.Wait()
}

// WhileEmpty runs change if no job is unfinished, and keeps new ones waiting meanwhile.
func (t *Table) WhileEmpty(change func() error) error {
	t.mu.Lock()
	defer t.mu.Unlock()
	if len(t.active) > 0 {
		return busy("%d jobs are unfinished; wait for them or cancel them first", len(t.active))
	}
	return change()
}

func busy(format string, args ...any) error {
	return &api.Error{Code: api.CodeBusy, Message: fmt.Sprintf(format, args...)}
}

// Guard turns a panic in work into an error.
func Guard(log *slog.Logger, work func() error) (err error) {
	defer func() {
		cause := recover()
		if cause == http.ErrAbortHandler { //nolint:errorlint // net/http compares it in the same way
			panic(cause)
		} else if cause != nil {
			log.Error("a job panicked", "panic", cause, "stack", string(debug.Stack()))
			err = fmt.Errorf("internal error, which the daemon's log has in full: %.200v", cause)
		}
	}()
	return work()
}

func (t *Table) run(ctx context.Context, job *Job, work Work) {
	defer t.remove(job)
	var outcome Outcome
	final := View{}
	err := Guard(t.log, func() (err error) {
		outcome, err = work(ctx, job)
		if err == nil || ctx.Err() != nil && outcome.KeepIfCancelled {
			var encodeErr error
			final.Result, encodeErr = json.Marshal(outcome.Result(api.Receipt{Job: FormatID(job.ID)}))
			err = cmp.Or(err, encodeErr)
		}
		return err
	})
	final.Job = job.Summary()
	final.Finished = time.Now().UTC()
	final.Outcome = outcome.Summary
	switch {
	case err == nil:
		final.State = api.Done
	case ctx.Err() != nil:
		final.State, final.Error = api.Cancelled, Explain(context.Cause(ctx))
	default:
		final.State, final.Error = api.Failed, Explain(err)
	}
	if !job.durable || final.Error != ErrStopping {
		err = job.finish(ctx, final, outcome.Traces)
	}
	switch {
	case err != nil && job.durable:
		final.State = api.Queued
		final.Result = nil
		final.Error = &api.Error{Code: api.CodeInterrupted, Message: "the job goes on when the daemon starts again"}
	case err != nil:
		t.log.Error("a job could not be saved", "job", final.ID, "error", err)
		if final.Result != nil {
			final.Result, _ = json.Marshal(outcome.Result(api.Receipt{Unsaved: err.Error()})) // it encoded before
		}
	}
	job.update(func(v *View) { *v = final })
	t.finished(final.Job)
}
