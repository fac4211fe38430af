package threecycles

import (
	"context"
	"math/rand/v2"
	"slices"

	"github.com/cayleyd/cayleyd/combolib"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/budget"
	"github.com/cayleyd/cayleyd/search/internal/clock"
	"github.com/cayleyd/cayleyd/search/internal/graph"
	"github.com/cayleyd/cayleyd/search/internal/knowledge"
	"github.com/cayleyd/cayleyd/search/internal/macros"
)

// threeCycles sorts with one mined 3-cycle and its conjugates. It serves groups that hold all even
// permutations of their points, or of each of a few sets that the moves exchange, which covers every
// large ring. For each pair of points it knows the cheapest conjugate that takes one to the other.
type threeCycles struct {
	g     *graph.Graph
	base  [2]puzzle.Word // the 3-cycle and its inverse
	pairs []pairCycle    // at x·n+y: the conjugate that gives x the token of y
	cell  macros.Cells
}

type pairCycle struct {
	// depth is the length of the conjugating word plus 1, or 0 if there is no such conjugate.
	depth uint16
	// move is the first of that word. With none, it is the index into base.
	move  puzzle.Move
	third uint16
}

var threeCyclesKey = knowledge.TableKey[*threeCycles]{Name: "three-cycles"}

func (c *threeCycles) Bytes() int64 { return 6 * int64(len(c.pairs)) }

// Mining is tried with ever more effort between these two, until it gives a 3-cycle that is short enough.
const firstTries, mostTries = 200, 20_000

func newThreeCycles(ctx context.Context, g *graph.Graph, lease *budget.Lease) (*threeCycles, error) {
	n, c := g.Degree(), &threeCycles{g: g}
	rng := rand.New(rand.NewPCG(3, 3))
	var mined []combolib.Macro
	// A path may use it twice for each point.
	shortEnough := func(m combolib.Macro) bool { return isThreeCycle(m) && 2*n*len(m.Word) <= maxWord }
	for tries := firstTries; tries < mostTries && !slices.ContainsFunc(mined, shortEnough); tries *= 3 {
		mined = macros.Mine(ctx, g, tries, rng)
	}
	found := slices.IndexFunc(mined, isThreeCycle)
	if ctx.Err() != nil || found < 0 {
		return c, ctx.Err()
	}
	undo, ok := g.Puzzle.Invert(mined[found].Word)
	if !ok {
		return c, nil
	}
	if !lease.Take(10 * int64(n) * int64(n)) {
		return nil, budget.ErrMemory
	}
	c.base, c.pairs = [2]puzzle.Word{mined[found].Word, undo}, make([]pairCycle, n*n)
	points := mined[found].Perm.Cycles()[0]
	queue := make([][2]uint16, 0, n*n)
	reach := func(x, y uint16, p pairCycle) {
		if c.at(x, y).depth == 0 {
			*c.at(x, y) = p
			queue = append(queue, [2]uint16{x, y})
		}
	}
	for i, x := range points {
		y, z := points[(i+1)%3], points[(i+2)%3]
		reach(x, y, pairCycle{1, 0, z})
		reach(y, x, pairCycle{1, 1, z})
	}
	for i := 0; i < len(queue); i++ {
		if i%256 == 0 && clock.Spend(ctx, 256*8*len(g.Active)) {
			return nil, ctx.Err()
		}
		x, y := queue[i][0], queue[i][1]
		from := *c.at(x, y)
		for _, m := range g.Active {
			p := g.Perm(m)
			reach(p[x], p[y], pairCycle{max(from.depth, from.depth+1), m, p[from.third]})
		}
	}
	c.cell = macros.CellsOf(g, [][3]uint16{[3]uint16(points)})
	return c, nil
}

func isThreeCycle(m combolib.Macro) bool { return m.Support == 3 }

func (c *threeCycles) at(x, y uint16) *pairCycle { return &c.pairs[int(x)*c.g.Degree()+int(y)] }

// A cycle3 gives x the token of y, y that of the third point, and that one the token of x.
type cycle3 [3]uint16

func (c *threeCycles) cycle(x, y uint16) cycle3 { return cycle3{x, y, c.at(x, y).third} }

func (k cycle3) apply(state, where puzzle.Perm) {
	state[k[0]], state[k[1]], state[k[2]] = state[k[1]], state[k[2]], state[k[0]]
	for _, point := range k {
		where[state[point]] = point
	}
}

