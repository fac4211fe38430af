package ctl

import (
	"context"
	"errors"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/cayleyd/cayleyd/daemon/api"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/puzzle/format"
	"github.com/cayleyd/cayleyd/search"
)

type batchFlags struct {
	workFlags
	rowFlags
	table   tableFlags
	improve []string
	cluster bool
	total   search.Duration
	resume  string
}

func (a *app) batchCommand() *cobra.Command {
	var f batchFlags
	f.puzzle.anySize = true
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
			return readFrom(args[0], func(r io.Reader) error { return a.batch(cmd.Context(), &f, args[0], r) })
		},
	}
	cmd.Flags().SortFlags = false
	f.add(cmd)
	cmd.Flags().StringArrayVar(&f.improve, "improve", nil,
		"`file` of earlier results, or a submission; give it several times, and each row keeps its shortest path")
	timeFlag(cmd.Flags(), &f.total, "total-time", "`budget` for all rows together; --time then limits each search")
	cmd.Flags().StringVar(&f.resume, "resume", "", "go on from the results of an interrupted `job` on the same file")
	f.table.add(cmd)
	f.puzzle.addNotation(cmd)
	cmd.Flags().BoolVar(&f.cluster, "cluster", false, "have the cluster's workers solve the rows")
	f.addSearch(cmd)
	return cmd
}

func (a *app) batch(ctx context.Context, f *batchFlags, path string, r io.Reader) error {
	request, err := f.request()
	if err != nil {
		return err
	}
	if f.detach && (f.output != "" || f.format != "") {
		return puzzle.Invalid("a detached batch writes nothing yet; " +
			"give -o and --format to `cayleyctl job watch` instead")
	}
	input, err := f.table.open(ctx, &f.puzzle, r)
	if err != nil {
		return inFile(path, err)
	}
	defer input.stop()
	merge, err := f.setRows(&request, input, path)
	if err != nil {
		return err
	}
	layout, err := f.layoutFor(a.json, input, merge)
	if err != nil {
		return err
	}
	layout = layout.forPuzzle(request.Puzzle)
	layout.merge = merge

	client, err := a.connect(ctx)
	if err != nil {
		return err
	}
	if f.detach {
		if merge != nil && merge.kept > 0 {
			say("Note: the job has only the input's rows, and not the other %s of the earlier files. "+
				"Write its results to a new file, and give both to --improve.", plural(merge.kept, "row"))
		}
		err = a.detach(ctx, client, request)
	} else {
		c := &collector{app: a, path: f.output, layout: layout, isOwn: true}
		err = c.collect(ctx, f.total > 0, func(observe api.Observer) (api.BatchResult, error) {
			return client.Batch(ctx, request, observe)
		})
	}
	if isFinished(err) {
		input.sumUpNotes()
	}
	if isFinished(err) && merge != nil && !f.detach {
		merge.sumUp()
	}
	return err
}

// setRows has the request send the rows of the input. With --improve they are read at once, and the
// result is not nil.
func (f *batchFlags) setRows(request *api.BatchRequest, input *stateFile, path string) (*improvement, error) {
	if len(f.improve) == 0 {
		request.Rows = func(yield func(api.Row, error) bool) {
			for row, err := range input.rows {
				if !yield(batchRow(row), inFile(path, err)) {
					return
				}
			}
		}
		return nil, nil
	}
	merge, err := newImprovement(f.improve, f.output, input.puzzles, f.options.Rules)
	if err != nil {
		return nil, err
	}
	rows, err := merge.plan(input)
	if err != nil {
		return nil, inFile(path, err)
	}
	request.Rows = func(yield func(api.Row, error) bool) {
		for _, row := range rows {
			if !yield(row, nil) {
				return
			}
		}
	}
	return merge, merge.arrange(path)
}

func batchRow(row format.Row) api.Row {
	converted := api.Row{
		ID: row.ID, Line: row.Line, Type: row.Type, Start: row.State, Goals: goalsOf(row), Wildcards: row.Wildcards,
	}
	if row.Err != nil {
		converted.Error = row.Err.Error()
	}
	return converted
}

// layoutFor keeps a submission that is improved in place in its own form, unless another is named.
func (f *batchFlags) layoutFor(json bool, input *stateFile, merge *improvement) (rowLayout, error) {
	layout, err := f.layout(json, input)
	mayChooseColumns := f.format == "kaggle" || f.format == "" && layout.columns != nil
	if err != nil || !mayChooseColumns {
		return layout, err
	}
	if merge != nil && merge.replaced != nil {
		if competition := competitionOf(merge.files[0].Paths); competition != "" {
			return submission(competition), nil
		}
	}
	if f.format == "kaggle" && !input.has("initial_state_id") && !input.has("puzzle_type") {
		say("Writing the columns %s, as --format kaggle:%s does; name another competition in that way.",
			strings.Join(columnNames(layout.columns), ","), layout.competition)
	}
	return layout, nil
}

func (f *batchFlags) request() (api.BatchRequest, error) {
	puzzles, err := f.puzzle.all()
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
