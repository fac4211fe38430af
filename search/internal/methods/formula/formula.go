// Package formula answers without search where the distance has a formula: on all swaps, the star graph,
// swaps of neighbours in a line or a circle, insertions, block interchanges and signed reversals.
//
// On the star graph, 1 3 2 has one cycle of two misplaced tokens, away from the centre, so it takes 2+1
// swaps. Package theory has the formulas and their sorters. They take time in proportion to n² at most, and
// always win.
//
// With repeated labels or wildcards, many elements solve a task, and no formula says which is nearest. The
// method then walks among them, and proves nothing.
package formula

import (
	"context"
	"math/rand/v2"
	"slices"

	"github.com/cayleyd/cayleyd/internal/shape"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/clock"
	"github.com/cayleyd/cayleyd/search/internal/graph"
	"github.com/cayleyd/cayleyd/search/internal/method"
	"github.com/cayleyd/cayleyd/search/internal/task"
	"github.com/cayleyd/cayleyd/search/internal/theory"
)

// Method is the sorting by formula.
var Method = method.Method{
	Name:      "formula",
	Strategy:  task.Factor,
	Theory:    sorter{},
	Applies:   func(t *task.Task) bool { return t.Reachable() && hasFormula(t.Graph) },
	NewFinder: func(t *task.Task) method.Finder { return &finder{t: t, rng: t.Rand(0)} },
}

func hasFormula(g *graph.Graph) bool { return g.Shape() != nil && theory.Solved(g.Shape().Kind) }

// A sorter is the method.Theory of the formulas.
type sorter struct{}

// Exact allows equal labels in a line. They gain nothing by crossing there, and the row's element keeps them in order.
func (sorter) Exact(row *graph.Shape, pair puzzle.Pair) bool {
	return pair.Wildcards == 0 && (pair.Distinct() || row.Kind == shape.LineSwaps)
}

func (sorter) Sort(ctx context.Context, row *graph.Shape, pair puzzle.Pair) ([]shape.Step, bool) {
	if !theory.Solved(row.Kind) {
		return nil, false
	}
	element := row.Element(pair.Start, pair.Goal)
	if element == nil {
		return nil, false
	}
	steps, err := theory.Sort(ctx, row.Kind, row.Tokens(element))
	return steps, err == nil
}

// A finder stands on one element that solves the task, whose shortest word has length moves.
type finder struct {
	t       *task.Task
	rng     *rand.Rand
	element puzzle.Perm
	length  int
}

// Find starts from the nearest of the task's elements.
func (f *finder) Find(ctx context.Context, _ []puzzle.Word) error {
	f.element, f.length = f.t.Elements[0], task.None
	for _, element := range f.t.Elements {
		f.try(ctx, element, 0)
	}
	return ctx.Err()
}

// One step in uphillOdds may lengthen the word by up to uphill moves, so that the walk leaves a local minimum.
const uphillOdds, uphill = 50, 2

// One step in shiftOdds passes the homes of all tokens with one label on to the next. On a circle, that is the
// way to another order that keeps them from crossing.
const shiftOdds = 16

// Improve changes the homes of some tokens, wherever the target accepts that.
func (f *finder) Improve(ctx context.Context) error {
	start := puzzle.Perm(f.t.Pair().Start)
	places := len(f.t.Shape().Tokens(f.element))
	for !f.t.Done(ctx) {
		clock.Spend(ctx, 50*places+20*min(f.length, places*places))
		element := slices.Clone(f.element)
		if f.rng.IntN(shiftOdds) == 0 {
			f.shift(element, places)
		} else {
			f.exchange(element, places)
		}
		allowed := 0
		if f.rng.IntN(uphillOdds) == 0 {
			allowed = uphill
		}
		if f.t.Target.Accepts(start.Then(element)) {
			f.try(ctx, element, allowed)
		}
	}
	return nil
}

// exchange swaps the homes of two tokens, and may turn one over. With wildcards, one exchange may have to make
// room for another, so it makes up to two.
func (f *finder) exchange(element puzzle.Perm, places int) {
	s := f.t.Shape()
	for range 1 + f.rng.IntN(2) {
		here := s.Points(f.rng.IntN(places))
		swapHomes(element, here, s.Points(f.rng.IntN(places)))
		if len(here) == 2 && f.rng.IntN(2) == 0 {
			swapHomes(element, here[:1], here[1:])
		}
	}
}

// shift passes on the homes of one label, to the left or to the right.
func (f *finder) shift(element puzzle.Perm, places int) {
	s, goal := f.t.Shape(), f.t.Target.Goal
	chosen := s.Points(f.rng.IntN(places))
	var alike [][]uint16
	for place := range places {
		if points := s.Points(place); goal[points[0]] == goal[chosen[0]] {
			alike = append(alike, points)
		}
	}
	if f.rng.IntN(2) == 0 {
		slices.Reverse(alike)
	}
	for i := 1; i < len(alike); i++ {
		swapHomes(element, alike[i-1], alike[i])
	}
}

func swapHomes(element puzzle.Perm, here, there []uint16) {
	for i, point := range here {
		element[point], element[there[i]] = element[there[i]], element[point]
	}
}

// try moves to an element, unless its word is longer by more than allowed.
func (f *finder) try(ctx context.Context, element puzzle.Perm, allowed int) {
	row := f.t.Shape()
	steps, err := theory.Sort(ctx, row.Kind, row.Tokens(element))
	if err != nil || len(steps)-allowed > f.length {
		return
	}
	f.element, f.length = element, len(steps)
	if len(steps) < f.t.Limit() {
		f.t.Offer(row.Word(steps))
	}
}
