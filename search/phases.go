package search

import "github.com/cayleyd/cayleyd/search/internal/task"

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

// explain adds what a method has said about its path, if anything, to a result's trace.
func (q *query) explain(r *Result, account *task.Account) {
	if account == nil {
		return
	}
	for _, phase := range account.Phases {
		subgroup := [][]string{}
		for _, generator := range phase.Generators {
			subgroup = append(subgroup, q.game.Own.Names(q.game.MovesOf(generator)))
		}
		r.Trace.Phases = append(r.Trace.Phases, Phase{phase.Moves, phase.Cosets, subgroup})
	}
}
