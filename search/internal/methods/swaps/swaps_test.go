package swaps

import (
	"context"
	"fmt"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/clock"
	"github.com/cayleyd/cayleyd/search/internal/methodtest"
)

// shuffledGrid returns a random state of a grid whose goal has so many colours.
func shuffledGrid(height, width, colours int, seed uint64) methodtest.Case {
	n := height * width
	def := puzzle.Definition{Name: "grid"}
	join := func(a, b int) {
		swap := puzzle.Identity(n)
		swap[a], swap[b] = swap[b], swap[a]
		def.Moves = append(def.Moves, puzzle.Generator{Name: fmt.Sprint("s", a, "_", b), Perm: swap})
	}
	start, goal := make([]uint16, n), make([]uint16, n)
	for point, to := range rand.New(rand.NewPCG(seed, 0)).Perm(n) {
		goal[point] = uint16(point * colours / n)
		start[to] = goal[point]
		if point%width > 0 {
			join(point-1, point)
		}
		if point >= width {
			join(point-width, point)
		}
	}
	return methodtest.Between(methodtest.Must(puzzle.New(def)), start, goal)
}

func slid(t *testing.T, c methodtest.Case, effort time.Duration) (first, last int) {
	work, best := c.Task(t)
	work.Threads = 1
	f := Method.NewFinder(work.For(Method.Origin(), best, nil))
	clock.For(clock.Counted(t.Context(), 1), effort, func(ctx context.Context) {
		_ = f.Find(ctx, nil)
		first = best.Limit()
		_ = f.Improve(ctx)
	})
	if o := best.Outcome(); o.Fault != nil || !c.SolvedBy(o.Path) {
		t.Fatalf("%s: %+v", c, o)
	}
	return first, best.Limit()
}

func TestSmallGridsGetTheirShortestPaths(t *testing.T) {
	for seed := range uint64(12) {
		c := shuffledGrid(2, 4, []int{8, 4, 2}[seed%3], seed)
		if _, length := slid(t, c, 10*time.Millisecond); length != c.Distance() {
			t.Errorf("%s: %d moves for %d", c, length, c.Distance())
		}
	}
}

func TestOnALineOnlyTheInversionsAreLeft(t *testing.T) {
	c := shuffledGrid(1, 40, 40, 1)
	inversions := 0
	for i, later := range c.Start {
		for _, earlier := range c.Start[:i] {
			if earlier > later {
				inversions++
			}
		}
	}
	if _, length := slid(t, c, 20*time.Millisecond); length != inversions {
		t.Errorf("%d moves for %d inversions", length, inversions)
	}
}

func TestSlidingTakesAFifthOffAGridsPath(t *testing.T) {
	if first, last := slid(t, shuffledGrid(12, 12, 144, 1), 100*time.Millisecond); 5*last > 4*first {
		t.Errorf("from %d moves to %d", first, last)
	}
}
