package schedule

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"iter"
	"maps"
	"time"

	"github.com/cayleyd/cayleyd/daemon/api"
	"github.com/cayleyd/cayleyd/daemon/internal/jobs"
	"github.com/cayleyd/cayleyd/daemon/internal/strictjson"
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
type planner func(s *Scheduler, request json.RawMessage) (plan, error)

// planners is the table of the kinds of job.
var planners = map[api.Kind]planner{
	api.KindSolve:   typed((*Scheduler).planSolve),
	api.KindShorten: typed((*Scheduler).planShorten),
	api.KindRoute:   typed((*Scheduler).planRoute),
	api.KindBatch:   typed((*Scheduler).planBatch),
	api.KindPrepare: typed((*Scheduler).planPrepare),
	api.KindGrowth:  typed((*Scheduler).planGrowth),
	api.KindLibrary: typed((*Scheduler).planLibrary),
}

// Kinds returns the kinds of job that can be submitted.
func Kinds() iter.Seq[api.Kind] { return maps.Keys(planners) }

func (s *Scheduler) plan(kind api.Kind, request json.RawMessage) (plan, error) {
	planner, known := planners[kind]
	if !known {
		return plan{}, fmt.Errorf("this version has no jobs of kind %q", kind)
	}
	s.planning.Add(1)
	defer s.planning.Add(-1)
	s.giveWay()
	return planner(s, request)
}

func typed[R api.Request](check func(*Scheduler, R) (plan, error)) planner {
	return func(s *Scheduler, data json.RawMessage) (plan, error) {
		request, err := strictjson.Decode[R](data)
		if err != nil {
			return plan{}, err
		}
		return check(s, request)
	}
}

// CheckWork builds a request's puzzle, with all its moves listed, and checks its options.
func (s *Scheduler) CheckWork(w api.Work, labels int) (*puzzle.Puzzle, error) {
	p, err := s.checkWorkOfAnySize(w, labels)
	if err != nil {
		return nil, err
	}
	return p, p.Unlisted()
}

// checkWorkOfAnySize also takes a puzzle that only its formula can solve.
func (s *Scheduler) checkWorkOfAnySize(w api.Work, labels int) (*puzzle.Puzzle, error) {
	if err := w.Check(); err != nil {
		return nil, err
	}
	p, err := s.BuildPuzzle(w.Puzzle, labels)
	if err == nil {
		_, err = w.CostOf(p, nil) // the rules must mean something for it
	}
	return p, err
}

// options fills in what the settings decide.
func (s *Scheduler) options(o search.Options) search.Options {
	o.Device = cmp.Or(o.Device, search.DeviceChoice(s.config.Load().Device))
	return o
}

// single plans a job that is one call to the engine.
func (s *Scheduler) single(
	p *puzzle.Puzzle, o search.Options, limit time.Duration,
	run func(context.Context, search.Options) (jobs.Outcome, error),
) (plan, error) {
	return plan{puzzle: p.Name(), work: s.inLane(limit, func(ctx context.Context, job *jobs.Job) (jobs.Outcome, error) {
		o.Progress = job.Report
		return run(ctx, s.options(o))
	})}, nil
}

func firstLength(states []puzzle.State) int {
	if len(states) == 0 {
		return 0
	}
	return len(states[0])
}

func millisecondsSince(t time.Time) float64 { return float64(time.Since(t).Microseconds()) / 1000 }
