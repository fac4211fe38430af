package group

import (
	"math/rand/v2"
	"slices"

	"github.com/cayleyd/cayleyd/internal/perm"
)

// A matcher backtracks through a chain for an element that takes a start to a goal, where labels
// repeat or some points may stay wrong. It picks a representative of each level in turn. Each pick
// settles the points that no later level moves, and is dropped if too many of them are wrong.
type matcher struct {
	pair   Pair
	stages []stage
	work   *meter
	rng    *rand.Rand
	nodes  int // left in this attempt, and negative once it has been cut short
	skip   int // matches to pass over
}

// A stage is a level with a real choice, and the points that are settled once it is made.
type stage struct {
	reps    []Perm
	settled []uint16
	product Perm // of the picks so far
}

// match returns an element of a finished chain that leaves at most pair.Wildcards points wrong, after
// passing over skip such elements. It returns nil once it has shown that there is none.
func match(work *meter, c *Chain[uint16], pair Pair, skip int) (Perm, error) {
	m := &matcher{pair: pair, work: work, rng: rand.New(rand.NewPCG(1, 1))}
	identity := perm.Identity(len(pair.Goal))
	settled, fixed := c.Settled()
	for i, l := range c.Levels {
		if len(l.Reps) > 1 {
			m.stages = append(m.stages, stage{reps: l.Reps, settled: settled[i], product: slices.Clone(identity)})
		}
	}
	spare := pair.Wildcards - m.wrong(identity, fixed)
	if spare < 0 {
		return nil, nil
	}
	// An early pick can doom a parity that is only seen much later. So the search restarts in a new
	// order, with slowly growing room, instead of backtracking all the way.
	for nodes := 8 * (len(m.stages) + 1); ; nodes += nodes/8 + 1 {
		m.nodes, m.skip = nodes, skip
		element := m.descend(0, identity, spare)
		if element != nil || m.nodes >= 0 {
			return element, nil
		}
		if work.err != nil {
			return nil, work.err
		}
	}
}

// descend completes a product of picks, with at most spare more points wrong. It tries the picks
// that cost the fewest first.
func (m *matcher) descend(depth int, product Perm, spare int) Perm {
	if depth == len(m.stages) {
		m.skip--
		if m.skip >= 0 {
			return nil
		}
		return slices.Clone(product)
	}
	m.nodes--
	s := m.stages[depth]
	reps := s.reps
	first := m.rng.IntN(len(reps))
	for cost := 0; cost <= min(spare, len(s.settled)); cost++ {
		for i := range reps {
			m.spend(2*len(s.settled) + 8)
			if m.nodes < 0 {
				return nil
			}
			pick := reps[(first+i)%len(reps)]
			for _, point := range s.settled {
				s.product[point] = product[pick[point]]
			}
			if m.wrong(s.product, s.settled) != cost {
				continue
			}
			m.spend(len(pick))
			perm.Compose(s.product, product, pick)
			if element := m.descend(depth+1, s.product, spare-cost); element != nil {
				return element
			}
		}
	}
	return nil
}

// spend cuts the attempt short if the work has to end.
func (m *matcher) spend(steps int) {
	if m.work.spend(steps) != nil {
		m.nodes = -1
	}
}

func (m *matcher) wrong(element Perm, points []uint16) (count int) {
	for _, point := range points {
		if m.pair.Start[element[point]] != m.pair.Goal[point] {
			count++
		}
	}
	return count
}
