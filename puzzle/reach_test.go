package puzzle

import (
	"context"
	"errors"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

func define(t testing.TB, moves ...Generator) *Puzzle {
	t.Helper()
	p, err := New(Definition{Moves: moves})
	if err != nil {
		t.Fatal(err)
	}
	return p
}

// Under a context that has ended, each call does a little and the next goes on from there.
func TestInterruptedWorkIsResumed(t *testing.T) {
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	for _, name := range []string{"cube:4", "topspin:3000,4", "burnt-pancake:20", "pancake:400"} {
		p, calls := builtin(t, name), 1
		order, err := p.Order(ended)
		for ; errors.Is(err, context.Canceled) && calls < 10_000; calls++ {
			order, err = p.Order(ended)
		}
		want, _ := builtin(t, name).Order(t.Context())
		if err != nil || order.Cmp(want) != 0 || calls == 1 {
			t.Errorf("%s: got %.30v, %v in %d calls; want %.30v in several", name, order, err, calls, want)
		}
	}
}

func TestWhyACubeIsUnreachable(t *testing.T) {
	// Positions count from 1. On a 3×3×3 the corner URF is 9, 10, 21 and UFL is 7, 19, 39. The edge UR is 6, 11
	// and UF is 8, 20. Each list is a cycle of stickers.
	twist, flip := [][]int{{9, 10, 21}}, [][]int{{8, 20}}
	swap := [][]int{{6, 8}, {11, 20}}
	cube := builtin(t, "cube:3")
	var twoFaces []Generator
	for _, move := range cube.Moves() {
		if move.Name == "R" || move.Name == "U" {
			twoFaces = append(twoFaces, Generator{"move" + move.Name, move.Perm})
		}
	}
	for _, c := range []struct {
		p      *Puzzle
		size   string
		cycles [][]int
		want   string
	}{
		{cube, "3", twist, "a corner is twisted, which"},
		{cube, "3", flip, "an edge is flipped, which"},
		{cube, "3", swap, "two corners are swapped, or two edges are swapped, which"},
		{cube, "3", slices.Concat(twist, flip), "a corner is twisted and an edge is flipped, which"},
		{cube, "3", [][]int{{9, 10}}, "mirror image"},
		{cube, "3", [][]int{{11, 29}}, "a wrong sticker"},
		{define(t, twoFaces...), "3", flip, "these moves cannot flip it"},
		{define(t, twoFaces...), "3", twist, "a corner is twisted"},
		{builtin(t, "cube:2"), "2", [][]int{{4, 5, 10}}, "a corner is twisted, which"},
		{builtin(t, "cube:4"), "4", [][]int{{14, 34}}, "these moves cannot flip it"},
		{builtin(t, "cube:12"), "12", [][]int{{144, 145, 300}}, "a corner is twisted, which"},
	} {
		goal := builtin(t, "cube:"+c.size).Goal(nil)
		start := slices.Clone(goal)
		for _, cycle := range c.cycles {
			for i, from := range cycle {
				start[cycle[(i+1)%len(cycle)]-1] = goal[from-1]
			}
		}
		start, _ = c.p.Apply(start, c.p.RandomWord(40, rand.New(rand.NewPCG(1, 1))))
		pair, _ := c.p.Pair(start, goal)
		_, err := c.p.Reach(t.Context(), pair)
		if _, proved := errors.AsType[*UnreachableError](err); !proved || !strings.Contains(err.Error(), c.want) {
			t.Errorf("cube:%s with %v: got %v, want %q", c.size, c.cycles, err, c.want)
		}
	}
}

// A cube of side 2k with all stickers different has k-1 orbits of wings and (k-1)² of centres. The corners
// and the wings may have any parity, and that decides the parities of the centres.
func TestLargeCubesHaveTheirOrder(t *testing.T) {
	for name, k := range map[string]int64{"cube:12": 6, "cube:32": 16} {
		p := builtin(t, name)
		want := big.NewInt(40320 * 2187 << (k - 1))
		want.Mul(want, new(big.Int).Exp(new(big.Int).MulRange(3, 24), big.NewInt(k*(k-1)), nil))
		if got, err := p.Order(t.Context()); err != nil || got.Cmp(want) != 0 {
			t.Errorf("%s has order %v, %v; want %v", name, got, err, want)
		}
	}
}

func TestReachOnALargeCube(t *testing.T) {
	p := builtin(t, "cube:13")
	goal := Identity(p.Degree())
	start := p.Perm(p.RandomWord(500, rand.New(rand.NewPCG(1, 1))))
	pair := Pair{Start: Colouring(start), Goal: Colouring(goal)}
	if element, err := p.Reach(t.Context(), pair); err != nil || pair.Wrong(element) > 0 {
		t.Fatalf("a scrambled state: %v", err)
	}
	free, _ := p.FreeOrbits(t.Context())
	centres := free[slices.IndexFunc(free, func(o FreeOrbit) bool { return len(o.Places[0]) == 1 })].Places
	a, b := centres[0][0], centres[1][0]
	start[a], start[b] = start[b], start[a]
	if _, err := p.Reach(t.Context(), pair); err == nil {
		t.Error("two centres were exchanged, and the state is called reachable")
	}
	pair.Wildcards = 2
	if element, err := p.Reach(t.Context(), pair); err != nil || pair.Wrong(element) != 2 {
		t.Errorf("two wildcards should make up for an exchange: %v", err)
	}
}
