package ctl

import (
	"context"

	"github.com/cayleyd/cayleyd/ctl/internal/follow"
	"github.com/cayleyd/cayleyd/ctl/internal/output"
	"github.com/cayleyd/cayleyd/daemon/api"
)

// submit runs a request as a job and has present show its result, or with --detach prints the job's id.
func submit[R api.Request, Out any](ctx context.Context, a *app, f *workFlags, request R,
	call func(*api.Client, context.Context, R, api.Observer) (Out, error), present func(Out) error,
) error {
	client, err := a.finder.Connect(ctx)
	if err != nil {
		return err
	}
	if f.detach {
		return a.detach(ctx, client, request)
	}
	start := func(observe api.Observer) (Out, error) { return call(client, ctx, request, observe) }
	return follow.Await(ctx, follow.Own(a.finder, f.options.Metric), start, present)
}

func (a *app) detach(ctx context.Context, client *api.Client, request api.Request) error {
	job, err := client.Detach(ctx, request)
	if err != nil {
		return err
	}
	if !a.json {
		output.Say("Follow it with `cayleyctl job watch %s`.", job.ID)
	}
	return a.showLine(job, "%s", job.ID)
}
