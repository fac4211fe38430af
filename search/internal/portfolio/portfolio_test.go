package portfolio

import (
	"context"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/knowledge"
	"github.com/cayleyd/cayleyd/search/internal/method"
	"github.com/cayleyd/cayleyd/search/internal/methods/ballproof"
	"github.com/cayleyd/cayleyd/search/internal/methodtest"
	"github.com/cayleyd/cayleyd/search/internal/proof"
	"github.com/cayleyd/cayleyd/search/internal/task"
)

// A padder is a finder of known quality, which takes no time. It pads a shortest path to a length that
// depends on how often it has been asked to improve it: lengths[0] at first, then lengths[1], and so on.
type padder struct {
	name    string
	lengths []int
	runs    int
}

type padding struct {
	*padder
	t        *task.Task
	improved int
}

func (p *padder) method() method.Method {
	return method.Method{
		Name:      p.name,
		Strategy:  task.Beam,
		Applies:   func(*task.Task) bool { return true },
		NewFinder: func(t *task.Task) method.Finder { p.runs++; return &padding{padder: p, t: t} },
	}
}

func (p *padding) Find(ctx context.Context, _ []puzzle.Word) error {
	best := task.NewBest(p.t.Puzzle, p.t.Pair().Start, p.t.Target)
	driver := proof.New(p.t, best, []method.Method{ballproof.Method})
	defer driver.Close()
	if err := driver.Insist(ctx); err != nil {
		return err
	}
	path := best.Outcome().Path
	for len(path) < p.lengths[min(p.improved, len(p.lengths)-1)] {
		path = append(path, 0, 1) // L R
	}
	p.t.Offer(path)
	return nil
}

func (p *padding) Improve(ctx context.Context) error {
	p.improved++
	return p.Find(ctx, nil)
}

func request(t *testing.T, cache *knowledge.Cache, limit time.Duration, padders ...*padder) Request {
	c := methodtest.Random("lrx:6", 1)
	c.Cache = cache
	r := Request{Strategy: task.Auto, Time: limit}
	r.Task, r.Best = c.Task(t)
	for _, p := range padders {
		r.Methods = append(r.Methods, p.method())
	}
	return r
}

func ranking(r Request, limit time.Duration) string {
	var names []string
	for _, m := range standingsFor(r.Task.Store.Record(), limit, r.Methods).Methods {
		names = append(names, m.Method)
	}
	return strings.Join(names, " ")
}

func TestTheWinnerIsLearnedAndLosersAreDropped(t *testing.T) {
	cache := methodtest.NewCache(nil)
	poor := &padder{name: "poor", lengths: []int{3000}}
	quick := &padder{name: "quick", lengths: []int{1000}}
	thorough := &padder{name: "thorough", lengths: []int{2000, 1200, 800}} // it loses the heat, and wins the final
	search := func(limit time.Duration) Request {
		r := request(t, cache, limit, poor, quick, thorough)
		if err := Search(t.Context(), r); err != nil {
			t.Fatal(err)
		}
		return r
	}
	for range 4 {
		search(time.Second)
	}
	runs := []int{poor.runs, quick.runs}
	r := search(time.Second)
	if got := ranking(r, time.Second); got != "thorough quick poor" || r.Best.Limit() > 801 {
		t.Errorf("the order is %s, and the length %d", got, r.Best.Limit())
	}
	if poor.runs != 1 || !slices.Equal(runs, []int{poor.runs, quick.runs}) {
		t.Errorf("the losers ran %v times, and then %d and %d", runs, poor.runs, quick.runs)
	}

	// With ten times the time, a clear loser stays out and the others race again.
	search(10 * time.Second)
	if poor.runs != 1 || quick.runs == runs[1] || len(r.Task.Store.Record()) != 2 {
		t.Errorf("at a new scale they ran %d and %d times: %+v", poor.runs, quick.runs, r.Task.Store.Record())
	}
	for range firstRetry {
		search(time.Second)
	}
	if poor.runs != 2 {
		t.Errorf("a loser ran %d times in all, so it had no second chance, or too many", poor.runs)
	}
}

func TestPrepareSettlesTheRace(t *testing.T) {
	cache := methodtest.NewCache(nil)
	worse := &padder{name: "worse", lengths: []int{110}}
	better := &padder{name: "better", lengths: []int{100}}
	if err := Prepare(t.Context(), request(t, cache, time.Minute, worse, better)); err != nil {
		t.Fatal(err)
	}
	worse.runs = 0
	r := request(t, cache, time.Minute, worse, better)
	if err := Search(t.Context(), r); err != nil || worse.runs > 0 || ranking(r, time.Minute) != "better worse" {
		t.Errorf("%v; the loser ran %d times, and the order is %s", err, worse.runs, ranking(r, time.Minute))
	}
}

func TestALastResortFinishesLastEvenIfItLeads(t *testing.T) {
	cache := methodtest.NewCache(nil)
	newRequest := func() Request {
		r := request(t, cache, time.Minute, &padder{name: "usual", lengths: []int{300}},
			&padder{name: "last", lengths: []int{100}})
		r.Methods[0].Finishes, r.Methods[1].Finishes = true, true
		r.Methods[1].LastResort = true
		return r
	}
	if err := Prepare(t.Context(), newRequest()); err != nil {
		t.Fatal(err)
	}
	p := open(t.Context(), newRequest())
	defer p.proof.Close()
	if leader, finishers := p.entrants[0].method, p.finishers(); leader.Name != "last" || finishers[0].Name != "usual" {
		t.Errorf("%s leads, and %s finishes first", leader.Name, finishers[0].Name)
	}
}
