// Package combolib samples, scores and ranks move combinations, and keeps them in a library.
//
// A combination is a short word that a search repeats until it closes a cycle. Its order and its
// count of unique states are the same from every seed, so it is scored once per puzzle.
//
//	combo.go     a combination, and the criteria that rank it
//	score.go     working out its cycle
//	library.go   keeping combinations, with their records
//	sampler.go   drawing random ones, and scoring only those that are new
//	choose.go    picking the ones that a round expands
//	mine.go      finding macros, which are words that move few points
package combolib

import (
	"cmp"
	"math"
	"slices"

	"github.com/cayleyd/cayleyd/puzzle"
)

// MaxLength is the most moves that a combination may have.
const MaxLength = 1000

// A Combo is a scored combination.
type Combo struct {
	Word puzzle.Word
	// Hash is that of the word's permutation.
	Hash uint64
	// Order is the number of laps in the cycle, rounded if it passes 2⁵³.
	Order float64
	// Offsets are the steps of a lap that reach states which no earlier step reaches in any lap.
	Offsets []int
	Record
}

// A Record says how a combination, or a way of choosing them, has done in searches.
type Record struct {
	// Uses counts expansions, and States what they cost.
	Uses   uint64 `json:"uses"`
	States uint64 `json:"states"`
	// Bridges and Intersections count the expansions that gave one.
	Bridges       uint64 `json:"bridges"`
	Intersections uint64 `json:"intersections"`
}

// Steps returns the number of moves in the cycle.
func (c *Combo) Steps() float64 { return c.Order * float64(len(c.Word)) }

// Unique returns the number of different states on the cycle.
func (c *Combo) Unique() float64 { return c.Order * float64(len(c.Offsets)) }

// repetition returns how often the cycle visits each of its states, on average.
func (c *Combo) repetition() float64 { return float64(len(c.Word)) / float64(len(c.Offsets)) }

// A Criterion ranks combinations.
type Criterion string

// The paper's six criteria, and two that go by the record.
const (
	Longest       Criterion = "longest"
	Shortest      Criterion = "shortest"
	MostUnique    Criterion = "most_unique"
	LeastUnique   Criterion = "least_unique"
	MostRepeated  Criterion = "most_repeated"
	LeastRepeated Criterion = "least_repeated"
	// MostUseful prefers the combinations that gave bridges and intersections for the least work.
	MostUseful Criterion = "most_useful"
	// Adaptive shares a search's combinations among all the other criteria by their own record.
	// In a plain ranking it is the same as MostUseful.
	Adaptive Criterion = "adaptive"
)

// Criteria lists every criterion.
func Criteria() []Criterion {
	return []Criterion{Longest, Shortest, MostUnique, LeastUnique, MostRepeated, LeastRepeated, MostUseful, Adaptive}
}

// CheckCriteria returns an error for the first criterion that is unknown.
func CheckCriteria(chain []Criterion) error {
	for i, criterion := range chain {
		if !slices.Contains(Criteria(), criterion) {
			return puzzle.Invalid("sort-by: unknown criterion %q at position %d; the criteria are %v", criterion, i+1,
				Criteria())
		}
	}
	return nil
}

// cost is lower for the better combination.
func (criterion Criterion) cost(c *Combo) float64 {
	switch criterion {
	case Longest:
		return -c.Steps()
	case Shortest:
		return c.Steps()
	case MostUnique:
		return -c.Unique()
	case LeastUnique:
		return c.Unique()
	case MostRepeated:
		return -c.repetition()
	case LeastRepeated:
		return c.repetition()
	default:
		return -c.yield()
	}
}

// rank returns the indexes of combos, best first. Each criterion breaks the ties of those before it.
func rank(combos []Combo, chain []Criterion) []int { return best(combos, chain, len(combos)) }

// best returns the first count of what rank does.
func best(combos []Combo, chain []Criterion, count int) []int {
	costs := make([]float64, len(combos))
	if len(chain) > 0 {
		for i := range combos {
			costs[i] = chain[0].cost(&combos[i])
		}
	}
	// Sorting bare numbers is quick, and tells which few need the whole chain.
	limit := math.Inf(1)
	if count < len(combos) {
		sorted := slices.Clone(costs)
		slices.Sort(sorted)
		limit = sorted[count]
	}
	indexes := make([]int, 0, count)
	for i, cost := range costs {
		if cost <= limit {
			indexes = append(indexes, i)
		}
	}
	slices.SortFunc(indexes, func(a, b int) int {
		by := cmp.Compare(costs[a], costs[b])
		for i := 1; by == 0 && i < len(chain); i++ {
			by = cmp.Compare(chain[i].cost(&combos[a]), chain[i].cost(&combos[b]))
		}
		return cmp.Or(by, a-b)
	})
	return indexes[:count]
}
