package ctl

import (
	"cmp"
	"context"
	"math/rand/v2"
	"slices"

	"github.com/spf13/cobra"

	"github.com/cayleyd/cayleyd/ctl/internal/input"
	"github.com/cayleyd/cayleyd/ctl/internal/output"
	"github.com/cayleyd/cayleyd/ctl/internal/render"
	"github.com/cayleyd/cayleyd/ctl/internal/statetext"
	"github.com/cayleyd/cayleyd/daemon/api"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search"
)

type solveFlags struct {
	workFlags
	goals           []string
	wildcards       *int
	scramble        *int
	random, explain bool
	cluster         bool
}

func (a *app) solveCommand() *cobra.Command {
	var f solveFlags
	f.puzzle.AnySize = true
	cmd := &cobra.Command{
		Use:   "solve -p PUZZLE [START] [--to GOAL]",
		Short: "Find a path from a state to the goal",
		Long: `Find a path from a state to the goal, which is the puzzle's own or else the labels in sorted
order. The path is printed on standard output, and has been replayed. START may be - for
standard input. It is a list of labels, cycles such as (1,2)(3,4), a cube's facelet string or net,
or the moves of a scramble.`,
		Example: `  cayleyctl solve -p topspin "5 3 1 4 2 6 8 7"
  cayleyctl solve -p topspin:20,4 --random --time 5s
  cayleyctl solve -p lrx "9 2 9 1 9 9" --to "1 2 9 9 9 9" --strategy optimal
  cayleyctl solve -p topspin:14,4 --scramble 100 --strategy hub --paper --explain`,
		RunE: func(cmd *cobra.Command, args []string) error { return a.solve(cmd.Context(), &f, args) },
	}
	cmd.Flags().StringArrayVar(&f.goals, "to", nil,
		"the goal `state`, with * for any label; give it several times to accept any of them")
	cmd.Flags().Func("wildcards", "`number` of positions that may stay wrong", natural(&f.wildcards))
	cmd.Flags().Func("scramble", "start so many random `moves` from the goal", natural(&f.scramble))
	cmd.Flags().BoolVar(&f.random, "random", false, "start from a uniformly random reachable state")
	cmd.Flags().BoolVar(&f.explain, "explain", false, "print how the path was found, and each step of it")
	cmd.Flags().BoolVar(&f.cluster, "cluster", false, "spread a long proof over the cluster's workers")
	addNotation(cmd, &f.puzzle)
	f.addSearch(cmd)
	return cmd
}

func (a *app) solve(ctx context.Context, f *solveFlags, args []string) error {
	request, p, err := f.request(ctx, args)
	if err != nil {
		return err
	}
	drawn := len(args) == 0
	if drawn && !a.json {
		output.Say("start: %s", request.Start)
	}
	return submit(ctx, a, &f.workFlags, request, (*api.Client).Solve, func(result api.Result) error {
		if drawn {
			result.Start = request.Start
		}
		if f.explain && ctx.Err() == nil {
			if err := a.explain(ctx, p, request.Start, result); err != nil {
				return err
			}
		}
		return a.showResult(result)
	})
}

func (f *solveFlags) request(ctx context.Context, args []string) (r api.SolveRequest, p *puzzle.Puzzle, err error) {
	sources := 0
	for _, given := range []bool{len(args) > 0, f.random, f.scramble != nil} {
		if given {
			sources++
		}
	}
	if sources != 1 {
		return r, nil, puzzle.Invalid("give exactly one of a start state, --random and --scramble N")
	}
	if r.Goals, err = f.puzzle.States("goal", f.goals); err != nil {
		return r, nil, err
	}
	var like puzzle.State // gives the size and the labels
	if len(r.Goals) > 0 {
		like = r.Goals[0]
	}
	if len(args) > 0 {
		text, err := input.TextArgument(ctx, args)
		if err == nil {
			r.Start, err = f.puzzle.Start(text, r.Goals != nil)
		}
		if err != nil {
			return r, nil, err
		}
		like = r.Start
	}
	ref, p, err := f.puzzle.One(len(like))
	if err != nil {
		return r, nil, err
	}
	if len(args) == 0 {
		// The seed is drawn here, so that the one in the result repeats the start too.
		f.options.Seed = cmp.Or(f.options.Seed, new(uint64(rand.Uint32())))
		r.Start, err = scrambled(ctx, p, withoutOpenPlaces(p, like), f.scramble, scrambleSource(f.options.Seed))
		if err != nil {
			return r, nil, err
		}
	}
	r.Work, r.Wildcards = f.work(ref), *cmp.Or(f.wildcards, new(0))
	r.Cluster = f.cluster
	_, err = search.Problem{Puzzle: p, Start: r.Start, Goals: r.Goals, Wildcards: r.Wildcards}.Pairs()
	return r, p, cmp.Or(err, f.options.Check())
}

// withoutOpenPlaces returns a state to scramble for a goal. For one with open places, that is the puzzle's own.
func withoutOpenPlaces(p *puzzle.Puzzle, goal puzzle.State) puzzle.State {
	if !slices.Contains(goal, statetext.Open) || slices.Contains(p.Goal(nil), statetext.Open) {
		return goal
	}
	if slices.Contains(goal, "0") && !slices.Contains(p.Goal(nil), "0") {
		return puzzle.Numbered(p.Size(), 0)
	}
	return nil
}

// explain writes to standard error how a path was found, and the state after each of its steps.
func (a *app) explain(ctx context.Context, p *puzzle.Puzzle, start puzzle.State, result api.Result) error {
	var detail api.JobDetail
	if result.Job != "" {
		client, err := a.finder.Connect(ctx)
		if err != nil {
			return err
		}
		if detail, err = client.Job(ctx, result.Job); err != nil {
			return err
		}
	}
	return output.Aside(func(out *output.Printer) {
		render.Trace(out, detail.Trace, result.Metric)
		render.Steps(out, p, start, result)
	})
}
