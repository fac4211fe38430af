// Package powers sorts with moves that have no local structure at all, such as two random permutations.
//
// Every short word then moves nearly every point, so there is no commutator to build on. But about one word
// in 3n has a cycle of 3 points and one of all the others, and its (n-3)th power is a 3-cycle. Set-up moves
// bring any three points there, and few are needed, since such moves mix fast. Each 3-cycle puts two tokens
// home, so a path has 2 to 6 times n² moves: 8,000 for 60 points, and 5 million for 1,000.
//
// The set-up moves are all undone together at the end. Without inverses that takes some n times their length,
// and a path has up to 25 times n² moves.
//
// That is far from the shortest, but other methods have longer paths or none.
package powers

import (
	"context"
	"errors"
	"slices"

	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/graph"
	"github.com/cayleyd/cayleyd/search/internal/method"
	"github.com/cayleyd/cayleyd/search/internal/task"
)

// Method is sorting by a power that is a 3-cycle.
var Method = method.Method{
	Name:      "powers",
	Strategy:  task.Factor,
	Applies:   applies,
	Builds:    []method.Build{{Name: "a power that is a 3-cycle", Run: method.Obtaining(obtainCore)}},
	NewFinder: func(t *task.Task) method.Finder { return finder{t} },
}

const (
	// Below leastPoints a stabiliser chain has shorter words. Above mostPoints no path of this kind fits a word.
	leastPoints, mostPoints = 32, 4096
	mostMoves               = 64
)

var errTooLong = errors.New("no power of a short word is a 3-cycle that gives a path within the limit on words")

func applies(t *task.Task) bool {
	orbits := t.Puzzle.Orbits()
	size := len(orbits[len(orbits)-1])
	if !t.Reachable() || size < leastPoints || size > mostPoints || len(t.Active) > mostMoves {
		return false
	}
	otherOrbitMoves := len(orbits) > 1 && len(orbits[len(orbits)-2]) > 1
	if otherOrbitMoves || !mixesWildly(t.Graph, size) {
		return false
	}
	free, _ := t.Puzzle.FreeOrbits(context.Background()) // it only fails when its context ends
	return len(free) == 1
}

// mixesWildly reports whether each two moves either commute, or disagree on most points about their order.
func mixesWildly(g *graph.Graph, points int) bool {
	for i, a := range g.Active {
		for _, b := range g.Active[:i] {
			differences := 0
			for point := range g.Degree() {
				if g.Perm(a)[g.Perm(b)[point]] != g.Perm(b)[g.Perm(a)[point]] {
					differences++
				}
			}
			if differences > 0 && 4*differences < 3*points {
				return false
			}
		}
	}
	return true
}

type finder struct{ t *task.Task }

func (f finder) Find(ctx context.Context, _ []puzzle.Word) error {
	t := f.t
	t.Report("powers", 0)
	core, err := obtainCore(ctx, t)
	if err != nil {
		return err
	}
	if core.word == nil {
		return errTooLong
	}
	// state has, at each point, the point where its token belongs.
	state := t.Elements[0].Inverse()
	var path puzzle.Word
	if state.IsOdd() {
		odd := t.Active[slices.IndexFunc(t.Active, func(m puzzle.Move) bool { return t.Perm(m).IsOdd() })]
		state, path = state.Then(t.Perm(odd)), puzzle.Word{odd}
	}
	if len(core.word)*len(state)/2 > puzzle.MaxWordLength {
		return errTooLong
	}
	setUps := newSetUps(t.Graph, core.points)
	// The set-up moves so far stay made. They have brought the token of each point to shifted[point].
	var made puzzle.Word
	shifted := puzzle.Identity(len(state))
	for next := nextCycle(state); next != nil; next = nextCycle(state) {
		setUp, err := setUps.find(ctx, next.moved(shifted))
		if err != nil {
			return err
		}
		path = append(append(path, setUp...), core.word...)
		made = append(made, setUp...)
		shifted = t.Puzzle.Perm(setUp).Inverse().Then(shifted)
		next.apply(state)
		t.Report("3-cycles, moves", int64(len(path)))
	}
	back, err := undo(ctx, t.Graph, made, puzzle.MaxWordLength-len(path))
	if err != nil {
		return err
	}
	path = append(path, back...)
	t.Offer(path)
	return nil
}

// Improve has nothing to add, since the sort makes no choices that matter.
func (finder) Improve(context.Context) error { return nil }

// nextCycle returns a 3-cycle that brings an even state a step nearer to the identity, or nil if it is that.
func nextCycle(state puzzle.Perm) *triple {
	cycles := state.Cycles()
	if len(cycles) == 0 {
		return nil
	}
	first := cycles[0]
	if len(first) > 2 {
		return &triple{first[2], first[1], first[0]}
	}
	return &triple{first[1], first[0], cycles[1][0]}
}
