package group

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/cayleyd/cayleyd/internal/perm"
)

// The shortcut by Jordan's theorem and the stabiliser chain share no reasoning.
func TestShortcutAgreesWithTheChain(t *testing.T) {
	rng, shortcuts := rand.New(rand.NewPCG(1, 1)), 0
	for n := 8; n <= 22; n++ {
		for k := 2; k <= n; k++ {
			name := fmt.Sprintf("topspin:%d,%d", n, k)
			g, goal := builtin(t, name)
			work := &meter{ctx: t.Context()}
			giant, _ := g.giant.get(work)
			chain, err := g.chain.get(work)
			if giant == nil || err != nil {
				continue
			}
			shortcuts++
			if giant.Order().Cmp(chain.Order()) != 0 {
				t.Fatalf("%s: %v by the shortcut, %v by the chain", name, giant.Order(), chain.Order())
			}
			for range 8 {
				element := giant.Random(rng)
				if !chain.Has(element) {
					t.Fatalf("%s: the random element %v is not in the group", name, element)
				}
				a, b := rng.IntN(n), rng.IntN(n)
				element[a], element[b] = element[b], element[a]
				found, _ := g.Reach(t.Context(), Pair{Start: element, Goal: goal}, 1)
				if chain.Has(element) != (found != nil) {
					t.Fatalf("%s: they disagree on %v", name, element)
				}
			}
		}
	}
	if shortcuts < 100 {
		t.Errorf("the shortcut served only %d rings", shortcuts)
	}
}

// The alternating group on 8 points is small enough to list, and two cells can be checked by the chain.
func TestGiantsComeAsNearAsPossible(t *testing.T) {
	alternating := New(8, []Perm{{1, 2, 0, 3, 4, 5, 6, 7}, {0, 2, 3, 4, 5, 6, 7, 1}})
	all, groups := closure(alternating), []*Group{alternating}
	for _, name := range []string{"topspin:9,4", "topspin:16,5", "topspin:18,9"} {
		ring, _ := builtin(t, name)
		groups = append(groups, ring)
	}
	rapid.Check(t, func(t *rapid.T) {
		g := groups[rapid.IntRange(0, len(groups)-1).Draw(t, "group")]
		point, work := rapid.IntRange(0, g.degree-1), &meter{ctx: t.Context()}
		goal := perm.Identity(g.degree)
		for range rapid.IntRange(0, 3).Draw(t, "repeats") {
			goal[point.Draw(t, "point")] = 0
		}
		start := slices.Clone(goal)
		for range rapid.IntRange(0, 2).Draw(t, "exchanges") {
			a, b := point.Draw(t, "a"), point.Draw(t, "b")
			start[a], start[b] = start[b], start[a]
		}
		pair := Pair{Start: start, Goal: goal}
		giant, _ := g.giant.get(work)
		chain, _ := g.chain.get(work)
		element, _, _ := giant.nearest(work, pair)
		if !chain.Has(element) {
			t.Fatalf("%v is not in the group", element)
		}
		wrong := pair.Wrong(element)
		if g == alternating && slices.ContainsFunc(all, func(other Perm) bool { return pair.Wrong(other) < wrong }) {
			t.Fatalf("%v leaves %d wrong, but another element leaves fewer", element, wrong)
		}
		pair.Wildcards = wrong - 1
		if nearer, _ := match(&meter{ctx: t.Context(), budget: 1 << 19}, chain, pair, 0); nearer != nil {
			t.Fatalf("%v leaves %d wrong, but %v leaves fewer", element, wrong, nearer)
		}
	})
}

func TestWildcardsOnALargeRingNeedNoChain(t *testing.T) {
	g, goal := builtin(t, "topspin:151,4")
	start := slices.Clone(goal)
	start[7], start[90] = start[90], start[7]
	for wildcards, reachable := range []bool{false, false, true} {
		if element, err := g.Reach(t.Context(), Pair{start, goal, wildcards}, 1); (element != nil) != reachable {
			t.Errorf("with %d wildcards: got %v, %v", wildcards, element, err)
		}
	}
	if g.chain.value.Load() != nil {
		t.Error("a chain was built")
	}
}

func TestAHardMatchEndsWithItsContext(t *testing.T) {
	g, goal := builtin(t, "cube:4")
	chain, _ := g.chain.get(&meter{ctx: t.Context()})
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	work := &meter{ctx: ended}
	_, err := match(work, chain, Pair{Start: goal, Goal: goal}, 1<<30)
	if !errors.Is(err, context.Canceled) || work.spent > 2*stepsBetweenChecks {
		t.Errorf("got %v after %d steps", err, work.spent)
	}
}

func TestScrambledCubesHaveNoWrongPieces(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for _, name := range []string{"cube:2", "cube:3", "cube:4", "cube:5", "cube:8"} {
		g, goal := builtin(t, name)
		for range 20 {
			start := goal
			for range 51 {
				start = perm.Then(start, g.generators[rng.IntN(len(g.generators))])
			}
			reason, err := g.wrongPieces(&meter{ctx: t.Context()}, Pair{Start: start, Goal: goal})
			if reason != "" || err != nil {
				t.Fatalf("%s: %s, %v", name, reason, err)
			}
		}
	}
}

// A split must answer as the chain of the whole group does, whatever the labels.
func TestSplitAgreesWithTheChain(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for _, name := range []string{"cube:4", "globe:3,4", "globe:4,5"} {
		g, _ := builtin(t, name)
		work := &meter{ctx: t.Context()}
		free, _ := g.FreeOrbits(t.Context())
		parts := newSplit(free, g.generators, g.degree)
		whole, err := g.chain.get(work)
		if err != nil || parts.quotient.complete(work) != nil || parts.Order().Cmp(whole.Order()) != 0 {
			t.Fatalf("%s: the split has order %v, and the chain %v", name, parts.Order(), whole.Order())
		}
		reachable := map[bool]int{}
		for trial := range 60 {
			goal := perm.Identity(g.degree)
			for range trial % 3 * 10 {
				goal[rng.IntN(len(goal))] = goal[rng.IntN(len(goal))]
			}
			start := perm.Then(goal, parts.Random(rng))
			for range trial % 2 {
				orbit := g.orbits[rng.IntN(len(g.orbits))]
				a, b := orbit[0], orbit[rng.IntN(len(orbit))]
				start[a], start[b] = start[b], start[a]
			}
			pair := Pair{Start: start, Goal: goal}
			element, final, _ := parts.match(work, pair)
			reachable[element != nil]++
			if element != nil {
				if !whole.Has(element) || pair.Wrong(element) > 0 {
					t.Fatalf("%s: the match is no solution", name)
				}
			} else if perm.IsIdentity(goal) {
				if other, _ := match(work, whole, pair, 0); other != nil || !final {
					t.Fatalf("%s: the split missed a match", name)
				}
			} else if trial%2 == 0 {
				t.Fatalf("%s: the split missed a scrambled state", name)
			}
		}
		if name == "cube:4" && reachable[false] == 0 {
			t.Errorf("%s: no state was unreachable", name)
		}
	}
}
