package query_test

import (
	"context"
	"errors"
	"testing"
	"time"

	"github.com/cayleyd/cayleyd/puzzle"
	. "github.com/cayleyd/cayleyd/search"
	"github.com/cayleyd/cayleyd/search/internal/ici"
	"github.com/cayleyd/cayleyd/search/internal/method"
	"github.com/cayleyd/cayleyd/search/internal/query"
	. "github.com/cayleyd/cayleyd/search/internal/searchtest"
	"github.com/cayleyd/cayleyd/search/internal/task"
)

// A fixedFinder offers one path.
type fixedFinder struct {
	t    *task.Task
	path puzzle.Word
}

func (f fixedFinder) Find(context.Context, []puzzle.Word) error {
	if f.t.Spread != nil {
		panic("the search for a seed may share its proof, under rules that are not the query's")
	}
	f.t.Offer(f.path)
	return nil
}

func (fixedFinder) Improve(context.Context) error { return nil }

func TestASeedIsCreditedToItsMethod(t *testing.T) {
	problem := RandomProblem(t, "lrx:30", 1)
	p, terms := problem.Puzzle, query.Terms{Strategy: Auto, Effort: 20 * time.Millisecond}
	path := Must(p.Word(MustSolveOn(t, OpenHost(t), problem, terms).Path))
	ownMovesOnly := method.Method{
		Name:      "fixed",
		Strategy:  task.Insert,
		Applies:   func(t *task.Task) bool { return len(t.Puzzle.Moves()) == len(p.Moves()) },
		NewFinder: func(t *task.Task) method.Finder { return fixedFinder{t, path} },
	}
	terms.Metric = MetricHalfTurn
	terms.Spread = func(context.Context, []string, func(int, query.Status, []string) bool) error { return nil }
	for _, c := range []struct {
		known puzzle.Word
		want  task.Origin
	}{{nil, ownMovesOnly.Origin()}, {path[:1], ownMovesOnly.Origin()}, {path, task.Origin{Method: "given", Strategy: task.Given}}} {
		host := OpenHost(t)
		host.Table = func(*ici.Setup) []method.Method { return []method.Method{ownMovesOnly} }
		problem.Known = c.known
		if r := MustSolveOn(t, host, problem, terms); r.Method != c.want.Method || r.Strategy != c.want.Strategy {
			t.Errorf("got the method %s and the strategy %s, want %+v", r.Method, r.Strategy, c.want)
		}
	}
}

func TestASearchThatIsCutOffKeepsItsSeed(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	o := Options{Rules: Rules{Metric: MetricFlips}, Time: Duration(time.Hour)}
	o.Progress = func(p Progress) {
		if p.Count > 0 {
			cancel()
		}
	}
	r, err := OpenEngine(t, Config{}).Solve(ctx, RandomProblem(t, "topspin:40,4", 1), o)
	if !errors.Is(err, context.Canceled) || !r.HasPath() {
		t.Errorf("got %v and %+v", err, r)
	}
}
