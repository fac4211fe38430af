package allot

import (
	"math"
	"testing"
	"time"
)

// A model is a search whose path is 3% shorter for each factor of e in time.
type model struct {
	cost      float64       // at 1 s
	firstPath time.Duration // 0 if a path comes at once
	provedIn  time.Duration // 0 if never
	roughUpTo time.Duration // with less, the path is ten times as long
	stuck     bool          // more time does not help
}

func (m model) search(try Try) Outcome {
	switch {
	case m.firstPath > try.Time+try.Overtime:
		return Outcome{Elapsed: try.Time + try.Overtime}
	case m.provedIn > 0 && try.Time >= m.provedIn:
		return Outcome{HasPath: true, Cost: int(m.cost / 2), Bound: int(m.cost / 2), Elapsed: m.provedIn}
	case m.stuck:
		return Outcome{HasPath: true, Cost: int(m.cost), Elapsed: try.Time}
	}
	cost := int(m.cost * math.Pow(try.Time.Seconds(), -0.03))
	if try.Time < m.roughUpTo {
		cost *= 10
	}
	return Outcome{HasPath: true, Cost: cost, Elapsed: max(try.Time, m.firstPath)}
}

type simulation struct {
	best          []Outcome
	spent, most   []time.Duration // by item: in all, and in one try
	took          time.Duration
	prepared      map[int]time.Duration // by kind
	pathsAtTheEnd int                   // of the first pass
}

// simulate runs a plan on one worker, by a clock of its own. Equal models are of one kind.
func simulate(models []model, b Budget) simulation {
	n := len(models)
	s := simulation{
		best: make([]Outcome, n), spent: make([]time.Duration, n), most: make([]time.Duration, n),
		prepared: map[int]time.Duration{},
	}
	kinds := map[model]int{}
	items := make([]Item, n)
	for i, m := range models {
		if _, known := kinds[m]; !known {
			kinds[m] = len(kinds)
		}
		items[i] = Item{Kind: kinds[m], Size: int(m.cost)}
	}
	b.Workers = 1
	b.Now = func() time.Time { return time.Time{}.Add(s.took) }
	for pass := range New(items, b).Passes() {
		for try := range pass.Tries() {
			if pass.Aim == Preparing {
				s.prepared[items[try.Item].Kind] += try.Time
				s.took += try.Time
				pass.Record(try, Outcome{})
				continue
			}
			best, outcome := &s.best[try.Item], models[try.Item].search(try)
			if outcome.HasPath && !best.HasPath && pass.Aim == Seeking {
				s.pathsAtTheEnd++
			}
			if !best.HasPath || outcome.HasPath && outcome.Cost < best.Cost {
				*best = outcome
			}
			best.Elapsed = outcome.Elapsed
			s.took += outcome.Elapsed
			s.spent[try.Item] += outcome.Elapsed
			s.most[try.Item] = max(s.most[try.Item], try.Time)
			pass.Record(try, *best)
		}
	}
	return s
}

func (s simulation) total() (moves int) {
	for _, outcome := range s.best {
		moves += outcome.Cost
	}
	return moves
}

func repeat(models []model, count int, m model) []model {
	for range count {
		models = append(models, m)
	}
	return models
}

func TestTimeGoesToTheRowsWithMostMoves(t *testing.T) {
	models := repeat(repeat(nil, 3, model{cost: 20_000, firstPath: time.Minute}), 400, model{cost: 100})
	const budget = 90 * time.Minute
	s := simulate(models, Budget{Time: budget})
	ideal, even := 0, 0 // with one search for each row, and time in proportion to its length or the same for all
	for _, m := range models {
		ideal += m.search(Try{Time: scale(budget, m.cost/100_000)}).Cost
		even += m.search(Try{Time: budget / 403, Overtime: time.Hour}).Cost
	}
	if float64(s.total()) > 1.02*float64(ideal) || s.total() >= even {
		t.Errorf("%d moves, where the ideal is %d and an even split gives %d", s.total(), ideal, even)
	}
	if s.took > budget+time.Second || s.took < budget*9/10 || s.pathsAtTheEnd != len(models) {
		t.Errorf("took %v, and the first pass found %d paths", s.took, s.pathsAtTheEnd)
	}
}

