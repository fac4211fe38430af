package schedule

import (
	"context"
	"fmt"

	"github.com/cayleyd/cayleyd/daemon/api"
	"github.com/cayleyd/cayleyd/daemon/internal/jobs"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search"
)

func (s *Scheduler) planSolve(r api.SolveRequest) (plan, error) {
	if len(r.Start) == 0 {
		return plan{}, puzzle.Invalid("the request has no start")
	}
	p, err := s.checkWorkOfAnySize(r.Work, len(r.Start))
	if err != nil {
		return plan{}, err
	}
	problem := search.Problem{Puzzle: p, Start: r.Start, Goals: r.Goals, Wildcards: r.Wildcards}
	if _, err := problem.Pairs(); err != nil {
		return plan{}, err
	}
	solve := func(ctx context.Context, o search.Options) (jobs.Outcome, error) {
		return pathOutcome(s.engine.Solve(ctx, problem, o))
	}
	if r.Cluster {
		return s.planSpread(p, r, solve)
	}
	return s.single(p, r.Options, r.TimeLimit(), solve)
}

func (s *Scheduler) planShorten(r api.ShortenRequest) (plan, error) {
	p, err := s.CheckWork(r.Work, 0)
	if err != nil {
		return plan{}, err
	}
	word, err := p.Word(r.Word)
	if err != nil {
		return plan{}, err
	}
	return s.single(p, r.Options, r.TimeLimit(), func(ctx context.Context, o search.Options) (jobs.Outcome, error) {
		return pathOutcome(s.engine.Shorten(ctx, p, word, o))
	})
}

func pathOutcome(r search.Result, err error) (jobs.Outcome, error) {
	return jobs.Outcome{
		Summary: summarise(r), Traces: []*search.Trace{r.Trace}, KeepIfCancelled: r.HasPath(),
		Result: func(receipt api.Receipt) any {
			return api.Result{Result: r, Receipt: receipt}
		},
	}, err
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
