package portfolio

import (
	"context"
	"slices"
	"testing"
	"time"

	"github.com/cayleyd/cayleyd/search/internal/clock"
	"github.com/cayleyd/cayleyd/search/internal/knowledge"
	"github.com/cayleyd/cayleyd/search/internal/method"
	"github.com/cayleyd/cayleyd/search/internal/task"
)

const millisecond = time.Millisecond

func TestTheBetterFinderSoonHasAllTheTime(t *testing.T) {
	worse, better := &fake{name: "worse", length: steady(1500)}, &fake{name: "better", length: steady(1000)}
	b := newBench(t, worse, better)
	if first := b.after(1); first.Method != "better" {
		t.Errorf("the first query's path is by %s", first.Method)
	}
	b.after(4)
	worse.turns, better.turns = nil, nil
	b.after(5)
	if len(worse.turns) > 0 || slices.Max(better.turns) < 950*millisecond {
		t.Errorf("later the loser had %v, and the winner %v", worse.turns, better.turns)
	}
}

func TestASlowBuildGoesOnOverQueriesAndIsNotScoredBefore(t *testing.T) {
	slow := &fake{name: "slow", length: steady(100), builds: []time.Duration{2500 * millisecond}}
	quick := &fake{name: "quick", length: steady(1000)}
	b := newBench(t, slow, quick)
	if second := b.after(2); second.Method != "quick" || b.standing(slow).Heats > 0 {
		t.Errorf("before it was ready: %+v, with the standing %+v", second.Origin, b.standing(slow))
	}
	if sixth := b.after(4); sixth.Method != "slow" {
		t.Errorf("the sixth query's path is by %s, after %v of building", sixth.Method, slow.built)
	}
	if slow.built != 2500*millisecond {
		t.Errorf("a build of 2.5 s took %v", slow.built)
	}
}

func TestABuildThatNeverEndsStopsCostingQueries(t *testing.T) {
	endless := &fake{name: "endless", length: steady(100), builds: []time.Duration{time.Hour}}
	quick := &fake{name: "quick", length: steady(30)}
	b := newBench(t, quick, endless)
	b.after(100)
	if endless.built > 25*time.Second {
		t.Errorf("it had %v of 100 s", endless.built)
	}
}

func TestABeamThatFailsWhenNarrowStillWins(t *testing.T) {
	for name, narrow := range map[string]int{"no path": task.None, "a long path": 2500} {
		t.Run(name, func(t *testing.T) {
			beam := &fake{name: "beam", length: cliff(300*millisecond, narrow, 600)}
			b := newBench(t, &fake{name: "steady", length: steady(1000)}, beam)
			if fifth := b.after(5); fifth.Method != "beam" {
				t.Errorf("the fifth query's path is by %s: %+v", fifth.Method, b.standing(beam))
			}
		})
	}
}

func TestOneUnluckyStateDoesNotPutTheFavouriteOut(t *testing.T) {
	beam := &fake{name: "beam", length: steady(1300)}
	b := newBench(t, beam, &fake{name: "steady", length: steady(1000)})
	for query := 0; query == 0 || b.standing(beam).HeatRatio == 1; query++ {
		if b.after(1); query > 5 {
			t.Fatal("the beam never lost")
		}
	}
	beam.length = steady(700)
	if last := b.after(5); last.Method != "beam" {
		t.Errorf("the path is by %s: %+v", last.Method, b.standing(beam))
	}
}

func TestATrialWithoutAPathSaysNothingAboutALongerTime(t *testing.T) {
	beam := &fake{name: "beam", length: cliff(700*millisecond, task.None, 600)}
	b := newBench(t, &fake{name: "steady", length: steady(1000)}, beam)
	for range 5 {
		r := b.request()
		r.Time = 100 * millisecond
		b.search(r)
	}
	r := b.request()
	short := standingsFor(r.Task.Store.Record(), 100*millisecond, r.Methods)
	if short.of("beam").HeatRatio != noPath {
		t.Fatalf("with 100 ms it stands as %+v", short.of("beam"))
	}
	if standing := b.standing(beam); standing.HeatRatio != 0 {
		t.Errorf("with a second it starts as %+v", standing)
	}
}

func TestTrialsGiveTheSameEffort(t *testing.T) {
	one, other := &fake{name: "one", length: steady(1000)}, &fake{name: "other", length: steady(1020)}
	b := newBench(t, one, other)
	b.after(3)
	r := b.request()
	clock.For(clock.Counted(t.Context(), 1), r.Time, func(ctx context.Context) {
		p := open(ctx, r)
		defer p.close()
		p.findFirst(ctx)
		if !p.holdTrials(ctx, roundsUpTo(p.duel()), true) {
			t.Fatal("a near tie had no rematch")
		}
		if a, b := p.finders[0].had, p.finders[1].had; (a-b).Abs() > millisecond || a < 400*millisecond {
			t.Errorf("they had %v and %v", a, b)
		}
	})
}

func TestBetterTablesReopenTheTrialsOfALoser(t *testing.T) {
	late := &fake{name: "late", builds: []time.Duration{10 * millisecond, 3 * time.Second}}
	late.length = func(_ time.Duration, tables int) int { return []int{task.None, 2000, 500}[tables] }
	b := newBench(t, &fake{name: "steady", length: steady(1000)}, late)
	if tenth := b.after(10); tenth.Method != "late" {
		t.Errorf("the tenth query's path is by %s: %+v", tenth.Method, b.standing(late))
	}
}

