package search

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"time"

	"github.com/cayleyd/cayleyd/combolib"
	"github.com/cayleyd/cayleyd/internal/allot"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/clock"
	"github.com/cayleyd/cayleyd/search/internal/portfolio"
	"github.com/cayleyd/cayleyd/search/internal/shorten"
	"github.com/cayleyd/cayleyd/search/internal/task"
)

// A goalSearch is the part of a query that concerns one goal.
type goalSearch struct {
	*query
	task *task.Task
	best *task.Best
}

// The shares are of the time that is left.
const (
	// In a group too large to work out in reachShare, reachability stays open and the search goes ahead.
	reachShare = 0.5
	// A path that the caller gave is rewritten for polishShare, before the search.
	polishShare = 0.3
)

var (
	given    = task.Origin{Method: "given", Strategy: task.Given}
	fromBall = task.Origin{Method: "ball", Strategy: task.Optimal}
)

// solveGoal searches for a path shorter than ceiling, starting from some known ones that may be nil or
// invalid. The error says why it stopped, if not because it was done.
func (q *query) solveGoal(
	ctx context.Context,
	pair puzzle.Pair,
	known []puzzle.Word,
	ceiling int,
) (task.Outcome, error) {
	if outcome, solved := q.solveByFormula(pair, ceiling); solved {
		return outcome, nil
	}
	s, err := q.newGoalSearch(ctx, pair, ceiling)
	if err != nil {
		return task.Outcome{Length: task.None}, err
	}
	err = s.solve(ctx, known)
	if !s.best.Unbeatable() {
		q.outlook.typical = s.task.Store.TypicalDistance()
	}
	return q.credited(s.best.Outcome()), err
}

func (s goalSearch) solve(ctx context.Context, known []puzzle.Word) error {
	if s.best.Solves(nil) {
		s.best.OfferShortest(puzzle.Word{}, task.Origin{Strategy: cmp.Or(s.options.Strategy, Auto)})
		return nil
	}
	s.best.Prove(1)
	for _, path := range known {
		if path != nil && s.best.Solves(path) {
			s.best.Offer(path, len(path), given)
		}
	}
	if s.recall() {
		s.outlook.prepared = slices.ContainsFunc(s.task.Store.Record(), func(s Standings) bool { return s.Prepared })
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
	s.task.Spread = s.spreading()
	stopRemembering := s.rememberMeanwhile()
	report, err := portfolio.Search(ctx, s.request())
	if _, refused := errors.AsType[*puzzle.InputError](err); refused {
		stopRemembering()
		return err
	}
	s.outlook.learning, s.outlook.prepared = report.Learning, report.Prepared
	s.extend()
	stopRemembering()
	mayGoOn := s.options.anytime() || s.options.Strategy == Optimal && s.options.Overtime > 0
	if mayGoOn && s.best.Limit() == task.None && !s.best.Settled() {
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
	s.learnFrom(s.best.Outcome())
	return err
}

func (s goalSearch) request() portfolio.Request {
	return portfolio.Request{
		Task:     s.task,
		Best:     s.best,
		Methods:  s.methods,
		Strategy: cmp.Or(s.options.Strategy, Auto),
		Only:     s.options.Method,
		Time:     s.limit,
		Frugal:   allot.IsPlanned(s.untimed),
	}
}

// enrol has the goal studied when the engine is idle. A search that the user chose says nothing about what the
// portfolio needs, so it counts as one that was proved.
func (s goalSearch) enrol() {
	byPortfolio := s.options.Method == "" && (s.options.anytime() || s.options.Strategy == Optimal)
	if !byPortfolio {
		if s.usesStore() {
			s.task.Store.Enrol(time.Second, 0, true)
		}
		return
	}
	s.task.Store.Enrol(s.limit, s.watch.Elapsed(), s.best.Unbeatable())
}

// recognise waits for the structure that the methods ask about, in overtime if there is no path yet.
func (s goalSearch) recognise(ctx context.Context) error {
	if !s.hasAnswer() {
		overtime, cancel := s.until(s.overtimeLimit())
		defer cancel()
		ctx = overtime
	}
	err := s.task.Recognise(ctx)
	if err != nil {
		s.task.Report("structure", 0)
	}
	return err
}

// reach sets the task's Elements if it can tell in time. It only returns an *UnreachableError.
func (s goalSearch) reach(ctx context.Context) error {
	t := s.task
	if t.Reachable() || len(t.Target.Others) > 0 { // newGoalSearch has tried
		return nil
	}
	if shape := t.Shape(); shape != nil {
		if element := shape.Element(s.best.Start, t.Target.Goal); element != nil {
			t.Elements = []puzzle.Perm{element}
			return nil
		}
	}
	t.Report("group", 0)
	ctx, cancel := clock.Within(ctx, clock.Part(ctx, reachShare))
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
func (s goalSearch) polish(ctx context.Context) {
	raw := s.best.Outcome()
	t := s.task.For(given, s.best, nil)
	words := t.Spelling(t.Puzzle.Perm(raw.Path))
	clock.Share(ctx, ballShare, words.Store.Wait)
	path := shorten.Windows(ctx, t.Graph, words.Store.Ball(), shorten.Algebraic(t.Graph, raw.Path), t.Threads)
	if combos := s.knowledge.Library().Top([]combolib.Criterion{combolib.MostUseful}, usefulCombos); len(combos) > 0 {
		path = shorten.AlongCycles(t.Graph, combos, hopSteps).Shorten(ctx, t.Start, path, t.Threads)
	}
	t.OfferShortened(path, raw.Raw)
}
