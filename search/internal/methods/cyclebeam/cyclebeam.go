// Package cyclebeam is a beam for puzzles whose moves are small and can carry a token almost anywhere, such as
// 3-cycles, or the swaps of a star with several centres. It counts misplaced tokens and their cycles.
//
// A swap splits at most one cycle in two, so 2 3 1 5 4, with five misplaced tokens in two cycles, needs three.
// Where all moves go through a few hubs, as a star's do, a cycle is instead one more to pay for, since a move
// is wasted on entering it. A node takes time in proportion to the number of moves. The beam wins where any
// token is within a few moves of its home.
//
//	cyclebeam.go   the method
//	guide.go       its score
package cyclebeam

import (
	"slices"

	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/beam"
	"github.com/cayleyd/cayleyd/search/internal/method"
	"github.com/cayleyd/cayleyd/search/internal/task"
)

// Method is the cycle beam.
var Method = method.Method{
	Name:      "cycle-beam",
	Strategy:  task.Beam,
	Applies:   applies,
	NewFinder: newFinder,
}

// Bound is what the same counts prove.
var Bound = method.Method{
	Name:     "cycle-bound",
	Strategy: task.Optimal,
	Applies:  func(t *task.Task) bool { return t.Target.IsIdentity() && applies(t) },
	Bound:    bound,
}

const (
	// A small move moves at most maxSupport points.
	maxSupport = 8
	// A hub is moved by hubRatio times as many moves as the median point is.
	hubRatio = 2
	// A layer of the first pass looks at about quickMoves moves.
	quickMoves = 20_000
)

// applies wants about a move for each point, since with fewer they cannot all be near each other.
func applies(t *task.Task) bool {
	return t.Reachable() && 2*len(t.Active) >= t.Degree() && len(t.Active) > 2 &&
		!slices.ContainsFunc(t.Active, func(m puzzle.Move) bool { return len(support(t.Perm(m))) > maxSupport })
}

func support(p puzzle.Perm) (points []uint16) {
	for point, from := range p {
		if int(from) != point {
			points = append(points, uint16(point))
		}
	}
	return points
}

// moves is what the guides of all threads know of the puzzle.
type moves struct {
	*task.Task
	supports [][]uint16 // by index in Active
	hub      []bool
	hasHubs  bool
	// lastSteps has the hash of each state that one move solves.
	lastSteps map[uint64]bool
}

func newMoves(t *task.Task) *moves {
	ms := &moves{Task: t, hub: make([]bool, t.Degree())}
	movers := make([]int, t.Degree())
	for _, m := range t.Active {
		points := support(t.Perm(m))
		ms.supports = append(ms.supports, points)
		for _, point := range points {
			movers[point]++
		}
	}
	moving := slices.DeleteFunc(slices.Sorted(slices.Values(movers)), func(count int) bool { return count == 0 })
	for point, count := range movers {
		ms.hub[point] = count > hubRatio*moving[len(moving)/2]
	}
	ms.hasHubs = slices.Contains(ms.hub, true)
	return ms
}

func newFinder(t *task.Task) method.Finder {
	t = t.Spelling(t.Elements[0])
	ms := newMoves(t)
	ms.lastSteps = map[uint64]bool{}
	for i, m := range t.Active {
		hash := uint64(0)
		for _, point := range ms.supports[i] {
			hash += key(t.Perm(m)[point], point)
		}
		ms.lastSteps[hash] = true
	}
	config := beam.Config{Roots: []beam.Node{{State: t.Start}}, QuickWidth: 2 + quickMoves/max(len(t.Active), 1000)}
	for range t.Threads {
		config.Guides = append(config.Guides, &guide{moves: ms, seen: make([]bool, t.Degree())})
	}
	return beam.New(t, config)
}

// bound divides each of three counts by the most that one move can take off it.
func bound(t *task.Task) int {
	ms := newMoves(t)
	counts := func(p puzzle.Perm) (swaps, threeCycles, offHubs int) {
		for _, cycle := range p.Cycles() {
			swaps += len(cycle) - 1
			threeCycles += len(cycle) / 2
			for _, point := range cycle {
				if !ms.hub[point] {
					offHubs++
				}
			}
		}
		return swaps, threeCycles, offHubs
	}
	// A swap or a 3-cycle adds at most two odd cycles, so it takes at most 1 off the second count.
	mostSwaps, mostThreeCycles, mostOffHubs := 1, 1, 1
	for _, m := range t.Active {
		swaps, threeCycles, offHubs := counts(t.Perm(m))
		mostSwaps = max(mostSwaps, swaps)
		mostThreeCycles = max(mostThreeCycles, threeCycles)
		mostOffHubs = max(mostOffHubs, offHubs)
	}
	swaps, threeCycles, offHubs := counts(t.Unpack(nil, t.Start))
	atLeast := func(count, most int) int { return (count + most - 1) / most }
	return max(atLeast(swaps, mostSwaps), atLeast(threeCycles, mostThreeCycles), atLeast(offHubs, mostOffHubs))
}
