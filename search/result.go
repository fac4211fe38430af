package search

import (
	"time"

	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/ici"
	"github.com/cayleyd/cayleyd/search/internal/task"
)

// A Status says how a search ended.
type Status string

// The statuses.
const (
	Solved Status = "solved"
	// Unreachable is said only with proof.
	Unreachable Status = "unreachable"
	// GaveUp means that time, memory or rounds ran out. Optimal still returns its best path then.
	GaveUp Status = "gave_up"
	// Invalid marks a row of a batch that could not be read.
	Invalid Status = "invalid"
	// RuledOut is only for a Share of a proof, and says that it has no path.
	RuledOut Status = "ruled_out"
)

// A Result is the outcome of a search. Its path has been replayed.
type Result struct {
	Status Status   `json:"status"`
	Path   []string `json:"path"`
	Length int      `json:"length"`
	// RawLength is the length before shortening.
	RawLength int `json:"raw_length"`
	// Cost is the number of steps in the metric. By default that is Length.
	Cost int `json:"cost"`
	// Optimal and LowerBound are proved, and refer to Cost.
	Optimal    bool `json:"optimal"`
	LowerBound int  `json:"lower_bound"`
	// TypicalDistance is given beside a bound that lies below it. It estimates the cost of a random state's shortest
	// path, by counting, and proves nothing.
	TypicalDistance int `json:"typical_distance,omitzero"`
	// Strategy found the path. Besides those that can be asked for, it may be "insert", "factor" or "given".
	Strategy Strategy `json:"strategy"`
	// Method is the entry in the table of methods that found it, or "ball", "store" or "given".
	Method    string  `json:"method,omitzero"`
	Device    string  `json:"device"`
	Seed      uint64  `json:"seed"`
	ElapsedMS float64 `json:"elapsed_ms"`
	Rounds    int     `json:"rounds"`
	Reused    Reused  `json:"reused"`
	// Rules are those of the options.
	Rules
	// Reason explains any status but Solved.
	Reason string `json:"reason,omitzero"`
	// Hint says how to get a shorter path next time.
	Hint string `json:"hint,omitzero"`
	// Provisional means that some of the time went to building tables and comparing methods, for later queries.
	Provisional bool `json:"provisional,omitzero"`
	// Extended means that this first query, which had no time limit, took longer to do that.
	Extended bool `json:"extended,omitzero"`

	Trace *Trace `json:"-"`
}

// HasPath reports whether Path leads to the goal.
func (r Result) HasPath() bool { return r.Status == Solved || len(r.Path) > 0 }

// Merge returns what two results for one problem show together: the cheaper path, or of equal ones the first,
// with the greater bound and the time of both.
func (r Result) Merge(other Result) Result {
	merged := r
	if r.Status != Unreachable && (!r.HasPath() || other.HasPath() && other.Cost < r.Cost) {
		merged = other
	}
	merged.ElapsedMS = r.ElapsedMS + other.ElapsedMS
	merged.LowerBound = max(r.LowerBound, other.LowerBound)
	merged.Optimal = merged.HasPath() && merged.LowerBound == merged.Cost
	switch {
	case merged.Optimal:
		merged.Status, merged.Reason = Solved, ""
	case other.HasPath(): // whether a path without proof is enough is for the later search to say
		merged.Status, merged.Reason = other.Status, other.Reason
	}
	return merged
}

// Reused counts what earlier queries left for this one. What one leg of a route leaves for the next is not counted.
type Reused struct {
	// Combos were drawn ready scored from the library.
	Combos int `json:"combos"`
	// Macros were in the library, for the methods that work with them.
	Macros int `json:"macros"`
	// Tables are those of other methods, such as pattern tables.
	Tables int `json:"tables"`
	// States were in the goal-side store.
	States int64 `json:"states"`
	// Answer means that the path was stored, and no search ran.
	Answer bool `json:"answer"`
}

// Progress is a search at one moment.
type Progress struct {
	ElapsedMS float64 `json:"elapsed_ms"`
	// Length is the cost of the best path, and 0 while there is none.
	Length     int      `json:"length,omitzero"`
	LowerBound int      `json:"lower_bound,omitzero"`
	Strategy   Strategy `json:"strategy,omitzero"`
	// Phase names what Count counts, such as "round", "ball" or "legs". Total is given where it is known.
	Phase string `json:"phase,omitzero"`
	Count int64  `json:"count,omitzero"`
	Total int64  `json:"total,omitzero"`
	// LeftMS estimates the time until Count reaches Total.
	LeftMS float64 `json:"left_ms,omitzero"`
}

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

func milliseconds(since time.Time) float64 { return float64(time.Since(since).Microseconds()) / 1000 }

// describeCycles puts the log of the paper's methods into the trace, in the names and labels of the problem.
func (q *query) describeCycles(problem Problem) {
	log, steps := &q.paper.Log, q.game.Steps
	cycle := func(c ici.Cycle) Cycle { return Cycle{c.End, c.Round, steps.Names(c.Combination), c.Steps, c.Counts} }
	trace := Trace{Timeline: q.trace.Timeline, Sampled: log.Sampled}
	for _, b := range log.Bridges {
		state := problem.Puzzle.Relabel(q.knowledge.Graph.Unpack(nil, b.State), problem.Start, q.searched)
		trace.Bridges = append(trace.Bridges, Bridge{cycle(b.Cycle), b.Attempt, b.Distance, state})
	}
	for _, c := range log.Cycles {
		trace.Cycles = append(trace.Cycles, cycle(c))
	}
	for _, tree := range log.Trees {
		trace.Trees = append(trace.Trees, Tree{tree.End, tree.Parents, steps.Names(tree.Moves), tree.Hub})
	}
	q.trace = trace
}
