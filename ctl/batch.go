package ctl

import (
	"context"
	"encoding/json"
	"io"
	"os"
	"time"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/cayleyd/cayleyd/daemon/api"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/puzzle/format"
)

type batchFlags struct {
	workFlags
	rowFlags
	improve string
	cluster bool
}

func (a *app) batchCommand() *cobra.Command {
	var f batchFlags
	cmd := &cobra.Command{
		Use:   "batch -p PUZZLE FILE [-o OUT]",
		Short: "Solve every row of a file",
		Long: `Solve every row of FILE, or of standard input for -. --time is per row.

FILE is CSV, TSV or semicolons with a column named state, permutation or initial_state, or R's
V1..Vn, and perhaps id and goal; or it has a state on each line. A bad row is reported and the
others are solved. The exit status is the highest that a row had.

A batch survives a restart of the daemon, and no finished row is solved again.`,
		Example: `  cayleyctl batch -p topspin:20,4 --time 200ms states.csv -o paths.csv
  cayleyctl batch -p pancake test.csv --format kaggle -o submission.csv
  cayleyctl batch -p pancake test.csv --format kaggle --time 10s --improve submission.csv -o submission.csv`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			return readFrom(args[0], func(r io.Reader) error { return a.batch(cmd.Context(), &f, args[0], r) })
		},
	}
	cmd.Flags().SortFlags = false
	f.add(cmd)
	cmd.Flags().StringVar(&f.improve, "improve", "", "`file` of earlier results, or a submission; each row keeps the shorter path")
	cmd.Flags().BoolVar(&f.cluster, "cluster", false, "have the cluster's workers solve the rows")
	f.addSearch(cmd)
	return cmd
}

func (a *app) batch(ctx context.Context, f *batchFlags, path string, input io.Reader) error {
	request, err := f.request()
	if err != nil {
		return err
	}
	var old *format.Paths
	if f.improve != "" {
		if old, err = parseFile(f.improve, format.ReadPaths); err != nil {
			return err
		}
	}
	table, err := format.ReadStates(input)
	if err != nil {
		return inFile(path, err)
	}
	if len(table.Titles) > 0 {
		say("Passed over %s above the first row, from line %d.", plural(len(table.Titles), "line"), table.Titles[0])
	}
	rows := newRowSource(table, old, path)
	defer rows.stop()
	request.Rows = rows.all
	layout, err := f.layout(a.json, rows)
	if err != nil {
		return err
	}
	client, err := a.connect(ctx)
	if err != nil {
		return err
	}
	if f.detach {
		if f.output != "" || f.format != "" {
			return puzzle.Invalid("a detached batch writes nothing yet; give -o and --format to `cayleyctl job watch` instead")
		}
		return a.detach(ctx, client, request)
	}
	return a.collectRows(ctx, f.output, layout, true, func(observe api.Observer) (api.BatchResult, error) { return client.Batch(ctx, request, observe) })
}

func (f *batchFlags) request() (api.BatchRequest, error) {
	puzzles, err := f.puzzle.all()
	if err != nil {
		return api.BatchRequest{}, err
	}
	request := api.BatchRequest{Work: f.work(puzzles[0]), Cluster: f.cluster}
	if len(puzzles) > 1 {
		request.Puzzle, request.Types = api.Puzzle{}, map[string]api.Puzzle{}
		for _, p := range puzzles {
			request.Types[p.String()] = p
		}
	}
	return request, f.options.Check()
}

// reconnectLimit is how long a batch's client waits for a daemon that has gone away.
const reconnectLimit = 30 * time.Second

// collectRows writes the rows of a batch as they come. If the connection is lost it asks for the rest,
// since the batch goes on when the daemon is back.
func (a *app) collectRows(ctx context.Context, path string, layout rowLayout, attach bool, start func(api.Observer) (api.BatchResult, error)) error {
	return writeTo(path, func(out *printer) error {
		p, watch, write := newProgress(), api.Watch{Attach: attach}, layout.writer(out)
		defer p.close()
		toScreen := path == "" && term.IsTerminal(int(os.Stdout.Fd()))
		observe := func(e api.Event) error {
			if e.Job != nil {
				watch.Job = e.Job.ID
			}
			if e.Row == nil {
				_ = p.observe(e) // it never fails
				return out.Flush()
			}
			if watch.FromRow++; e.Row.Error != "" || toScreen {
				p.clear()
			}
			if e.Row.Error != "" {
				say("row %s: %s", e.Row.ID, e.Row.Error)
			}
			if err := write(*e.Row); err != nil || !toScreen && e.Row.ElapsedMS < 10 {
				return err
			}
			return out.Flush()
		}
		result, err := start(observe)
		for lost, told := time.Now(), -1; hasCode(err, api.CodeInterrupted) && watch.Job != "" && ctx.Err() == nil; time.Sleep(100 * time.Millisecond) {
			if told != watch.FromRow {
				p.clear()
				say("Lost the daemon after %s; waiting for it. The batch is kept as job %s.", plural(watch.FromRow, "row"), watch.Job)
				lost, told = time.Now(), watch.FromRow
			}
			if time.Since(lost) > reconnectLimit {
				say("Once it runs again, `cayleyctl job watch %s` gives all the results.", watch.Job)
				break
			}
			if client, connectErr := a.running(); connectErr == nil {
				result, err = watchAs[api.BatchResult](ctx, client, watch, observe)
				lost = time.Now()
			}
		}
		if p.close(); err != nil {
			return err
		}
		return sumUp(result, out)
	})
}

func watchAs[Out any](ctx context.Context, client *api.Client, watch api.Watch, observe api.Observer) (out Out, err error) {
	result, err := client.Watch(ctx, watch, observe)
	if err != nil {
		return out, err
	}
	err = json.Unmarshal(result, &out)
	return out, err
}

func sumUp(r api.BatchResult, out *printer) error {
	_ = out.Flush() // before the summary; the error is kept
	say("%d of %s solved, %d proved optimal, %s in all (%s, job %s)", r.Solved, plural(r.Done(), "row"), r.Optimal, plural(r.Moves, "move"), elapsedText(r.ElapsedMS), r.Job)
	if r.Solved < r.Done() {
		say("%d invalid, %d unreachable, %d gave up", r.Invalid, r.Unreachable, r.GaveUp)
	}
	switch {
	case r.GaveUp > 0:
		return exitGaveUp
	case r.Unreachable > 0:
		return exitUnreachable
	case r.Invalid > 0:
		return exitBadInput
	}
	return nil
}
