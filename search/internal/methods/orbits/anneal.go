package orbits

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/clock"
)

// An annealer takes one draft from a solved skeleton to a solved puzzle.
type annealer struct {
	editor
	// best is the shortest word so far that solves the problem, or nil.
	best puzzle.Word
}

func newAnnealer(p *problem, opening puzzle.Word, rng *rand.Rand) *annealer {
	a := &annealer{editor: editor{draft: newDraft(p, opening, rng)}}
	for o := range p.orbits {
		weight := 1.0
		if p.distinct(o) {
			weight = distinctWeight
		}
		a.weights = append(a.weights, weight)
	}
	for _, s := range p.shelves {
		a.habits = append(a.habits, make([]habit, s.length+1))
	}
	a.heaviest = slices.Max(a.weights)
	return a
}

// sweep takes the cursor from one end of the word to the other.
func (a *annealer) sweep(ctx context.Context) {
	const stepsBetweenChecks, stepWork = 256, 4500
	for steps := 1; ; steps++ {
		a.step()
		a.keep()
		if !a.advance() {
			clock.Spend(ctx, (1+steps%stepsBetweenChecks)*stepWork)
			return
		}
		if steps%stepsBetweenChecks == 0 && clock.Spend(ctx, stepsBetweenChecks*stepWork) {
			return
		}
	}
}

func (a *annealer) keep() {
	if a.solved() && (a.best == nil || a.length() < len(a.best)) {
		a.best = append(puzzle.Word{}, a.word()...)
	}
}

// finish solves what the schedule has left, at any price.
func (a *annealer) finish(ctx context.Context) {
	const priceGrowth = 1.1
	for i, m := range a.fixes {
		if a.best == nil && a.owed.Bit(i) == 1 {
			a.divide(puzzle.Word{m}, a.moves[m].to, a.moves[m].from)
		}
	}
	a.temperature = coldTemperature
	a.parityPrice = math.MaxFloat32
	for sweeps := 0; (a.best == nil || sweeps < coldSweeps) && ctx.Err() == nil; sweeps++ {
		before := a.wrongPoints
		a.sweep(ctx)
		a.price = min(priceGrowth*a.price, mostPrice)
		if a.wrongPoints == before && a.price == mostPrice {
			a.involveTwins()
		}
	}
}

// involveTwins helps an orbit in which two pieces are exchanged that have no twins, while others have. No single
// 3-cycle gains anything there, so it makes one that passes the exchange on to a piece with a twin.
func (a *annealer) involveTwins() {
	for o, each := range a.orbits {
		if a.wrong[o] != 2 {
			continue
		}
		var cycle []site
		twin, seen := 0, map[uint16]bool{}
		for s := each.first; s < each.first+each.size(); s++ {
			switch here := a.slots[s]; {
			case here.has != here.wants:
				cycle = append(cycle, site(s))
			case seen[here.has]:
				twin = s
			default:
				seen[here.has] = true
			}
		}
		if twin > 0 {
			a.divideByCycle([3]site{cycle[0], cycle[1], site(twin)})
		}
	}
}
