package puzzle

import (
	"context"
	"math/rand/v2"
	"slices"
)

// A matcher backtracks through a chain for an element that takes a start to a goal, where labels
// repeat or some points may stay wrong.
type matcher struct {
	pair   Pair
	stages []stage
	fixed  []uint16 // points that the whole group fixes
	rng    *rand.Rand
	nodes  int // left in this attempt
	skip   int // matches to pass over
}

// A stage is a level with a real choice, and the points that are final once it is made.
type stage struct {
	level *level
	final []uint16
	at    Perm
}

func newMatcher(c *chain, pair Pair) *matcher {
	m := &matcher{pair: pair, rng: rand.New(rand.NewPCG(1, 1))}
	moved := make([]bool, len(c.levels))
	for i := len(c.levels) - 1; i >= 0; i-- {
		l := &c.levels[i]
		if len(l.reps) == 1 {
			continue
		}
		s := stage{level: l, at: make(Perm, len(moved))}
		for _, r := range l.reps {
			for point, from := range r.perm {
				if int(from) != point && !moved[point] {
					moved[point] = true
					s.final = append(s.final, uint16(point))
				}
			}
		}
		m.stages = append(m.stages, s)
	}
	slices.Reverse(m.stages)
	for point, isMoved := range moved {
		if !isMoved {
			m.fixed = append(m.fixed, uint16(point))
		}
	}
	return m
}

// find returns a match after passing over skip of them, or nil once it has shown that there is
// none. An early choice can doom a parity that is only seen much later, so it restarts in a new
// order, with slowly growing patience, instead of backtracking all the way.
func (m *matcher) find(ctx context.Context, skip int) (Perm, error) {
	identity := Identity(len(m.pair.Goal))
	spare := m.pair.Wildcards - m.wrong(identity, m.fixed)
	if spare < 0 {
		return nil, nil
	}
	for patience := 8 * (len(m.stages) + 1); ; patience += patience/8 + 1 {
		m.nodes, m.skip = patience, skip
		if g := m.descend(ctx, 0, identity, spare); g != nil || m.nodes >= 0 {
			return g, nil
		}
		if err := ctx.Err(); err != nil {
			return nil, err
		}
	}
}

func (m *matcher) descend(ctx context.Context, depth int, at Perm, spare int) Perm {
	if depth == len(m.stages) {
		if m.skip--; m.skip >= 0 {
			return nil
		}
		return slices.Clone(at)
	}
	if m.nodes--; m.nodes%1024 == 0 && ctx.Err() != nil {
		m.nodes = -1
	}
	s := m.stages[depth]
	reps := s.level.reps
	first := m.rng.IntN(len(reps))
	for cost := 0; cost <= min(spare, len(s.final)); cost++ {
		for i := 0; i < len(reps) && m.nodes >= 0; i++ {
			r := reps[(first+i)%len(reps)].perm
			for _, point := range s.final {
				s.at[point] = at[r[point]]
			}
			if m.wrong(s.at, s.final) != cost {
				continue
			}
			if g := m.descend(ctx, depth+1, compose(s.at, at, r), spare-cost); g != nil {
				return g
			}
		}
	}
	return nil
}

func (m *matcher) wrong(g Perm, points []uint16) (count int) {
	for _, point := range points {
		if m.pair.Start[g[point]] != m.pair.Goal[point] {
			count++
		}
	}
	return count
}
