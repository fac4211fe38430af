package query

import (
	"context"
	"errors"
	"slices"

	"github.com/cayleyd/cayleyd/combolib"
	"github.com/cayleyd/cayleyd/internal/allot"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/clock"
	"github.com/cayleyd/cayleyd/search/internal/knowledge"
	"github.com/cayleyd/cayleyd/search/internal/portfolio"
	"github.com/cayleyd/cayleyd/search/internal/shorten"
	"github.com/cayleyd/cayleyd/search/internal/task"
)

// A Search is the part of a query that concerns one goal.
type Search struct {
	*Query
	Task *task.Task
	goal goal
	best *task.Best
}

// The shares are of the time that is left.
const (
	// ReachShare is for working out a group. In one that is too large, reachability stays open and the search goes on.
	ReachShare = 0.5
	// A path that the caller gave is rewritten for polishShare, before the search.
	polishShare = 0.3
)

var given = task.Origin{Method: "given", Strategy: task.Given}

// solve takes the shortest of the known and the stored paths, and has the portfolio better it. The error says why
// it stopped, if not because it was done.
func (s Search) solve(ctx context.Context) error {
	if s.best.Solves(nil) {
		s.best.OfferShortest(puzzle.Word{}, task.Origin{Strategy: s.Terms.Strategy})
		return nil
	}
	s.best.Prove(1)
	for _, path := range []puzzle.Word{s.goal.callers, s.goal.seed.steps} {
		if path != nil && s.best.Solves(path) {
			s.best.Offer(path, len(path), given)
		}
	}
	if s.recall() {
		isPrepared := func(s knowledge.Standings) bool { return s.Prepared }
		s.outlook.prepared = slices.ContainsFunc(s.Task.Store.Record(), isPrepared)
		return nil
	}
	s.reused.Answer = false
	if err := s.recognise(ctx); err != nil {
		return err
	}
	if err := s.reach(ctx); err != nil {
		return err
	}
	if s.best.Outcome().Strategy == task.Given {
		clock.Share(ctx, polishShare, s.polish)
	}
	err := s.runPortfolio(ctx)
	if refused(err) {
		return err
	}
	if s.needsOvertime() {
		err = s.workOvertime()
	}
	switch outcome := s.best.Outcome(); {
	case outcome.Fault != nil:
		return outcome.Fault
	case outcome.Bound == task.None:
		return &puzzle.UnreachableError{Reason: "a search of all the states that the moves reach did not find it"}
	case unreachable(err):
		return err
	}
	s.remember()
	s.enrol()
	s.learn()
	return err
}

func (s Search) runPortfolio(ctx context.Context) error {
	if s.Terms.Spread != nil {
		s.Task.Spread = s.spread
	}
	stopRemembering := s.rememberMeanwhile()
	defer stopRemembering()
	report, err := portfolio.Search(ctx, s.Request())
	if !refused(err) {
		s.outlook.learning, s.outlook.prepared = report.Learning, report.Prepared
		s.extend()
	}
	return err
}

func refused(err error) bool {
	_, is := errors.AsType[*puzzle.InputError](err)
	return is
}

// Request returns the search as the portfolio takes it.
func (s Search) Request() portfolio.Request {
	return portfolio.Request{
		Task:     s.Task,
		Best:     s.best,
		Methods:  s.Methods,
		Strategy: s.Terms.Strategy,
		Only:     s.Terms.Method,
		Time:     s.limit,
		Frugal:   allot.IsPlanned(s.untimed),
	}
}

// outcome credits a seed to the method that found it.
func (s Search) outcome() task.Outcome {
	o := s.best.Outcome()
	if s.goal.seed.by != nil && o.Method == given.Method {
		o.Origin = *s.goal.seed.by
	}
	return o
}

// recognise waits for the structure that the methods ask about, in overtime if there is no path yet.
func (s Search) recognise(ctx context.Context) error {
	if !s.hasAnswer() {
		overtime, cancel := s.until(s.overtimeLimit())
		defer cancel()
		ctx = overtime
	}
	err := s.Task.Recognise(ctx)
	if err != nil {
		s.Task.Report("structure", 0)
	}
	return err
}

// reach sets the task's Elements if it can tell in time. It only returns an *UnreachableError.
func (s Search) reach(ctx context.Context) error {
	t := s.Task
	if t.Reachable() || len(t.Target.Others) > 0 { // openGoal has tried
		return nil
	}
	if shape := t.Shape(); shape != nil {
		if element := shape.Element(s.best.Start, t.Target.Goal); element != nil {
			t.Elements = []puzzle.Perm{element}
			return nil
		}
	}
	t.Report("group", 0)
	ctx, cancel := clock.Within(ctx, clock.Part(ctx, ReachShare))
	defer cancel()
	element, err := t.Puzzle.Reach(ctx, t.Pair())
	if ctx.Err() == nil {
		t.Report("", 0)
	}
	if err == nil {
		t.Elements = []puzzle.Perm{element}
	}
	if unreachable(err) {
		return err
	}
	return nil
}

const (
	// The library's usefulCombos most useful combinations are followed for hopSteps moves.
	usefulCombos, hopSteps = 40, 50
	// Polishing waits for the ball for at most ballShare of its time.
	ballShare = 0.3
)

// polish rewrites a path that the caller gave: against the ball, then across the library's cycles.
func (s Search) polish(ctx context.Context) {
	raw := s.best.Outcome()
	t := s.Task.For(given, s.best, nil)
	words := t.Spelling(t.Puzzle.Perm(raw.Path))
	clock.Share(ctx, ballShare, words.Store.Wait)
	path := shorten.Windows(ctx, t.Graph, words.Store.Ball(), shorten.Algebraic(t.Graph, raw.Path), t.Threads)
	if combos := s.Knowledge.Library().Top([]combolib.Criterion{combolib.MostUseful}, usefulCombos); len(combos) > 0 {
		path = shorten.AlongCycles(t.Graph, combos, hopSteps).Shorten(ctx, t.Start, path, t.Threads)
	}
	t.OfferShortened(path, raw.Raw)
}
