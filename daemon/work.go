package daemon

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/cayleyd/cayleyd/daemon/api"
	"github.com/cayleyd/cayleyd/daemon/internal/jobs"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search"
)

// A plan is a checked request, ready to run.
type plan struct {
	puzzle string
	work   jobs.Work
	// budget is that of a job with a total time.
	budget api.Budget
	// ready, if set, says why the job should not be accepted now. A job that is resumed waits instead.
	ready func(context.Context) error
}

// A planner checks a request in JSON. All bad input is refused here, before there is a job.
type planner func(d *daemon, request json.RawMessage) (plan, error)

var planners = map[api.Kind]planner{
	api.KindSolve:   typed((*daemon).planSolve),
	api.KindShorten: typed((*daemon).planShorten),
	api.KindRoute:   typed((*daemon).planRoute),
	api.KindBatch:   typed((*daemon).planBatch),
	api.KindPrepare: typed((*daemon).planPrepare),
	api.KindGrowth:  typed((*daemon).planGrowth),
	api.KindLibrary: typed((*daemon).planLibrary),
}

func typed[R api.Request](check func(*daemon, R) (plan, error)) planner {
	return func(d *daemon, data json.RawMessage) (plan, error) {
		d.planning.Add(1)
		defer d.planning.Add(-1)
		d.giveWay()
		request, err := decode[R](data)
		if err != nil {
			return plan{}, err
		}
		return check(d, request)
	}
}

// decode refuses unknown fields, so that a misspelt option is not silently dropped.
func decode[T any](data []byte) (value T, err error) {
	decoder := json.NewDecoder(bytes.NewReader(data))
	decoder.DisallowUnknownFields()
	err = decoder.Decode(&value)
	if wrongType, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		return value, puzzle.Invalid("the request's %s cannot be a JSON %s", cmp.Or(wrongType.Field, "body"), wrongType.Value)
	}
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		return value, puzzle.Invalid("the request is not valid JSON: %w, at byte %d", err, syntax.Offset)
	}
	switch {
	case errors.Is(err, io.EOF):
		return value, puzzle.Invalid("the request has no body")
	case err != nil:
		return value, puzzle.Invalid("the request is not valid: %s", strings.TrimPrefix(err.Error(), "json: "))
	case len(bytes.TrimSpace(data[decoder.InputOffset():])) > 0:
		return value, puzzle.Invalid("the request goes on after its JSON value, at byte %d", decoder.InputOffset())
	}
	return value, nil
}

// checkWork builds a request's puzzle, with all its moves listed, and checks its options.
func (d *daemon) checkWork(w api.Work, labels int) (*puzzle.Puzzle, error) {
	p, err := d.checkWorkOfAnySize(w, labels)
	if err != nil {
		return nil, err
	}
	return p, p.Unlisted()
}

// checkWorkOfAnySize also takes a puzzle that only its formula can solve.
func (d *daemon) checkWorkOfAnySize(w api.Work, labels int) (*puzzle.Puzzle, error) {
	if err := w.Check(); err != nil {
		return nil, err
	}
	p, err := d.puzzle(w.Puzzle, labels)
	if err == nil {
		_, err = w.CostOf(p, nil) // the rules must mean something for it
	}
	return p, err
}

// options fills in what the settings decide.
func (d *daemon) options(o search.Options) search.Options {
	o.Device = cmp.Or(o.Device, search.DeviceChoice(d.config.Load().Device))
	return o
}

// single plans a job that is one call to the engine.
func (d *daemon) single(
	p *puzzle.Puzzle,
	o search.Options,
	limit time.Duration,
	run func(context.Context, search.Options) (jobs.Outcome, error),
) (plan, error) {
	return plan{puzzle: p.Name(), work: d.inLane(limit, func(ctx context.Context, job *jobs.Job) (jobs.Outcome, error) {
		o.Progress = job.Report
		return run(ctx, d.options(o))
	})}, nil
}

func summarise(r search.Result) string {
	length := fmt.Sprintf("%d moves", r.Length)
	if r.Cost != r.Length {
		length = fmt.Sprintf("cost %d in %s", r.Cost, length)
	}
	switch {
	case r.Optimal:
		return length + ", optimal"
	case r.Status == search.Solved:
		return length
	}
	return string(r.Status)
}

func pathOutcome(r search.Result, err error) (jobs.Outcome, error) {
	return jobs.Outcome{
		Summary: summarise(r), Traces: []*search.Trace{r.Trace}, KeepIfCancelled: r.HasPath(),
		Encode: func(receipt api.Receipt) ([]byte, error) {
			return json.Marshal(api.Result{Result: r, Receipt: receipt})
		},
	}, err
}

