package puzzle

import (
	"context"
	"fmt"
	"math/big"
	"math/rand/v2"
	"slices"
)

// group is what a puzzle knows about the group of its moves.
type group struct {
	orbits [][]uint16
	giant  *giant
	chain  *chain
	turn   chan struct{} // held while the chain is worked on; a waiter can give up, unlike with a mutex
}

func newGroup(p *Puzzle) *group {
	var generators []Perm
	sets := newPartition(p.Degree())
	for _, m := range p.distinct {
		if inverse, ok := p.Inverse(m); ok && inverse < m {
			continue
		}
		generators = append(generators, p.def.Moves[m].Perm)
		for point, from := range p.def.Moves[m].Perm {
			sets.join(uint16(point), from)
		}
	}
	g := &group{orbits: sets.classes(), turn: make(chan struct{}, 1)}
	slices.SortStableFunc(g.orbits, func(a, b []uint16) int { return len(a) - len(b) })
	g.giant = findGiant(generators, g.orbits, p.Degree())
	g.chain = newChain(slices.Concat(g.orbits...), generators)
	return g
}

// finishedChain goes on building the chain from where the last caller had to stop.
func (g *group) finishedChain(ctx context.Context) (*chain, error) {
	select {
	case g.turn <- struct{}{}:
		defer func() { <-g.turn }()
		return g.chain, g.chain.complete(ctx)
	case <-ctx.Done():
		return nil, ctx.Err()
	}
}

// Orbits returns the sets of points that the moves mix among themselves, smallest first.
// The caller must not change them.
func (p *Puzzle) Orbits() [][]uint16 { return p.group().orbits }

// Order returns the number of permutations that the moves generate.
func (p *Puzzle) Order(ctx context.Context) (*big.Int, error) {
	g := p.group()
	if g.giant != nil {
		return g.giant.order(), nil
	}
	c, err := g.finishedChain(ctx)
	if err != nil {
		return nil, err
	}
	return c.order(), nil
}

// RandomElement returns a permutation drawn uniformly from those that the moves generate.
func (p *Puzzle) RandomElement(ctx context.Context, rng *rand.Rand) (Perm, error) {
	g := p.group()
	if g.giant != nil {
		return g.giant.random(rng), nil
	}
	c, err := g.finishedChain(ctx)
	if err != nil {
		return nil, err
	}
	return c.random(rng), nil
}

// RandomWord returns moves drawn uniformly and independently, as the paper's scrambles are.
func (p *Puzzle) RandomWord(length int, rng *rand.Rand) Word {
	if len(p.distinct) == 0 {
		return make(Word, length)
	}
	word := make(Word, length)
	for i := range word {
		word[i] = p.distinct[rng.IntN(len(p.distinct))]
	}
	return word
}

// An UnreachableError is a proof that no word leads from a start to a goal.
type UnreachableError struct{ Reason string }

func (e *UnreachableError) Error() string { return "the goal is unreachable: " + e.Reason }

// Reach returns an element of the puzzle's group that takes the start to the goal, with no point
// wrong if it can. If there is none, the error is an *UnreachableError. Any other error means that
// the question is open.
func (p *Puzzle) Reach(ctx context.Context, pair Pair) (Perm, error) {
	g := p.group()
	if point, wrong := g.misplacedByOrbit(pair); wrong > pair.Wildcards {
		return nil, &UnreachableError{fmt.Sprintf("no sequence of moves brings position %d, and the positions that it mixes with, the labels that the goal has there", point*p.Size()/p.Degree()+1)}
	}
	if g.giant != nil {
		element, reason := g.giant.match(pair)
		if element != nil {
			return element, nil
		}
		if pair.Wildcards == 0 {
			return nil, &UnreachableError{reason}
		}
	}
	c, err := g.finishedChain(ctx)
	if err != nil {
		return nil, err
	}
	for _, wildcards := range slices.Compact([]int{0, pair.Wildcards}) {
		element, err := newMatcher(c, Pair{pair.Start, pair.Goal, wildcards}).find(ctx, 0)
		if element != nil || err != nil {
			return element, err
		}
	}
	return nil, &UnreachableError{fmt.Sprintf("the moves generate %s permutations, and none takes this state there", c.order())}
}

// misplacedByOrbit returns how many points must stay wrong because their orbit lacks their label,
// and one of them.
func (g *group) misplacedByOrbit(pair Pair) (example, wrong int) {
	have := make([]int, len(pair.Goal))
	for _, orbit := range g.orbits {
		for _, point := range orbit {
			have[pair.Start[point]]++
		}
		for _, point := range orbit {
			if have[pair.Goal[point]] == 0 {
				example, wrong = int(point), wrong+1
			} else {
				have[pair.Goal[point]]--
			}
		}
		for _, point := range orbit {
			have[pair.Start[point]] = 0
		}
	}
	return example, wrong
}

// Rigid reports whether only the identity leaves a colouring as it is. Its repeated labels then
// hide nothing, as on a 3×3×3 cube, where a sticker's neighbours tell it from the others of its colour.
func (p *Puzzle) Rigid(ctx context.Context, goal Colouring) (bool, error) {
	pair := Pair{Start: goal, Goal: goal}
	if pair.Distinct() {
		return true, nil
	}
	if p.group().giant != nil {
		return false, nil // not worth a chain: at most a single pair of equal labels could be rigid
	}
	c, err := p.group().finishedChain(ctx)
	if err != nil {
		return false, err
	}
	other, err := newMatcher(c, pair).find(ctx, 1)
	return other == nil && err == nil, err
}
