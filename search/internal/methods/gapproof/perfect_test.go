package gapproof

import (
	"context"
	"fmt"
	"slices"
	"testing"

	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/methodtest"
)

func TestEverySmallStack(t *testing.T) {
	for c, distance := range methodtest.Every("pancake:7") {
		if got := c.Prove(t, Method); got != distance {
			t.Fatalf("%s: %d moves, want %d", c, got, distance)
		}
	}
}

// The sizes lie around those at which the packed rows grow, and the largest has more roots than one.
func TestThePerfectPassAgreesWithTheGeneralOne(t *testing.T) {
	perfect := 0
	for _, n := range []int{13, 14, 15, 30, 31, 45} {
		for seed := range uint64(8) {
			c := methodtest.Random(fmt.Sprint("pancake:", n), seed).Disguised(seed)
			work, _ := c.Task(t)
			general := newProver(work)
			general.perfect = nil
			want := general.pass(t.Context()) != nil
			path := newPerfectPass(work).run(t.Context())
			if (path != nil) != want || want && (!c.SolvedBy(path) || len(path) != general.gaps) {
				t.Fatalf("%s: got %v, but a path of %d flips exists: %v", c, path, general.gaps, want)
			}
			if want {
				perfect++
			}
		}
	}
	if perfect < 8 || perfect > 40 {
		t.Errorf("%d of the stacks waste no flip, so one of the answers is hardly tested", perfect)
	}
}

// impatient ends after so many looks at it. It serves one thread.
type impatient struct {
	context.Context
	looks int
}

func (c *impatient) Err() error {
	c.looks--
	if c.looks < 0 {
		return context.Canceled
	}
	return nil
}

func TestThePerfectPassGoesOnWhereItStopped(t *testing.T) {
	for seed := range uint64(6) {
		work, _ := methodtest.Random("pancake:56", seed).Task(t)
		want := newPerfectPass(work).run(t.Context())
		work.Threads = 1
		pass := newPerfectPass(work)
		for {
			ctx := &impatient{t.Context(), 100}
			if got := pass.run(ctx); got != nil || ctx.Err() == nil {
				if !slices.Equal(got, want) {
					t.Errorf("seed %d: got %v in parts, and %v at once", seed, got, want)
				}
				break
			}
		}
	}
}

// With a point above the stack that no flip moves, the line counts one gap more than the perfect pass does.
func TestAStackBelowAFixedPoint(t *testing.T) {
	const pancakes = 5
	var def puzzle.Definition
	for size := 2; size <= pancakes; size++ {
		flip := puzzle.Identity(1 + pancakes)
		slices.Reverse(flip[1 : 1+size])
		def.Moves = append(def.Moves, puzzle.Generator{Name: fmt.Sprint("f", size), Perm: flip})
	}
	p := methodtest.Must(puzzle.New(def))
	for plain, distance := range methodtest.Every(fmt.Sprint("pancake:", pancakes)) {
		start := puzzle.Perm{0}
		for _, token := range plain.Start {
			start = append(start, token+1)
		}
		c := methodtest.After(p, start)
		if got := c.Prove(t, Method); got != distance {
			t.Fatalf("%s: %d moves, want %d", c, got, distance)
		}
	}
}