func (d *daemon) planSolve(r api.SolveRequest) (plan, error) {
	if len(r.Start) == 0 {
		return plan{}, puzzle.Invalid("the request has no start")
	}
	p, err := d.checkWorkOfAnySize(r.Work, len(r.Start))
	if err != nil {
		return plan{}, err
	}
	problem := search.Problem{Puzzle: p, Start: r.Start, Goals: r.Goals, Wildcards: r.Wildcards}
	if _, err := problem.Pairs(); err != nil {
		return plan{}, err
	}
	solve := func(ctx context.Context, o search.Options) (jobs.Outcome, error) {
		return pathOutcome(d.engine.Solve(ctx, problem, o))
	}
	if r.Cluster {
		return d.planSpread(p, r, solve)
	}
	return d.single(p, r.Options, r.TimeLimit(), solve)
}

func (d *daemon) planShorten(r api.ShortenRequest) (plan, error) {
	p, err := d.checkWork(r.Work, 0)
	if err != nil {
		return plan{}, err
	}
	word, err := p.Word(r.Word)
	if err != nil {
		return plan{}, err
	}
	return d.single(p, r.Options, r.TimeLimit(), func(ctx context.Context, o search.Options) (jobs.Outcome, error) {
		return pathOutcome(d.engine.Shorten(ctx, p, word, o))
	})
}

func firstLength(states []puzzle.State) int {
	if len(states) == 0 {
		return 0
	}
	return len(states[0])
}

// refine adds the work for one goal to a result.
func (d *daemon) refine(
	ctx context.Context, p *puzzle.Puzzle, goal puzzle.State, limit time.Duration, o search.Options, r *api.PrepareResult,
) error {
	next, err := d.engine.Refine(ctx, p, goal, limit, o)
	if earlier := r.Refinement; earlier != nil {
		next.Before = earlier.Before
		next.Prepared = next.Prepared && earlier.Prepared
	}
	r.Stores, r.Refinement = next.Stores, &next
	return err
}

func (d *daemon) planPrepare(r api.PrepareRequest) (plan, error) {
	if err := r.TotalTime.Check("total-time"); err != nil {
		return plan{}, err
	}
	p, err := d.checkWork(r.Work, firstLength(r.Goals))
	if err != nil {
		return plan{}, err
	}
	if len(r.Goals) == 0 {
		r.Goals = []puzzle.State{p.Goal(nil)}
	}
	for _, goal := range r.Goals {
		if _, err := p.Pair(goal, goal); err != nil {
			return plan{}, err
		}
	}
	return d.single(p, r.Options, 0, func(ctx context.Context, o search.Options) (jobs.Outcome, error) {
		started, result := time.Now(), api.PrepareResult{}
		for i, goal := range r.Goals {
			if r.TotalTime == 0 {
				result.Stores, err = d.engine.Prepare(ctx, p, goal, o)
			} else {
				share := (time.Duration(r.TotalTime) - time.Since(started)) / time.Duration(len(r.Goals)-i)
				err = d.refine(ctx, p, goal, max(1, share), o, &result)
			}
			if err != nil {
				return jobs.Outcome{}, err
			}
		}
		result.ElapsedMS = millisecondsSince(started)
		return jobs.Outcome{Summary: "prepared", Encode: func(receipt api.Receipt) ([]byte, error) {
			result.Receipt = receipt
			return json.Marshal(result)
		}}, nil
	})
}

func millisecondsSince(t time.Time) float64 { return float64(time.Since(t).Microseconds()) / 1000 }

func (d *daemon) planGrowth(r api.GrowthRequest) (plan, error) {
	p, err := d.checkWork(r.Work, len(r.From))
	if err == nil && r.From != nil {
		_, err = p.Pair(r.From, r.From)
	}
	if err == nil && r.MaxDepth < 0 {
		err = puzzle.Invalid("max-depth is %d, but must not be negative", r.MaxDepth)
	}
	if err != nil {
		return plan{}, err
	}
	return d.single(p, r.Options, 0, func(ctx context.Context, o search.Options) (jobs.Outcome, error) {
		growth, err := d.engine.Growth(ctx, p, r.From, r.MaxDepth, o)
		return jobs.Outcome{
			Summary: fmt.Sprintf("%d states", growth.States),
			Encode: func(receipt api.Receipt) ([]byte, error) {
				return json.Marshal(api.GrowthResult{Growth: growth, Receipt: receipt})
			},
		}, err
	})
}

func (d *daemon) planLibrary(r api.LibraryRequest) (plan, error) {
	p, err := d.checkWork(r.Work, 0)
	if err != nil {
		return plan{}, err
	}
	return d.single(p, r.Options, 0, func(ctx context.Context, o search.Options) (jobs.Outcome, error) {
		var change search.LibraryChange
		if r.Import != nil {
			change, err = d.engine.ImportLibrary(ctx, p, *r.Import, o)
		} else {
			change, err = d.engine.BuildLibrary(ctx, p, r.Count, o)
		}
		return jobs.Outcome{
			Summary: fmt.Sprintf("%d added", change.Added+change.AddedMacros),
			Encode: func(receipt api.Receipt) ([]byte, error) {
				return json.Marshal(api.LibraryResult{LibraryChange: change, Receipt: receipt})
			},
		}, err
	})
}
