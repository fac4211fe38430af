package schedule

import (
	"context"
	"encoding/json"
	"time"

	"github.com/cayleyd/cayleyd/daemon/api"
	"github.com/cayleyd/cayleyd/daemon/internal/jobs"
	"github.com/cayleyd/cayleyd/internal/allot"
	"github.com/cayleyd/cayleyd/search"
)

// A route that restarts at the end of its budget still has leastRouteTime, to find its legs in the store.
const leastRouteTime = time.Second

func (s *Scheduler) planRoute(r api.RouteRequest) (plan, error) {
	p, err := s.CheckWork(r.Work, firstLength(r.Waypoints))
	if err != nil {
		return plan{}, err
	}
	route := r.Route(p)
	if err := route.Check(); err != nil {
		return plan{}, err
	}
	work := func(ctx context.Context, job *jobs.Job) (outcome jobs.Outcome, err error) {
		o := s.options(r.Options)
		o.Progress = job.Report
		if r.TotalTime == 0 {
			return routeOutcome(s.engine.Route(ctx, route, o))
		}
		job.BeginPass(string(allot.Seeking))
		route.Improved = func(sofar search.RouteResult) {
			encoded, _ := json.Marshal(api.RouteResult{RouteResult: sofar, Receipt: api.Receipt{Job: job.Summary().ID}})
			job.Offer(encoded) // a result always encodes
			job.BeginPass(string(allot.Improving))
		}
		err = job.Spend(func(left time.Duration) error {
			route.TotalTime = min(r.TotalTime, search.Duration(max(left, leastRouteTime)))
			outcome, err = routeOutcome(s.engine.Route(ctx, route, o))
			return err
		})
		return outcome, err
	}
	return plan{puzzle: p.Name(), work: s.inLane(0, work), budget: api.Budget{Total: r.TotalTime}}, nil
}

func routeOutcome(result search.RouteResult, err error) (jobs.Outcome, error) {
	outcome := jobs.Outcome{Summary: summarise(result.Result), Result: func(receipt api.Receipt) any {
		return api.RouteResult{RouteResult: result, Receipt: receipt}
	}}
	for _, leg := range result.Legs {
		outcome.Traces = append(outcome.Traces, leg.Trace)
		outcome.KeepIfCancelled = outcome.KeepIfCancelled || leg.HasPath()
	}
	return outcome, err
}