func TestAKindThatGainsNothingGetsLess(t *testing.T) {
	s := simulate(repeat(repeat(nil, 20, model{cost: 1000, stuck: true}), 20, model{cost: 1000}), Budget{Time: time.Hour})
	if s.spent[20] < 3*s.spent[0] {
		t.Errorf("a row that is stuck had %v, and one that gains %v", s.spent[0], s.spent[20])
	}
}

func TestAHopelessRowLeavesTimeForTheOthers(t *testing.T) {
	models := repeat([]model{{cost: 10, firstPath: 100 * time.Hour}}, 5, model{cost: 1000, firstPath: 90 * time.Second})
	s := simulate(models, Budget{Time: time.Hour})
	if s.pathsAtTheEnd != 5 || s.most[1] < time.Minute || s.took > time.Hour+time.Second {
		t.Errorf("%d paths in %v; the longest tries were %v", s.pathsAtTheEnd, s.took, s.most)
	}
}

func TestWhatProofsLeaveGoesToTheRest(t *testing.T) {
	models := repeat(repeat(nil, 3000, model{cost: 100, provedIn: 20 * time.Millisecond}), 10, model{cost: 100})
	if s := simulate(models, Budget{Time: time.Hour}); s.most[3000] < 4*time.Minute || s.best[0].Cost != 50 {
		t.Errorf("a row without proof had %v at most, and one with ended as %+v", s.most[3000], s.best[0])
	}
	if s := simulate(models[:3000], Budget{Time: time.Hour}); s.took > 2*time.Minute {
		t.Errorf("it took %v, although every row was proved", s.took)
	}
}

func TestLimitAndPreparation(t *testing.T) {
	models := repeat(repeat(nil, 50, model{cost: 1000}), 2, model{cost: 1001})
	s := simulate(models, Budget{Time: time.Hour, Limit: 5 * time.Second, Prepare: true})
	for i, most := range s.most {
		if most != 5*time.Second {
			t.Fatalf("the longest try of row %d had %v", i, most)
		}
	}
	if s.prepared[0] <= quickPrepare || s.prepared[0] > time.Minute || s.prepared[1] != quickPrepare {
		t.Errorf("the kinds were prepared for %v", s.prepared)
	}
}

func TestALightKindIsPreparedBesideAHeavyOne(t *testing.T) {
	models := repeat([]model{{cost: 50_000}}, 5, model{cost: 60})
	s := simulate(models, Budget{Time: 9 * time.Minute, Prepare: true})
	if s.prepared[1] < time.Second || s.most[0] < s.took*9/10 {
		t.Errorf("the light kind was prepared for %v, and the heavy row's longest try had %v", s.prepared[1], s.most[0])
	}
}

func TestALastResortsPathDoesNotKeepOthersFromBeingPrepared(t *testing.T) {
	items := []Item{
		{Outcome: Outcome{HasPath: true, Cost: 6000, Typical: 40}},
		{Outcome: Outcome{HasPath: true, Cost: 200, Typical: 40}, Kind: 1},
	}
	plan := New(items, Budget{Time: time.Minute, Prepare: true, Now: func() time.Time { return time.Time{} }})
	var times []time.Duration
	for try := range plan.prepare().Tries() {
		times = append(times, try.Time)
	}
	if len(times) != 2 || times[0] != times[1] {
		t.Errorf("they get %v", times)
	}
}

// A cluster draws tries well before it runs them. Together they must still fit.
func TestTriesDrawnAheadFitTheWorkers(t *testing.T) {
	items := make([]Item, 12)
	for i := range items {
		items[i].Outcome = Outcome{HasPath: true, Cost: 100 * (i + 1)}
	}
	plan := New(items, Budget{Time: time.Hour, Workers: 4, Now: func() time.Time { return time.Time{} }})
	var sum, last time.Duration
	for try := range plan.improve(1).Tries() {
		if last > 0 && try.Time > last {
			t.Errorf("a try of %v follows one of %v", try.Time, last)
		}
		sum += try.Time
		last = try.Time
	}
	if (sum - 4*time.Hour).Abs() > time.Second {
		t.Errorf("4 workers were given %v for an hour", sum)
	}
}

func TestAGainOnARoughFirstPathIsNotCountedOn(t *testing.T) {
	models := repeat(repeat(nil, 30, model{cost: 1000}), 3, model{cost: 1000, roughUpTo: 2 * time.Second})
	if s := simulate(models, Budget{Time: time.Hour}); s.most[30] > s.most[0]*5/4 {
		t.Errorf("rows that are alike but for their first paths had %v and %v", s.most[0], s.most[30])
	}
}
