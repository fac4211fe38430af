package search

import (
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/ici"
	"github.com/cayleyd/cayleyd/search/internal/query"
	"github.com/cayleyd/cayleyd/search/internal/task"
)

// A Trace tells how a path was found.
type Trace struct {
	// Timeline has a point for each shorter path and each higher bound.
	Timeline []Progress `json:"timeline,omitzero"`
	// Bridges is the bridge history, and Cycles a few of the cycles of the first rounds.
	Bridges []Bridge `json:"bridges,omitzero"`
	Cycles  []Cycle  `json:"cycles,omitzero"`
	Trees   []Tree   `json:"trees,omitzero"`
	// Phases are those of a path that was found in phases.
	Phases []Phase `json:"phases,omitzero"`
	// Sampled means that the earliest bridges were dropped to keep the history small.
	Sampled bool `json:"sampled,omitzero"`
}

// An End is "start" or "goal": one half of a search from both ends. The goal's half walks each move backwards.
type End = task.End

// A Cycle is a combination that was expanded for so many steps.
type Cycle struct {
	End         End      `json:"end"`
	Round       int      `json:"round"`
	Combination []string `json:"combination"`
	Steps       int      `json:"steps"`
	// Counts are the moves from the end's root to the cycle's seed.
	Counts puzzle.Counts `json:"counts"`
}

// A Bridge is a state that seeded the next round. It lies Steps moves into its cycle.
type Bridge struct {
	Cycle
	// Attempt counts restarts, from 1.
	Attempt  int          `json:"attempt"`
	Distance uint32       `json:"distance"`
	State    puzzle.State `json:"state"`
}

// A Tree is a highway tree. Node 0 is its root, and node i+1 is reached from node Parents[i] by Moves[i].
type Tree struct {
	End     End      `json:"end"`
	Parents []int32  `json:"parents"`
	Moves   []string `json:"moves"`
	// Hub is the node that the path goes through.
	Hub int `json:"hub"`
}

// A Phase is one stage of a path that was found through a chain of subgroups. It may have put moves at both ends
// of what the later phases found, so its moves need not be next to each other in the path.
type Phase struct {
	// Cost is its part of the path's cost, before moves cancel between phases.
	Cost int `json:"cost"`
	// Cosets is the number of cases that it tells apart. Where labels repeat, that is an estimate.
	Cosets float64 `json:"cosets"`
	// Subgroup has the words that generate the subgroup that it reaches, up to a symmetry of the puzzle.
	// The last phase has none.
	Subgroup [][]string `json:"subgroup"`
}

// traceOf gives the moves of a trace their names.
func traceOf(t *query.Trace) *Trace {
	if t == nil {
		return nil
	}
	trace := &Trace{Sampled: t.Log.Sampled}
	for _, point := range t.Timeline {
		trace.Timeline = append(trace.Timeline, Progress(point))
	}
	cycle := func(c ici.Cycle) Cycle {
		return Cycle{c.End, c.Round, t.Game.Steps.Names(c.Combination), c.Steps, c.Counts}
	}
	for i, b := range t.Log.Bridges {
		trace.Bridges = append(trace.Bridges, Bridge{cycle(b.Cycle), b.Attempt, b.Distance, t.Bridges[i]})
	}
	for _, c := range t.Log.Cycles {
		trace.Cycles = append(trace.Cycles, cycle(c))
	}
	for _, tree := range t.Log.Trees {
		trace.Trees = append(trace.Trees, Tree{tree.End, tree.Parents, t.Game.Steps.Names(tree.Moves), tree.Hub})
	}
	ownMoves := func(steps puzzle.Word) []string { return t.Game.Own.Names(t.Game.MovesOf(steps)) }
	for _, phase := range t.Phases {
		trace.Phases = append(trace.Phases, Phase{phase.Moves, phase.Cosets, convert(phase.Generators, ownMoves)})
	}
	return trace
}
