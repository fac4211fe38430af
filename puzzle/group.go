package puzzle

import (
	"context"
	"math/big"
	"math/rand/v2"
	"slices"
	"sync/atomic"
)

// group is what a puzzle knows about the group of its moves. All but the orbits is worked out on
// demand: a giant if the group is one, which is quick at any size, a split if it is large and has free
// orbits, and otherwise a chain.
type group struct {
	generators []Perm
	orbits     [][]uint16

	giant  lazy[*giant]  // nil if no proof was found
	twisty lazy[*twisty] // nil if the puzzle has no corners
	free   lazy[[]FreeOrbit]
	split  lazy[*split] // nil if the puzzle is small or has no free orbit
	chain  lazy[*chain]
}

// A lazy value is worked out by its first caller. If that one has to stop, the next goes on.
type lazy[T any] struct {
	resume func(*meter) (T, error)
	turn   chan struct{} // held during resume; a waiter can give up, unlike with a mutex
	value  atomic.Pointer[T]
}

func (l *lazy[T]) init(resume func(*meter) (T, error)) {
	l.resume, l.turn = resume, make(chan struct{}, 1)
}

func (l *lazy[T]) get(work *meter) (none T, err error) {
	if value := l.value.Load(); value != nil {
		return *value, nil
	}
	select {
	case l.turn <- struct{}{}: // even if the context has ended, since the first steps are free
	default:
		select {
		case l.turn <- struct{}{}:
		case <-work.ctx.Done():
			return none, work.ctx.Err()
		}
	}
	defer func() { <-l.turn }()
	if value := l.value.Load(); value != nil {
		return *value, nil
	}
	value, err := l.resume(work)
	if err != nil {
		return none, err
	}
	l.value.Store(&value)
	return value, nil
}

func newGroup(p *Puzzle) *group {
	g, n := &group{}, p.Degree()
	sets := newPartition(n)
	for _, m := range p.distinct {
		if inverse, ok := p.Inverse(m); ok && inverse < m {
			continue
		}
		g.generators = append(g.generators, p.def.Moves[m].Perm)
		for point, from := range p.def.Moves[m].Perm {
			if sets[point] != sets[from] {
				sets.join(uint16(point), from)
			}
		}
	}
	g.orbits = sets.classes()
	slices.SortStableFunc(g.orbits, func(a, b []uint16) int { return len(a) - len(b) })

	var finder *giantFinder
	g.giant.init(func(work *meter) (*giant, error) {
		if finder == nil {
			finder = newGiantFinder(g.generators, g.orbits, n)
		}
		return finder.find(work)
	})
	var pieces *twisty
	g.twisty.init(func(work *meter) (_ *twisty, err error) {
		if pieces == nil {
			pieces, err = newTwisty(work, g.generators, n)
		}
		if pieces == nil {
			return nil, err
		}
		return pieces, pieces.core.complete(work)
	})
	g.initSplit(n)
	var whole *chain
	g.chain.init(func(work *meter) (*chain, error) {
		if whole == nil {
			whole = newChain(slices.Concat(g.orbits...), g.generators)
		}
		return whole, whole.complete(work)
	})
	return g
}

func (g *group) initSplit(n int) {
	var finder *freeFinder
	g.free.init(func(work *meter) ([]FreeOrbit, error) {
		if finder == nil {
			finder = newFreeFinder(g.generators, g.orbits, n)
		}
		return finder.find(work)
	})
	var parts *split
	g.split.init(func(work *meter) (*split, error) {
		if n <= maxPlainChain {
			return nil, nil
		}
		free, err := g.free.get(work)
		if len(free) == 0 {
			return nil, err
		}
		if parts == nil {
			parts = newSplit(free, g.generators, n)
		}
		return parts, parts.quotient.complete(work)
	})
}

// elements is a group that can be counted and drawn from.
type elements interface {
	order() *big.Int
	random(*rand.Rand) Perm
}

func (g *group) elements(ctx context.Context) (elements, error) {
	work := &meter{ctx: ctx}
	giant, err := g.giant.get(work)
	if giant != nil || err != nil {
		return giant, err
	}
	parts, err := g.split.get(work)
	if parts != nil || err != nil {
		return parts, err
	}
	return g.chain.get(work)
}

// chainedTokens is the most signed tokens whose group is worked out like any other. More would take seconds.
const chainedTokens = 32

// elements returns the puzzle's group.
func (p *Puzzle) elements(ctx context.Context) (elements, error) {
	// A signed family has every arrangement, unless it has been restricted to some of its moves.
	_, _, restricted := cutMoveList(p.Name())
	isLargeSigned := p.signed && !restricted && p.Size() > chainedTokens
	if p.rule != nil || isLargeSigned {
		return fullGroup{p.Size(), p.Degree() / p.Size()}, nil
	}
	return p.group().elements(ctx)
}

// A fullGroup has all orders of some tokens. Those of two points may also face either way.
type fullGroup struct{ tokens, width int }

func (g fullGroup) order() *big.Int {
	order := new(big.Int).MulRange(1, int64(g.tokens))
	return order.Lsh(order, uint(g.tokens*(g.width-1)))
}

func (g fullGroup) random(rng *rand.Rand) (element Perm) {
	for _, token := range rng.Perm(g.tokens) {
		turned := rng.IntN(g.width)
		for point := range g.width {
			element = append(element, uint16(token*g.width+(point^turned)))
		}
	}
	return element
}

// Orbits returns the sets of points that the moves mix among themselves, smallest first.
// The caller must not change them.
func (p *Puzzle) Orbits() [][]uint16 { return p.group().orbits }

// Order returns the number of permutations that the moves generate.
func (p *Puzzle) Order(ctx context.Context) (*big.Int, error) {
	all, err := p.elements(ctx)
	if err != nil {
		return nil, err
	}
	return all.order(), nil
}

// RandomElement returns a permutation drawn uniformly from those that the moves generate.
func (p *Puzzle) RandomElement(ctx context.Context, rng *rand.Rand) (Perm, error) {
	all, err := p.elements(ctx)
	if err != nil {
		return nil, err
	}
	return all.random(rng), nil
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
