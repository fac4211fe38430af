package follow

import (
	"context"
	"encoding/json"
	"time"

	"github.com/cayleyd/cayleyd/ctl/internal/output"
	"github.com/cayleyd/cayleyd/ctl/internal/reach"
	"github.com/cayleyd/cayleyd/ctl/internal/render"
	"github.com/cayleyd/cayleyd/daemon/api"
	"github.com/cayleyd/cayleyd/search"
)

const (
	// reconnectLimit is how long a client waits for a daemon that has gone away with a job that will go on.
	reconnectLimit = 30 * time.Second
	// stopLimit is how long it waits for a cancelled job's best path. A second Ctrl-C ends that at once.
	stopLimit = 10 * time.Second
)

// A Watcher follows one job to its end.
type Watcher struct {
	finder   *reach.Finder
	progress *progress
	// isOwn means that this command started the job, so Ctrl-C cancels it.
	isOwn bool
	// Also, if set, is given each event too.
	Also api.Observer

	job  api.Job // as last heard of
	rows int     // that have come
}

// Own returns a watcher for a job that this command starts, and whose search counts in some metric.
func Own(finder *reach.Finder, metric search.Metric) *Watcher {
	return &Watcher{finder: finder, progress: newProgress(metric), isOwn: true}
}

// Other returns a watcher for a job that has been started already.
func Other(finder *reach.Finder, metric search.Metric, job string) *Watcher {
	return &Watcher{finder: finder, progress: newProgress(metric), job: api.Job{ID: job}}
}

// A Starter begins or watches a job, hands its events to an observer, and returns its result.
type Starter[Out any] = func(api.Observer) (Out, error)

// Watching returns the Starter that watches a job from its beginning.
func Watching[Out any](ctx context.Context, client *api.Client, job string) Starter[Out] {
	return func(observe api.Observer) (Out, error) {
		return watchAs[Out](ctx, client, api.Watch{Job: job}, observe)
	}
}

func (w *Watcher) observe(e api.Event) error {
	if e.Job != nil {
		w.job = *e.Job
	}
	if e.Row != nil {
		w.rows++
		if e.Row.Error != "" {
			w.progress.tell("row %s: %s", e.Row.ID, e.Row.Error)
		}
	}
	w.progress.observe(e)
	if w.Also != nil {
		return w.Also(e)
	}
	return nil
}

// outlast runs start. If the daemon goes away with a job that goes on when it is back, outlast waits for that.
func outlast[Out any](ctx context.Context, w *Watcher, start Starter[Out]) (Out, error) {
	defer w.progress.close()
	out, err := start(w.observe)
	goesOn := w.job.Kind == api.KindBatch || w.job.Budget.Total > 0
	lost := time.Now()
	var told api.Job // as it was when the user was last told
	for goesOn && reach.HasCode(err, api.CodeInterrupted) && ctx.Err() == nil {
		if told != w.job {
			told = w.job
			w.progress.tell("Lost the daemon after %s; waiting for it. The %s is kept as job %s.",
				w.doneText(), w.job.Kind, w.job.ID)
		}
		if time.Since(lost) > reconnectLimit {
			w.progress.tell("Once it runs again, `cayleyctl job watch %s` gives all the results.", w.job.ID)
			break
		}
		if client, connectErr := w.finder.Running(ctx); connectErr == nil {
			out, err = watchAs[Out](ctx, client, api.Watch{Job: w.job.ID, FromRow: w.rows, Attach: w.isOwn}, w.observe)
			lost = time.Now()
		}
		time.Sleep(100 * time.Millisecond)
	}
	return out, err
}

func (w *Watcher) doneText() string {
	if w.job.Budget.Total > 0 {
		return render.Spent(w.job.Budget)
	}
	return render.Plural(w.rows, "row")
}

func watchAs[Out any](ctx context.Context, client *api.Client, watch api.Watch, observe api.Observer) (Out, error) {
	var out Out
	result, err := client.Watch(ctx, watch, observe)
	if err != nil {
		return out, err
	}
	err = json.Unmarshal(result, &out)
	return out, err
}

// stop deals with a watch that ended with err. It reports whether the job was cancelled, by Ctrl-C here or by
// someone else, and has now saved what it had.
func (w *Watcher) stop(ctx context.Context, err error) (isCancelled bool) {
	switch {
	case w.job.ID == "":
		return false
	case ctx.Err() == nil:
		return reach.HasCode(err, api.CodeCancelled)
	case !w.isOwn:
		output.Say("The job goes on. Follow it with `cayleyctl job watch %s`, or end it with `cayleyctl job cancel %[1]s`.",
			w.job.ID)
		return false
	}
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), stopLimit)
	defer cancel()
	client, err := w.finder.Running(ctx)
	if err != nil {
		return false
	}
	job, err := client.Cancel(ctx, w.job.ID)
	if err == nil {
		w.job = job
	}
	return err == nil
}

// ResultSoFar returns what a job has to show before it is done, if anything.
func ResultSoFar[Out any](ctx context.Context, client *api.Client, job string) (out Out, ok bool) {
	detail, err := client.Job(ctx, job)
	if err != nil || detail.Result == nil {
		return out, false
	}
	err = json.Unmarshal(detail.Result, &out)
	return out, err == nil
}

// Await has present show a job's result, or the best so far if the job is cancelled.
func Await[Out any](ctx context.Context, w *Watcher, start Starter[Out], present func(Out) error) error {
	out, err := outlast(ctx, w, start)
	if err == nil {
		return present(out)
	}
	if !w.stop(ctx, err) {
		return err
	}
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), stopLimit)
	defer cancel()
	if client, connectErr := w.finder.Running(ctx); connectErr == nil {
		if sofar, ok := ResultSoFar[Out](ctx, client, w.job.ID); ok {
			output.Say("The best so far:")
			if presentErr := present(sofar); !output.IsFinished(presentErr) {
				output.Say("cayleyctl: %v", presentErr)
			}
		}
	}
	return err
}
