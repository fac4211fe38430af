// Package gapbeam is a beam for lines, such as reversals and transposons, that counts gaps: neighbours
// that are not neighbours in the goal.
//
// With a fixed 0 before it and a 6 after it, 3 2 1 5 4 has three gaps: 0|3, 1|5 and 4|6. Reversing
// 3 2 1 mends one of them, and reversing 5 4 then mends the other two. A node costs about its number of
// points, since only the moves that mend a gap are tried. It wins on burnt pancakes, and on lines that have
// only some of the reversals or transposons.
//
//	gapbeam.go   the method, and its guide for a line
//	round.go     the method for a line that two reversals turn like a ring
package gapbeam

import (
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/beam"
	"github.com/cayleyd/cayleyd/search/internal/graph"
	"github.com/cayleyd/cayleyd/search/internal/method"
	"github.com/cayleyd/cayleyd/search/internal/task"
)

// Method is the gap beam.
var Method = method.Method{
	Name:      "gap-beam",
	Strategy:  task.Beam,
	Applies:   func(t *task.Task) bool { return t.Reachable() && t.Line() != nil },
	NewFinder: newFinder,
}

func newFinder(t *task.Task) method.Finder {
	t = t.Spelling(t.Elements[0])
	line := t.Line()
	config := beam.Config{Numbering: line.Numbering, Roots: []beam.Node{{State: line.In(t.Start)}}, Unaided: true}
	for range t.Threads {
		config.Guides = append(config.Guides, guide{line.NewGaps(), t.Active})
	}
	return beam.New(t, config)
}

// guide counts gaps. Of states with equal gaps it prefers those with more lone tokens, which can be
// joined from either side, so that the next move is less often wasted.
type guide struct {
	*graph.Gaps
	active []puzzle.Move
}

// gapWeight is the price of a gap in lone tokens. It is high, so that they mostly just settle ties.
const gapWeight = 12

func (g guide) Score(n beam.Node) int32 {
	g.Set(n.State)
	gaps, loners := g.Count()
	return int32(gapWeight*gaps - loners)
}

// Children tries the moves that mend a gap. Others are tried if there is none, or if they are few and
// could be kept.
func (g guide) Children(n beam.Node, keep func(beam.Step, int32)) {
	g.Set(n.State)
	mended := false
	for _, m := range g.Menders() {
		if change := g.Change(m); change < 0 {
			keep(beam.StepOf(m), n.Score+int32(gapWeight*change+g.Joined(m)))
			mended = true
		}
	}
	if mended && g.Cuts > 1 || n.Score >= n.Cutoff {
		return
	}
	for _, m := range g.active {
		if g.Change(m) == 0 {
			keep(beam.StepOf(m), n.Score+int32(g.Joined(m)))
		}
	}
}