func TestNobodyIsOutForGood(t *testing.T) {
	loser := &fake{name: "loser", length: steady(1500)}
	b := newBench(t, &fake{name: "leader", length: steady(1000)}, loser)
	b.after(10)
	loser.length = steady(400)
	if last := b.after(130); last.Method != "loser" {
		t.Errorf("it never came back: %+v", b.standing(loser))
	}
}

func TestAShortTrialDoesNotDeposeALeaderThatNeedsTime(t *testing.T) {
	leader := &fake{name: "leader", length: cliff(300*millisecond, task.None, 600)}
	rival := &fake{name: "rival", length: steady(1000)}
	b := newBench(t, rival, leader)
	b.after(6)
	b.fakes = append(b.fakes, &fake{name: "newcomer", length: steady(900)})
	for query := range 5 {
		if got := b.after(1); got.Method != "leader" {
			t.Errorf("query %d after the newcomer came is by %s", query, got.Method)
		}
	}
}

func TestUnusedTimeGoesToTheNext(t *testing.T) {
	quitter := &fake{name: "quitter", length: steady(1000), quits: true}
	refuser := &fake{name: "refuser", refuses: true}
	next := &fake{name: "next", length: cliff(800*millisecond, 4000, 500)}
	if got := newBench(t, quitter, refuser, next).after(5); got.Method != "next" {
		t.Errorf("the path is by %s, and the next had %v", got.Method, next.turns)
	}
}

func TestOnlyOneMethodSearchesIfNamed(t *testing.T) {
	better := &fake{name: "better", length: steady(100), builds: []time.Duration{millisecond}}
	b := newBench(t, better, &fake{name: "worse", length: steady(1000)})
	r := b.request()
	r.Only = "worse"
	if got := b.search(r); got.Method != "worse" || better.built > 0 {
		t.Errorf("the path is by %s, and the other built for %v", got.Method, better.built)
	}
}

func TestAPoorFirstQueryIsExtendedOnce(t *testing.T) {
	slow := &fake{name: "slow", length: cliff(400*millisecond, task.None, 30), builds: []time.Duration{4 * time.Second}}
	b := newBench(t, slow, &fake{name: "quick", length: steady(1000)})
	extend := func() (r Request, extended bool, took time.Duration) {
		r = b.request()
		b.search(r)
		took = clock.For(
			clock.Counted(t.Context(), 1),
			9*time.Second,
			func(ctx context.Context) { extended = Extend(ctx, r) },
		)
		return r, extended, took
	}
	r, extended, took := extend()
	if got := r.Best.Outcome(); !extended || got.Method != "slow" || took > 8500*millisecond {
		t.Errorf("extended: %v, for %v, with a path by %s", extended, took, got.Method)
	}
	if _, extended, took = extend(); extended || took > 0 {
		t.Errorf("the second query was extended for %v", took)
	}
}

func TestStudyBuildsTheLeadersTablesFirstAndSurvivesInterruptions(t *testing.T) {
	long := []time.Duration{0, 20 * time.Second}
	withTables := func(name string, plain, better int) *fake {
		f := &fake{name: name, builds: []time.Duration{100 * millisecond, 20 * time.Second}, costs: long}
		f.length = func(_ time.Duration, tables int) int { return []int{task.None, plain, better}[tables] }
		return f
	}
	second, first, last := withTables("second", 1200, 500), withTables("first", 1000, 900), withTables("last", 9000, 8000)
	b := newBench(t, second, first, last)
	r := b.request()
	r.Best = task.NewBest(r.Best.Puzzle, r.Best.Target.Goal, r.Best.Target)
	ctx := clock.Counted(t.Context(), 1)
	spells := 0
	for err := context.Canceled; err != nil && spells < 100; spells++ {
		clock.For(ctx, 5*time.Second, func(ctx context.Context) { err = Student{Request: r}.Prepare(ctx) })
		if second.built > time.Second && first.built < 20*time.Second {
			t.Fatal("a rival's long build came before the leader's")
		}
	}
	if spells > 20 || second.built != 20100*millisecond || last.built != 100*millisecond {
		t.Errorf(
			"it took %d spells, with %v for the winner's tables and %v for the hopeless",
			spells,
			second.built,
			last.built,
		)
	}
	second.turns = nil
	if got := b.after(1); got.Method != "second" || slices.Max(second.turns) < 950*millisecond {
		t.Errorf("then the path is by %s, and the winner had %v", got.Method, second.turns)
	}
}

func TestAFinderThatAppliesLaterTakesItsPlaceInTheTable(t *testing.T) {
	early, late := &fake{name: "early", length: steady(100)}, &fake{name: "late", length: steady(100)}
	record := knowledge.Record{{Time: time.Second, Methods: []knowledge.Standing{{Method: "late"}}}}
	if s := standingsFor(record, time.Second, []method.Method{early.method(), late.method()}); s.place("early") != 0 {
		t.Errorf("the order is %+v", s.Methods)
	}
}

func TestAStopgapThatFailsGetsTheFullTime(t *testing.T) {
	endless := &fake{
		name:   "endless",
		length: steady(100),
		builds: []time.Duration{time.Hour},
		costs:  []time.Duration{time.Hour},
	}
	slow := &fake{name: "slow", length: steady(1000), findTakes: 300 * millisecond}
	b := newBench(t, endless, slow)
	for query := range 4 {
		if got := b.after(1); got.Length == task.None {
			t.Errorf("query %d has no path", query+1)
		}
	}
}
