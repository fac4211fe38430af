package ctl

import (
	"context"
	"errors"
	"io"
	"slices"

	"github.com/spf13/cobra"

	"github.com/cayleyd/cayleyd/ctl/internal/follow"
	"github.com/cayleyd/cayleyd/ctl/internal/input"
	"github.com/cayleyd/cayleyd/ctl/internal/output"
	"github.com/cayleyd/cayleyd/ctl/internal/submission"
	"github.com/cayleyd/cayleyd/daemon/api"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search"
)

type batchFlags struct {
	workFlags
	to      submission.Destination
	improve []string
	cluster bool
	total   search.Duration
	resume  string
}

func (a *app) batchCommand() *cobra.Command {
	var f batchFlags
	f.puzzle.AnySize = true
	cmd := &cobra.Command{
		Use:   "batch -p PUZZLE FILE [-o OUT]",
		Short: "Solve every row of a file",
		Long: `Solve every row of FILE, or of standard input for -. --time is per row.

FILE is a table as spreadsheets, pandas, numpy and R save or print it, or JSON, or a file of
twsearch's scrambles. A table has a column named state, permutation or initial_state, or a column
for each label, and perhaps id and goal; or it has a state on each line. A bad row is reported and
the others are solved. The exit status is the highest that a row had.

A batch survives a restart of the daemon, and no finished row is solved again. After Ctrl-C, go
on with --resume.

--total-time is one budget for the whole file. The batch first gets a path for every row, and then
spends the rest where it saves most moves. From then on OUT always has the best paths so far.`,
		Example: `  cayleyctl batch -p topspin:20,4 --time 200ms states.csv -o paths.csv
  cayleyctl batch -p pancake test.csv --format kaggle --total-time 1h -o submission.csv
  cayleyctl batch -p pancake test.csv --format kaggle --time 10s --improve submission.csv -o submission.csv`,
		Args: func(cmd *cobra.Command, args []string) error {
			if len(args) > 1 && f.improve != nil {
				return errors.New("give one file of states, and put --improve before each earlier file")
			}
			return cobra.ExactArgs(1)(cmd, args)
		},
		RunE: func(cmd *cobra.Command, args []string) error {
			return input.ReadFrom(args[0], func(r io.Reader) error { return a.batch(cmd.Context(), &f, args[0], r) })
		},
	}
	addDestination(cmd, &f.to)
	cmd.Flags().StringArrayVar(&f.improve, "improve", nil,
		"`file` of earlier results, or a submission; give it several times, and each row keeps its shortest path")
	timeFlag(cmd.Flags(), &f.total, "total-time", "`budget` for all rows together; --time then limits each search")
	cmd.Flags().StringVar(&f.resume, "resume", "", "go on from the results of an interrupted `job` on the same file")
	addTable(cmd, &f.puzzle)
	cmd.Flags().BoolVar(&f.cluster, "cluster", false, "have the cluster's workers solve the rows")
	f.addSearch(cmd)
	return cmd
}

func (a *app) batch(ctx context.Context, f *batchFlags, path string, r io.Reader) error {
	request, err := f.request()
	if err != nil {
		return err
	}
	if f.detach && f.to != (submission.Destination{}) {
		return puzzle.Invalid("a detached batch writes nothing yet; " +
			"give -o and --format to `cayleyctl job watch` instead")
	}
	states, err := f.puzzle.Open(ctx, r)
	if err != nil {
		return input.InFile(path, err)
	}
	defer states.Stop()
	merge, err := f.setRows(&request, states, path)
	if err != nil {
		return err
	}
	layout, err := f.to.ForBatch(a.json, request.Puzzle, states, merge)
	if err != nil {
		return err
	}

	client, err := a.finder.Connect(ctx)
	if err != nil {
		return err
	}
	if f.detach {
		if merge != nil {
			merge.NoteDetached()
		}
		err = a.detach(ctx, client, request)
	} else {
		w := follow.Own(a.finder, f.options.Metric)
		err = w.Collect(ctx, f.to.Path, layout, f.total > 0, func(observe api.Observer) (api.BatchResult, error) {
			return client.Batch(ctx, request, observe)
		})
	}
	if output.IsFinished(err) {
		states.SumUpNotes()
	}
	if output.IsFinished(err) && merge != nil && !f.detach {
		merge.SumUp()
	}
	return err
}

// setRows has the request send the rows of a file. With --improve they are read at once, and the result is not nil.
func (f *batchFlags) setRows(
	request *api.BatchRequest, states *input.StateFile, path string,
) (*submission.Merge, error) {
	if len(f.improve) == 0 {
		request.Rows = func(yield func(api.Row, error) bool) {
			for row, err := range states.Rows {
				if !yield(input.BatchRow(row), input.InFile(path, err)) {
					return
				}
			}
		}
		return nil, nil
	}
	merge, err := submission.NewMerge(f.improve, f.to.Path, states.Puzzles, f.options.Rules)
	if err != nil {
		return nil, err
	}
	rows, err := merge.Plan(states, path)
	request.Rows = input.Listed(rows)
	return merge, err
}

func (f *batchFlags) request() (api.BatchRequest, error) {
	puzzles, err := f.puzzle.All()
	if err != nil {
		return api.BatchRequest{}, err
	}
	request := api.BatchRequest{Work: f.work(puzzles[0]), Cluster: f.cluster, TotalTime: f.total, Resume: f.resume}
	if len(puzzles) > 1 {
		request.Puzzle, request.Types = api.Puzzle{}, map[string]api.Puzzle{}
		for _, p := range puzzles {
			request.Types[p.String()] = p
		}
	}
	f.improve = slices.DeleteFunc(f.improve, func(name string) bool { return name == "" })
	return request, f.options.Check()
}

// addDestination adds -o and --format, for the results of a batch.
func addDestination(cmd *cobra.Command, to *submission.Destination) {
	cmd.Flags().StringVarP(&to.Path, "output", "o", "", "`file` for the results (default: standard output)")
	choiceFlag(cmd, &to.Format, "format",
		"`form` of the results: %s (default csv, or json for a .json or .jsonl file)", submission.Formats()...)
}
