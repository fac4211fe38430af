package ctl

import (
	"context"
	"encoding/json"
	"errors"

	"github.com/spf13/cobra"

	"github.com/cayleyd/cayleyd/ctl/internal/follow"
	"github.com/cayleyd/cayleyd/ctl/internal/output"
	"github.com/cayleyd/cayleyd/ctl/internal/reach"
	"github.com/cayleyd/cayleyd/ctl/internal/render"
	"github.com/cayleyd/cayleyd/ctl/internal/submission"
	"github.com/cayleyd/cayleyd/daemon/api"
	"github.com/cayleyd/cayleyd/puzzle"
)

func (a *app) jobCommand() *cobra.Command {
	return parent("job", "List, show, follow, cancel and delete jobs",
		a.jobList(), a.jobShow(), a.jobWatch(), a.jobCancel(), a.meantFor(reach.Managing, a.jobPrune()))
}

// oneJob checks the arguments of a command that takes a job's id. An empty one is mostly a script's unset variable.
func oneJob(cmd *cobra.Command, args []string) error {
	if len(args) == 1 && args[0] == "" {
		return errors.New("the job's id is empty")
	}
	return cobra.ExactArgs(1)(cmd, args)
}

func (a *app) jobList() *cobra.Command {
	limit := new(20)
	newest := func(client *api.Client, ctx context.Context) ([]api.Job, error) { return client.Jobs(ctx, *limit) }
	cmd := listCommand(a, "List the newest jobs", newest, render.Jobs)
	cmd.Flags().Func("limit", "`number` of jobs; 0 is all (default 20)", natural(&limit))
	return cmd
}

// A partFlag picks a row of a batch or a leg of a route.
type partFlag struct{ index *int }

func (f *partFlag) add(cmd *cobra.Command) {
	cmd.Flags().Func("part", "`index` of one row of a batch or leg of a route, from 0", natural(&f.index))
}

func (f *partFlag) fetch(ctx context.Context, client *api.Client, id string) (api.JobDetail, error) {
	if f.index != nil {
		return client.JobPart(ctx, id, *f.index)
	}
	return client.Job(ctx, id)
}

func (a *app) jobShow() *cobra.Command {
	var part partFlag
	cmd := &cobra.Command{
		Use: "show ID", Short: "Show a job's request, result, bridge history and highway trees",
		Args: oneJob,
		RunE: a.withDaemon(func(ctx context.Context, client *api.Client, args []string) error {
			d, err := part.fetch(ctx, client, args[0])
			if err != nil {
				return err
			}
			return show(a, d, render.Job)
		}),
	}
	part.add(cmd)
	return cmd
}

func (a *app) jobWatch() *cobra.Command {
	var to submission.Destination
	cmd := &cobra.Command{
		Use: "watch ID", Short: "Follow a job to its end and print its result", Args: oneJob,
		Long: "Follow a job, finished or not, and print what its own command would have.\n" +
			"Ctrl-C leaves the job running.",
		RunE: a.withDaemon(func(ctx context.Context, client *api.Client, args []string) error {
			return a.watch(ctx, client, args[0], to)
		}),
	}
	addDestination(cmd, &to)
	return cmd
}

// watch prints what the command that started a job would have.
func (a *app) watch(ctx context.Context, client *api.Client, id string, to submission.Destination) error {
	d, err := client.Job(ctx, id)
	if err != nil {
		return err
	}
	if d.Kind != api.KindBatch && to != (submission.Destination{}) {
		return puzzle.Invalid("-o and --format are for batches, and job %s is a %s", d.ID, d.Kind)
	}
	var work api.Work
	_ = json.Unmarshal(d.Request, &work) // it only names the moves, and the unit of the progress
	w := follow.Other(a.finder, work.Metric, d.ID)
	switch d.Kind {
	case api.KindBatch:
		layout, err := to.ForJob(a.json, work.Puzzle)
		if err != nil {
			return err
		}
		return w.Collect(ctx, to.Path, layout, d.Budget.Total > 0, follow.Watching[api.BatchResult](ctx, client, d.ID))
	case api.KindRoute:
		return follow.Await(ctx, w, follow.Watching[api.RouteResult](ctx, client, d.ID), a.showRoute)
	case api.KindGrowth:
		return follow.Await(ctx, w, follow.Watching[api.GrowthResult](ctx, client, d.ID), a.showGrowth)
	case api.KindPrepare:
		return follow.Await(ctx, w, follow.Watching[api.PrepareResult](ctx, client, d.ID), a.showPrepared)
	case api.KindLibrary:
		return follow.Await(ctx, w, follow.Watching[api.LibraryResult](ctx, client, d.ID), a.showLibraryChange)
	}
	return follow.Await(ctx, w, follow.Watching[api.Result](ctx, client, d.ID), a.showResult)
}

func (a *app) jobCancel() *cobra.Command {
	return &cobra.Command{
		Use: "cancel ID", Short: "Cancel a job; a batch keeps its finished rows", Args: oneJob,
		RunE: a.withDaemon(func(ctx context.Context, client *api.Client, args []string) error {
			job, err := client.Cancel(ctx, args[0])
			if err != nil {
				return err
			}
			return a.showLine(job, "job %s is %s", job.ID, job.State)
		}),
	}
}

func (a *app) jobPrune() *cobra.Command {
	var (
		request api.PruneRequest
		all     bool
	)
	cmd := &cobra.Command{
		Use: "prune ID... | --older-than TIME | --all", Short: "Delete finished jobs with their results",
		Long:    "Delete finished jobs with their results, and give their room back to the disk.",
		Example: "  cayleyctl job prune --older-than 720h",
		PreRunE: func(_ *cobra.Command, args []string) error {
			if len(args) > 0 {
				request.Jobs = args
			} else if request.OlderThan == 0 && !all {
				return puzzle.Invalid("say which jobs to delete: by their ids, with --older-than, or with --all")
			}
			return nil
		},
		RunE: a.withDaemon(func(ctx context.Context, client *api.Client, _ []string) error {
			removed, err := client.Prune(ctx, request)
			if err != nil {
				return err
			}
			if removed.Unshrunk != "" {
				output.Say("The database could not be shrunk, so only new jobs can use the freed room: %s", removed.Unshrunk)
			}
			return a.showLine(removed, "deleted %s, and freed %s on disk",
				render.Plural(removed.Jobs, "job"), render.Bytes(removed.Bytes))
		}),
	}
	timeFlag(cmd.Flags(), &request.OlderThan, "older-than", "delete jobs that ended at least this `time` ago")
	cmd.Flags().BoolVar(&all, "all", false, "delete all finished jobs")
	return cmd
}
