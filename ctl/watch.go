package ctl

import (
	"context"
	"encoding/json"
	"time"

	"github.com/cayleyd/cayleyd/daemon/api"
)

const (
	// reconnectLimit is how long a client waits for a daemon that has gone away with a job that will go on.
	reconnectLimit = 30 * time.Second
	// stopLimit is how long it waits for a cancelled job's best path. A second Ctrl-C ends that at once.
	stopLimit = 10 * time.Second
)

// A watcher follows one job to its end.
type watcher struct {
	*app
	progress *progress
	// isOwn means that this command started the job, so Ctrl-C cancels it.
	isOwn bool
	// also, if set, is given each event too.
	also api.Observer

	job  api.Job // as last heard of
	rows int     // that have come
}

func (a *app) newWatcher(isOwn bool) *watcher {
	return &watcher{app: a, progress: newProgress(), isOwn: isOwn}
}

func (w *watcher) observe(e api.Event) error {
	if e.Job != nil {
		w.job = *e.Job
	}
	if e.Row != nil {
		w.rows++
		if e.Row.Error != "" {
			w.progress.say("row %s: %s", e.Row.ID, e.Row.Error)
		}
	}
	w.progress.observe(e)
	if w.also != nil {
		return w.also(e)
	}
	return nil
}

// outlast runs start, which begins or watches a job. If the daemon goes away with a job that goes on when it
// is back, outlast waits for that.
func outlast[Out any](ctx context.Context, w *watcher, start func() (Out, error)) (Out, error) {
	defer w.progress.close()
	out, err := start()
	goesOn := w.job.Kind == api.KindBatch || w.job.Budget.Total > 0
	lost := time.Now()
	var told api.Job // as it was when the user was last told
	for goesOn && hasCode(err, api.CodeInterrupted) && ctx.Err() == nil {
		if told != w.job {
			told = w.job
			w.progress.say("Lost the daemon after %s; waiting for it. The %s is kept as job %s.",
				w.doneText(), w.job.Kind, w.job.ID)
		}
		if time.Since(lost) > reconnectLimit {
			w.progress.say("Once it runs again, `cayleyctl job watch %s` gives all the results.", w.job.ID)
			break
		}
		if client, connectErr := w.running(); connectErr == nil {
			out, err = watchAs[Out](ctx, client, api.Watch{Job: w.job.ID, FromRow: w.rows, Attach: w.isOwn}, w.observe)
			lost = time.Now()
		}
		time.Sleep(100 * time.Millisecond)
	}
	return out, err
}

func (w *watcher) doneText() string {
	if w.job.Budget.Total > 0 {
		return spentText(w.job.Budget)
	}
	return plural(w.rows, "row")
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
func (w *watcher) stop(ctx context.Context, err error) (isCancelled bool) {
	switch {
	case w.job.ID == "":
		return false
	case ctx.Err() == nil:
		return hasCode(err, api.CodeCancelled)
	case !w.isOwn:
		say("The job goes on. Follow it with `cayleyctl job watch %s`, or end it with `cayleyctl job cancel %[1]s`.",
			w.job.ID)
		return false
	}
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), stopLimit)
	defer cancel()
	client, err := w.running()
	if err != nil {
		return false
	}
	job, err := client.Cancel(ctx, w.job.ID)
	if err == nil {
		w.job = job
	}
	return err == nil
}

// resultSoFar returns what a job has to show before it is done, if anything.
func resultSoFar[Out any](ctx context.Context, client *api.Client, job string) (out Out, ok bool) {
	detail, err := client.Job(ctx, job)
	if err != nil || detail.Result == nil {
		return out, false
	}
	err = json.Unmarshal(detail.Result, &out)
	return out, err == nil
}

// await has present show a job's result, or the best so far if the job is cancelled.
func await[Out any](ctx context.Context, w *watcher, start func() (Out, error), present func(Out) error) error {
	out, err := outlast(ctx, w, start)
	if err == nil {
		return present(out)
	}
	if !w.stop(ctx, err) {
		return err
	}
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), stopLimit)
	defer cancel()
	if client, connectErr := w.running(); connectErr == nil {
		if sofar, ok := resultSoFar[Out](ctx, client, w.job.ID); ok {
			say("The best so far:")
			if presentErr := present(sofar); !isFinished(presentErr) {
				say("cayleyctl: %v", presentErr)
			}
		}
	}
	return err
}

// submit runs a request as a job and has present show its result, or with --detach prints the job's id.
func submit[R api.Request, Out any](ctx context.Context, a *app, f *workFlags, request R,
	call func(*api.Client, context.Context, R, api.Observer) (Out, error), present func(Out) error,
) error {
	client, err := a.connect(ctx)
	if err != nil {
		return err
	}
	if f.detach {
		return a.detach(ctx, client, request)
	}
	w := a.newWatcher(true)
	w.progress.metric = f.options.Metric
	return await(ctx, w, func() (Out, error) { return call(client, ctx, request, w.observe) }, present)
}

// follow is submit for a job that has been started already.
func follow[Out any](
	ctx context.Context, a *app, client *api.Client, job api.JobDetail, present func(Out) error,
) error {
	var work api.Work
	_ = json.Unmarshal(job.Request, &work) // it only names the unit of the progress
	w := a.newWatcher(false)
	w.job.ID = job.ID
	w.progress.metric = work.Metric
	watch := api.Watch{Job: job.ID}
	return await(ctx, w, func() (Out, error) { return watchAs[Out](ctx, client, watch, w.observe) }, present)
}

func (a *app) detach(ctx context.Context, client *api.Client, request api.Request) error {
	job, err := client.Detach(ctx, request)
	if err != nil {
		return err
	}
	if !a.json {
		say("Follow it with `cayleyctl job watch %s`.", job.ID)
	}
	return show(a, job, func(out *printer) { out.line("%s", job.ID) })
}
