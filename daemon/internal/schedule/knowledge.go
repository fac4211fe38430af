package schedule

import (
	"context"
	"fmt"
	"time"

	"github.com/cayleyd/cayleyd/daemon/api"
	"github.com/cayleyd/cayleyd/daemon/internal/jobs"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search"
)

func (s *Scheduler) planPrepare(r api.PrepareRequest) (plan, error) {
	if err := r.TotalTime.Check("total-time"); err != nil {
		return plan{}, err
	}
	p, err := s.CheckWork(r.Work, firstLength(r.Goals))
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
	return s.single(p, r.Options, 0, func(ctx context.Context, o search.Options) (jobs.Outcome, error) {
		started, result := time.Now(), api.PrepareResult{}
		for i, goal := range r.Goals {
			if r.TotalTime == 0 {
				result.Stores, err = s.engine.Prepare(ctx, p, goal, o)
			} else {
				share := (time.Duration(r.TotalTime) - time.Since(started)) / time.Duration(len(r.Goals)-i)
				err = s.refine(ctx, p, goal, max(1, share), o, &result)
			}
			if err != nil {
				return jobs.Outcome{}, err
			}
		}
		result.ElapsedMS = millisecondsSince(started)
		return jobs.Outcome{Summary: "prepared", Result: func(receipt api.Receipt) any {
			result.Receipt = receipt
			return result
		}}, nil
	})
}

// refine adds the work for one goal to a result.
func (s *Scheduler) refine(
	ctx context.Context, p *puzzle.Puzzle, goal puzzle.State, limit time.Duration, o search.Options, r *api.PrepareResult,
) error {
	next, err := s.engine.Refine(ctx, p, goal, limit, o)
	if earlier := r.Refinement; earlier != nil {
		next.Before = earlier.Before
		next.Prepared = next.Prepared && earlier.Prepared
	}
	r.Stores, r.Refinement = next.Stores, &next
	return err
}

func (s *Scheduler) planGrowth(r api.GrowthRequest) (plan, error) {
	p, err := s.CheckWork(r.Work, len(r.From))
	if err == nil && r.From != nil {
		_, err = p.Pair(r.From, r.From)
	}
	if err == nil && r.MaxDepth < 0 {
		err = puzzle.Invalid("max-depth is %d, but must not be negative", r.MaxDepth)
	}
	if err != nil {
		return plan{}, err
	}
	return s.single(p, r.Options, 0, func(ctx context.Context, o search.Options) (jobs.Outcome, error) {
		growth, err := s.engine.Growth(ctx, p, r.From, r.MaxDepth, o)
		return jobs.Outcome{
			Summary: fmt.Sprintf("%d states", growth.States),
			Result: func(receipt api.Receipt) any {
				return api.GrowthResult{Growth: growth, Receipt: receipt}
			},
		}, err
	})
}

func (s *Scheduler) planLibrary(r api.LibraryRequest) (plan, error) {
	p, err := s.CheckWork(r.Work, 0)
	if err != nil {
		return plan{}, err
	}
	return s.single(p, r.Options, 0, func(ctx context.Context, o search.Options) (jobs.Outcome, error) {
		var change search.LibraryChange
		if r.Import != nil {
			change, err = s.engine.ImportLibrary(ctx, p, *r.Import, o)
		} else {
			change, err = s.engine.BuildLibrary(ctx, p, r.Count, o)
		}
		return jobs.Outcome{
			Summary: fmt.Sprintf("%d added", change.Added+change.AddedMacros),
			Result: func(receipt api.Receipt) any {
				return api.LibraryResult{LibraryChange: change, Receipt: receipt}
			},
		}, err
	})
}
