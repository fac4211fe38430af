package beam

import (
	"context"
	"math"

	"github.com/cayleyd/cayleyd/kernel"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/graph"
	"github.com/cayleyd/cayleyd/search/internal/task"
)

// FitsStack reports whether the stack beam serves a puzzle.
func FitsStack(g *graph.Graph) bool {
	return g.Line != nil && g.Degree() < math.MaxUint8 && g.Line.Flips() != nil
}

// Stack searches a stack of pancakes whose labels all differ. Its layers are too quick to share, so
// each thread has a beam of its own.
type Stack []*General

// NewStack prepares a search. rescue is given the ways to the best nodes of a pass that stalls.
func NewStack(t *task.Task, rescue func(context.Context, []puzzle.Word)) (s Stack) {
	start := t.Line.NewGaps()
	start.Set(t.Start)
	gaps, _ := start.Count()
	for lane := range t.Threads {
		g := &stackGuide{Graph: t.Graph, gaps: gaps, flips: t.Line.Flips()}
		for i := range g.rows[0] {
			g.rows[0][i], g.rows[1][i], g.rows[2][i], g.rows[3][i] = uint8(i), uint8(i), uint8(i), uint8(i)
		}
		for size, move := range g.flips {
			g.has[size] = uint8(min(1, move+1))
		}
		s = append(s, &General{t: t, guides: []guide{g}, tracks: true, rescue: rescue, rng: t.Rand(uint64(100 + lane))})
	}
	return s
}

// Sketch makes one narrow pass.
func (s Stack) Sketch(ctx context.Context) { s[0].Sketch(ctx) }

// Improve searches as widely as the time allows, on all threads.
func (s Stack) Improve(ctx context.Context) {
	for _, lane := range s[1:] {
		lane.rate, lane.depth = max(lane.rate, s[0].rate), max(lane.depth, s[0].depth)
	}
	kernel.Parallel(len(s), len(s), func(_, i int) { s[i].Improve(ctx) })
}

// In a stack only the top pancake can be joined to another. That leaves at most two ways to mend a
// gap, which stackGuide finds without reading the rest.
//
// Its score is a logarithm of the chance to finish without wasting a move. A lone pancake can be joined
// from either side, so each doubles that chance. A path can be built from either end, and has a first
// move at each. So the score looks one move ahead at both, and only the end with fewer ways on is expanded.
type stackGuide struct {
	*graph.Graph
	gaps  int        // of the start
	flips []int      // by size
	has   [256]uint8 // 1 for each size that has a flip
	rows  [4]stack   // a node and a child, each with its inverse
}

// A stack is a state that goes on in order past its end, so that no index needs a check.
// The first token past the end is the plate.
type stack [256]uint8

// The low bits of a score count the wasted moves, up to mostWaste.
const (
	mostWaste   = 3
	lonerWeight = 2 * (mostWaste + 1)
	wasteWeight = 10 * lonerWeight
)

// gapOf is 0 for the difference of two tokens that belong together, and else 1.
var gapOf = func() (gaps [256]uint8) {
	for difference := range gaps {
		gaps[difference] = 1
	}
	gaps[1], gaps[255] = 0, 0
	return gaps
}()

// outlooks prices what ways returns, which is at most 8.
var outlooks = func() (prices [256]int32) {
	prices[0] = 7 * lonerWeight
	for ways := 1; ways <= 8; ways++ {
		prices[ways] = (mostWaste + 1) * int32(math.Round(2*math.Log2(8/float64(ways))))
	}
	return prices
}()

// ways adds up the flips that mend a gap. Each counts 4, halved for each lone pancake that it joins.
func (g *stackGuide) ways(state, where *stack) uint8 {
	top := state[0]
	up, down := where[top+1], where[top-1]
	sum := g.has[up]&gapOf[state[up-1]-top-1]<<2>>(gapOf[state[up+1]-top-1]&1) +
		g.has[down]&gapOf[state[down-1]-top+1]<<2>>(gapOf[state[down+1]-top+1]&1)
	return sum >> (gapOf[state[1]-top] & 1)
}

func (g *stackGuide) score(n node) int32 {
	state, where := &g.rows[0], &g.rows[1]
	copy(state[:], n.state)
	copy(where[:], n.where)
	return outlooks[g.ways(state, where)] + outlooks[g.ways(where, state)]
}

func (g *stackGuide) children(n node, keep func(step, int32)) {
	base, state, where, end := n.score-g.score(n), &g.rows[0], &g.rows[1], step(0)
	direct, inverse := min(1, g.ways(state, where))<<gapOf[state[0]-state[1]], min(1, g.ways(where, state))<<gapOf[where[0]-where[1]]
	if inverse < direct || inverse == direct && n.coin {
		state, where, end = where, state, 1
	}
	top, spare := state[0], n.limit-1-g.gaps-int(base&mostWaste)
	try := func(size uint8, score int32, spare int) {
		last, below := state[size-1], state[size]
		was, now := int32(gapOf[last-below]), int32(gapOf[top-below])
		loners := int32(gapOf[top-state[1]])*(now-1) + int32(gapOf[last-state[size-2]])*(1-was) + int32(gapOf[below-state[size+1]])*(now-was)
		if score -= lonerWeight * loners; score >= n.cutoff {
			return
		}
		flip, child, childWhere := g.Row(g.Forward, g.flips[size]), &g.rows[2], &g.rows[3]
		g.Compose(child[:], state[:], flip)
		g.Compose(childWhere[:], flip, where[:len(flip)])
		if direct, inverse := g.ways(child, childWhere), g.ways(childWhere, child); direct*inverse > 0 || spare > 0 {
			keep(2*step(g.flips[size])+end, score+outlooks[direct]+outlooks[inverse])
		}
	}
	for _, next := range [2]uint8{top + 1, top - 1} {
		if size := where[next]; g.has[size]&gapOf[state[size-1]-next] == 1 {
			try(size, base-wasteWeight, spare)
		}
	}
	if base&mostWaste < mostWaste {
		base++
	}
	for size := uint8(2); int(size) < len(g.flips) && spare > 0 && base+2*lonerWeight < n.cutoff; size++ {
		if below := state[size]; g.has[size] == 1 && gapOf[top-below] == gapOf[state[size-1]-below] {
			try(size, base, spare-1)
		}
	}
}
