// Package distancebound bounds the length of a path by how far each token is from home.
//
// Say that the tokens on a grid are 1,168 steps from their homes, and that a move swaps two neighbours. It brings
// two tokens one step nearer at best, so a path has at least 584 moves. The same holds on any puzzle, and for each
// orbit: a move takes no more off the sum than the number of points that it moves there. The bound takes no search.
// It is the best there is where moves are small and tokens have far to go.
package distancebound

import (
	"slices"

	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/graph"
	"github.com/cayleyd/cayleyd/search/internal/method"
	"github.com/cayleyd/cayleyd/search/internal/task"
)

// Method is the bound.
var Method = method.Method{
	Name:     "distance-bound",
	Strategy: task.Optimal,
	Applies:  func(t *task.Task) bool { return t.Reachable() && t.Distances() != nil },
	Bound:    bound,
}

func bound(t *task.Task) int {
	start, least := t.Pair().Start, task.None
	for _, goal := range t.Target.Goals() {
		least = min(least, boundTo(t, start, goal))
	}
	return least
}

func boundTo(t *task.Task, start, goal puzzle.Colouring) (bound int) {
	d := t.Distances()
	homes := make([][]uint16, slices.Max(goal)+1)
	for point, colour := range goal {
		homes[colour] = append(homes[colour], uint16(point))
	}
	for i, orbit := range t.Puzzle.Orbits() {
		ways := make([]int, len(orbit))
		for j, point := range orbit {
			ways[j] = graph.Never
			for _, home := range homes[start[point]] {
				ways[j] = min(ways[j], int(d.From(point)[home]))
			}
		}
		// Wildcards may excuse the tokens that have farthest to go.
		slices.Sort(ways)
		ways = ways[:max(0, len(ways)-t.Target.Wildcards)]
		sum := 0
		for _, way := range ways {
			sum += way
		}
		if most := d.MostMoved[i]; sum > 0 && most > 0 {
			bound = max(bound, ways[len(ways)-1], (sum+most-1)/most)
		}
	}
	return bound
}
