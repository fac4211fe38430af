package orbits

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/cayleyd/cayleyd/kernel"
	"github.com/cayleyd/cayleyd/puzzle"
)

// A population is some drafts that follow one schedule. Now and then the worst are replaced by copies of the best.
//
// The schedule wants the wrong points to go at an even pace, and steers the price to that end. So most time is
// spent at the prices where most happens. Those are 1 to 2 moves a piece on a cube, and 3 to 4 on a globe.
type population struct {
	members []*annealer
	threads int
	climate
}

// A climate is the terms on which edits are made.
type climate struct {
	// price is in moves, for a piece of weight 1, and parityPrice for each fix that is owed.
	price, parityPrice, temperature float64
}

func newPopulation(p *problem, opening puzzle.Word, size, threads int, rng *rand.Rand) *population {
	all := &population{threads: threads, climate: climate{price: firstPrice}}
	for range size {
		all.members = append(all.members, newAnnealer(p, opening, rand.New(rand.NewPCG(rng.Uint64(), 0))))
	}
	return all
}

// run follows the schedule, and returns the shortest solution. That is nil only if ctx ends first. progress says
// how far the schedule should be, from 0 to 1. Each draft makes at least so many steps between two calls of it.
func (p *population) run(ctx context.Context, steps int, progress func() float64) puzzle.Word {
	toSolve, before := p.unsolved(), 0.0
	for done := progress(); done < 1 && ctx.Err() == nil; done = progress() {
		p.steerPrice(toSolve*math.Pow(max(0, 1-done/solvedBy), pace), done-before)
		p.steerTemperature(done)
		p.parityPrice = min(done/max(0, parityDeadline-done), math.MaxFloat32)
		kernel.Parallel(p.threads, len(p.members), func(_, i int) {
			a := p.members[i]
			a.climate = p.climate
			for a.steps < steps && ctx.Err() == nil {
				a.sweep(ctx)
			}
		})
		if int(float64(generations)*done) > int(float64(generations)*before) {
			p.renew()
		}
		before = done
	}
	p.rank()
	p.members[0].price = p.price
	p.members[0].finish(ctx)
	return p.shortest()
}

// unsolved returns the mean number of wrong points that the wildcards do not cover.
func (p *population) unsolved() (mean float64) {
	for _, a := range p.members {
		mean += float64(max(0, a.wrongPoints-a.pair.Wildcards)) / float64(len(p.members))
	}
	return mean
}

func (p *population) steerPrice(due, elapsed float64) {
	if p.unsolved() > due {
		p.price = min(p.price*math.Exp(priceRise*elapsed), mostPrice)
	} else {
		p.price = max(p.price*math.Exp(-priceFall*elapsed), firstPrice)
	}
}

// steerTemperature goes above the least temperature where that leaves too few edits going uphill.
func (p *population) steerTemperature(done float64) {
	least := firstTemperature * math.Pow(lastTemperature/firstTemperature, done)
	most := min(mostTemperature, warmthPerPrice*p.price)
	uphillRate := firstUphill + done*(lastUphill-firstUphill)
	lacking := 0.0
	for _, a := range p.members {
		lacking += (float64(a.steps) - float64(a.uphill)/uphillRate) / float64(len(p.members))
		a.steps, a.uphill = 0, 0
	}
	p.temperature = max(min(p.temperature*math.Exp(warming*lacking), most), least)
}

// rank puts the draft of the lowest energy first.
func (p *population) rank() {
	slices.SortStableFunc(p.members, func(a, b *annealer) int { return cmp.Compare(a.energy(), b.energy()) })
}

func (p *population) renew() {
	p.rank()
	for i := range int(math.Ceil(replacedShare * float64(len(p.members)-1))) {
		p.members[len(p.members)-1-i].become(p.members[i].draft)
	}
}

func (p *population) shortest() (best puzzle.Word) {
	for _, a := range p.members {
		if a.best != nil && (best == nil || len(a.best) < len(best)) {
			best = a.best
		}
	}
	return best
}
