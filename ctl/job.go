package ctl

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"time"

	"github.com/spf13/cobra"

	"github.com/cayleyd/cayleyd/daemon/api"
	"github.com/cayleyd/cayleyd/puzzle"
)

func (a *app) jobCommand() *cobra.Command {
	return parent("job", "List, show, follow, cancel and delete jobs",
		a.jobList(), a.jobShow(), a.jobWatch(), a.jobCancel(), a.jobPrune())
}

// oneJob checks the arguments of a command that takes a job's id. An empty one is mostly a script's unset variable.
func oneJob(cmd *cobra.Command, args []string) error {
	if len(args) == 1 && args[0] == "" {
		return errors.New("the job's id is empty")
	}
	return cobra.ExactArgs(1)(cmd, args)
}

func outcomeOf(job api.Job) string {
	switch {
	case job.Error != nil:
		return job.Error.Message
	case job.Outcome == "" && job.Budget.Total > 0:
		return describeJob(job)
	case job.Outcome == "" && job.Rows > 0:
		return fmt.Sprintf("%d of %s", job.Tally.Done(), plural(job.Rows, "row"))
	}
	return job.Outcome
}

func (a *app) jobList() *cobra.Command {
	limit := new(20)
	cmd := &cobra.Command{
		Use: "list", Short: "List the newest jobs", Args: cobra.NoArgs,
		RunE: a.withDaemon(func(ctx context.Context, client *api.Client, _ []string) error {
			jobs, err := client.Jobs(ctx, *limit)
			if err != nil {
				return err
			}
			return show(a, jobs, func(out *printer) {
				rows := []string{cells("JOB", "KIND", "STATE", "CREATED", "PUZZLE", "OUTCOME")}
				for _, job := range jobs {
					created := job.Created.Local().Format(time.DateTime)
					rows = append(rows, cells(job.ID, job.Kind, job.State, created, job.Puzzle, outcomeOf(job)))
				}
				out.table(rows...)
			})
		}),
	}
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
			return show(a, d, func(out *printer) {
				rows := []string{
					cells("job", d.ID),
					cells("kind", d.Kind),
					cells("state", d.State),
					cells("puzzle", d.Puzzle),
					cells("created", d.Created.Local().Format(time.DateTime)),
					cells("request", fmt.Sprintf("%.400s", d.Request)),
				}
				var path api.Result
				if json.Unmarshal(d.Result, &path) == nil && path.Status != "" {
					rows = append(rows, cells("result", summary(path.Result, "")+path.Error))
					rows = append(rows, cells("path", fmt.Sprint(path.Path)))
				} else {
					rows = append(rows, cells("outcome", outcomeOf(d.Job)))
				}
				out.table(rows...)
				printTrace(out, d.Trace, path.Metric)
			})
		}),
	}
	part.add(cmd)
	return cmd
}

func (a *app) jobWatch() *cobra.Command {
	var f rowFlags
	cmd := &cobra.Command{
		Use: "watch ID", Short: "Follow a job to its end and print its result", Args: oneJob,
		Long: "Follow a job, finished or not, and print what its own command would have.\n" +
			"Ctrl-C leaves the job running.",
		RunE: a.withDaemon(func(ctx context.Context, client *api.Client, args []string) error {
			d, err := client.Job(ctx, args[0])
			if err != nil {
				return err
			}
			if d.Kind != api.KindBatch && f != (rowFlags{}) {
				return puzzle.Invalid("-o and --format are for batches, and job %s is a %s", d.ID, d.Kind)
			}
			switch d.Kind {
			case api.KindBatch:
				layout, err := f.layout(a.json, nil)
				if err != nil {
					return err
				}
				c := &collector{app: a, path: f.output, layout: layout.forJob(d.Request)}
				return c.collect(ctx, d.Budget.Total > 0, func(observe api.Observer) (api.BatchResult, error) {
					return watchAs[api.BatchResult](ctx, client, api.Watch{Job: d.ID}, observe)
				})
			case api.KindRoute:
				return follow(ctx, a, client, d, a.showRoute)
			case api.KindGrowth:
				return follow(ctx, a, client, d, a.showGrowth)
			case api.KindPrepare:
				return follow(ctx, a, client, d, a.showPrepared)
			case api.KindLibrary:
				return follow(ctx, a, client, d, a.showLibraryChange)
			}
			return follow(ctx, a, client, d, a.showResult)
		}),
	}
	f.add(cmd)
	return cmd
}

func (a *app) jobCancel() *cobra.Command {
	return &cobra.Command{
		Use: "cancel ID", Short: "Cancel a job; a batch keeps its finished rows", Args: oneJob,
		RunE: a.withDaemon(func(ctx context.Context, client *api.Client, args []string) error {
			job, err := client.Cancel(ctx, args[0])
			if err != nil {
				return err
			}
			return show(a, job, func(out *printer) { out.line("job %s is %s", job.ID, job.State) })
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
				say("The database could not be shrunk, so only new jobs can use the freed room: %s", removed.Unshrunk)
			}
			return show(a, removed, func(out *printer) {
				out.line("deleted %s, and freed %s on disk", plural(removed.Jobs, "job"), bytesText(removed.Bytes))
			})
		}),
	}
	timeFlag(cmd.Flags(), &request.OlderThan, "older-than", "delete jobs that ended at least this `time` ago")
	cmd.Flags().BoolVar(&all, "all", false, "delete all finished jobs")
	return cmd
}
