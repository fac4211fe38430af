package persist

import (
	"math/rand/v2"
	"testing"
	"time"

	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search"
)

func TestAnExportHasEachStateOnceAndSaysHowFarItIsWhole(t *testing.T) {
	folder := must(Open(t.TempDir(), 1<<30, quiet))
	defer func() { check(t, folder.Close()) }()
	engine := search.NewEngine(search.Config{Archive: folder.Archive, Memory: 2 << 20})
	defer engine.Close()
	p := must(puzzle.Builtin("lrx:10", 0))
	rng := rand.New(rand.NewPCG(1, 1))
	starts := []puzzle.State{must(p.Apply(p.Goal(nil), must(p.ParseWord("X L X L L"))))}
	for range 5 {
		starts = append(starts, must(p.Permute(p.Goal(nil), must(p.RandomElement(t.Context(), rng)))))
	}
	for i, start := range starts {
		o := search.Options{Time: search.Duration(time.Millisecond), Overtime: search.Duration(time.Minute)}
		if i == 0 {
			o.Strategy = search.BFS // it stores a path from inside the ball
		}
		must(engine.Solve(t.Context(), search.Problem{Puzzle: p, Start: start}, o))
	}

	var extent search.StoreExtent
	times, layers := map[string]int{}, map[int]int64{}
	begin := func(e search.StoreExtent) { extent = e }
	check(t, engine.ExportChosenStore(t.Context(), p, search.StoreChoice{}, begin, func(s search.StoredState) error {
		times[s.State.String()]++
		layers[s.Distance]++
		return nil
	}))
	for _, start := range starts {
		if times[start.String()] != 1 {
			t.Errorf("%s comes %d times", start, times[start.String()])
		}
	}
	counter := search.NewEngine(search.Config{})
	defer counter.Close()
	growth := must(counter.Growth(t.Context(), p, nil, extent.WholeTo+1, search.Options{})).Growth
	for distance, count := range growth {
		if isWhole := layers[distance] == count; isWhole != (distance <= extent.WholeTo) {
			t.Errorf("%d of %d states at distance %d, in %+v", layers[distance], count, distance, extent)
		}
	}
}