// appendWord spells the table's 3-cycle for a pair, or its inverse.
func (c *threeCycles) appendWord(word puzzle.Word, x, y uint16, inverse bool) (puzzle.Word, bool) {
	from := len(word)
	p := c.at(x, y)
	for ; p.depth > 1; p = c.at(x, y) {
		back := c.g.Row(c.g.Backward, int(p.move))
		word = append(word, p.move)
		x = c.g.At(back, int(x))
		y = c.g.At(back, int(y))
	}
	undo, ok := c.g.Puzzle.Invert(word[from:])
	base := p.move
	if inverse {
		base = 1 - base
	}
	return append(append(word, c.base[base]...), undo...), ok && len(word) < maxWord
}

// maxWord keeps a factorisation within what can be stored and sent.
const maxWord = puzzle.MaxWordLength

func (c *threeCycles) solve(ctx context.Context, state puzzle.Perm) (puzzle.Word, error) {
	word, ok := c.evenOut(state)
	state = state.Then(c.g.Puzzle.Perm(word))
	where := state.Inverse()
	for ok && !clock.Spend(ctx, 1000+20*len(state)) {
		x, direct, found := c.cheapest(state, where)
		if !found {
			return word, nil
		}
		if y := where[x]; direct {
			word, ok = c.appendWord(word, x, y, false)
			c.cycle(x, y).apply(state, where)
		} else {
			word, ok = c.appendDetour(word, state, where, x)
		}
	}
	if ok {
		return nil, ctx.Err()
	}
	return nil, errNoThreeCycles
}

// cheapest returns the unsolved point that costs least to solve. It is direct if the table's
// 3-cycle for it disturbs no solved point.
func (c *threeCycles) cheapest(state, where puzzle.Perm) (x uint16, direct, found bool) {
	least := 0
	for point, token := range state {
		if int(token) == point {
			continue
		}
		p := c.at(uint16(point), where[point])
		cost, free := 2*int(p.depth)+len(c.base[0]), state[p.third] != p.third
		if !free {
			cost = cost*3/2 + len(state)/2
		}
		if !found || cost < least {
			x = uint16(point)
			direct = free
			found = true
			least = cost
		}
	}
	return x, direct, found
}

// appendDetour solves x by a 3-cycle of unsolved points that the table lacks. That one is a product
// of at most three of two table entries, which between them cover its points.
func (c *threeCycles) appendDetour(word puzzle.Word, state, where puzzle.Perm, x uint16) (puzzle.Word, bool) {
	y := where[x]
	want := cycle3{x, y, where[y]}
	for other := uint16(0); want[2] == x || want[2] == y; other++ { // the cell is even, so it has a third
		if state[other] != other && c.cell[other] == c.cell[x] {
			want[2] = other
		}
	}
	a := c.cycle(x, y)
	b := c.cycle(a[2], want[2])
	steps := [4]cycle3{a, {a[1], a[0], a[2]}, b, {b[1], b[0], b[2]}}
	points := slices.Concat(a[:], b[:])
	trial, unused := slices.Clone(state), slices.Clone(where)
	want.apply(state, where)
	for code := 4; code < 4*4*4*2; code++ { // a leading 1, then a step per digit
		var chosen []int
		for rest := code; rest > 3; rest /= 4 {
			chosen = append(chosen, rest%4)
			steps[rest%4].apply(trial, unused)
		}
		if !slices.ContainsFunc(points, func(p uint16) bool { return trial[p] != state[p] }) {
			ok := true
			for _, i := range chosen {
				word, ok = c.appendWord(word, steps[i&2][0], steps[i&2][1], i&1 == 1)
			}
			return word, ok
		}
		for _, i := range slices.Backward(chosen) {
			steps[i^1].apply(trial, unused)
		}
	}
	return nil, false
}

// evenOut returns a short word after which each token is in its own cell, and each cell is an even
// permutation, so that 3-cycles can do the rest.
func (c *threeCycles) evenOut(state puzzle.Perm) (puzzle.Word, bool) {
	const most = 2000 // words; on a ring the first few are enough
	for words, i := []puzzle.Word{nil}, 0; i < len(words); i++ {
		if c.cell.CanMake(state.Then(c.g.Puzzle.Perm(words[i]))) {
			return words[i], true
		}
		for _, m := range c.g.Active[:min(len(c.g.Active), most-len(words))] {
			words = append(words, append(slices.Clone(words[i]), m))
		}
	}
	return nil, false
}
