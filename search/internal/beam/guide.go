package beam

import (
	"github.com/cayleyd/cayleyd/kernel"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/graph"
	"github.com/cayleyd/cayleyd/search/internal/pattern"
)

// A guide scores the children of a node, lower being nearer the goal. Each thread has its own.
type guide interface {
	// score returns the score of the root.
	score(n node) int32
	// children offers keep each child that is worth trying.
	children(n node, keep func(s step, score int32))
}

// A step is a move, times 2, plus 1 if it is made on the inverse state. Such a move is undone at the
// other end of the path.
type step uint32

func (s step) move() int { return int(s / 2) }

func (s step) onInverse() bool { return s%2 == 1 }

// opposite returns what the step does to the inverse of the state.
func (s step) opposite() step { return s ^ 1 }

// A node is a state, with the position of each token if its guide needs that.
type node struct {
	state, where kernel.Rows
	// cutoff is the score that a child must be below to be kept.
	score, cutoff int32
	// limit is the length that a path has to beat.
	limit int
	// coin is tossed for each layer, to make passes differ.
	coin bool
}

// gapGuide counts the gaps of a line. Of states with equal gaps it prefers those with more lone
// tokens, which can be joined from either side, so that the next move is less often wasted.
type gapGuide struct {
	*graph.Gaps
	active []puzzle.Move
}

// gapWeight is the price of a gap in lone tokens.
const gapWeight = 12

func (g gapGuide) score(n node) int32 {
	g.Set(n.state)
	gaps, loners := g.Count()
	return int32(gapWeight*gaps - loners)
}

// children tries the moves that mend a gap. Others are tried if there is none, or if they are few and could be kept.
func (g gapGuide) children(n node, keep func(step, int32)) {
	score, mended := n.score, false
	g.Set(n.state)
	for _, m := range g.Menders() {
		if change := g.Change(m); change < 0 {
			keep(2*step(m), score+int32(gapWeight*change+g.Joined(m)))
			mended = true
		}
	}
	if mended && g.Cuts > 1 || score >= n.cutoff {
		return
	}
	for _, m := range g.active {
		if g.Change(m) == 0 {
			keep(2*step(m), score+int32(g.Joined(m)))
		}
	}
}

// patternGuide sums pattern tables.
type patternGuide struct {
	*graph.Graph
	tables *pattern.Tables
	seen   *seen
	child  kernel.Rows
}

func (g patternGuide) score(n node) int32 { return g.tables.Estimate(n.where) }

func (g patternGuide) children(n node, keep func(step, int32)) {
	for _, m := range g.Active {
		if g.Compose(g.child, n.state, g.Row(g.Forward, int(m))); g.seen.has(g.HashOne(g.child)) {
			continue // scoring costs far more than asking
		}
		g.Compose(g.child, g.Row(g.Backward, int(m)), n.where)
		keep(2*step(m), g.tables.Estimate(g.child))
	}
}
