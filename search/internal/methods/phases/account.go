package phases

import (
	"math"

	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/task"
)

func (c *chain) account(found solution) (account task.Account) {
	for i, p := range c.phases {
		phase := task.Phase{Moves: found.phases[i], Cosets: math.Round(p.index), Generators: c.generators(p.subgroup)}
		account.Phases = append(account.Phases, phase)
	}
	return account
}

// generators returns words for the steps that are no power of an earlier one.
func (m *model) generators(steps stepSet) (words []puzzle.Word) {
	var covered stepSet
	for s := range steps.each() {
		if !covered.has(s) {
			covered |= m.steps[s].powers
			words = append(words, m.steps[s].word)
		}
	}
	return words
}
