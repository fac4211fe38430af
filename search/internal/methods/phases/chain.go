package phases

import (
	"context"
	"math"
	"slices"
	"sync/atomic"

	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/budget"
)

const (
	// A table need not have more words than its phase has cosets, over fullEnough: by then following the
	// hits takes longer than finding them. The last phase needs few hits, so it has fullEnoughAtLast,
	// or else as many words as it will make look-ups.
	fullEnough, fullEnoughAtLast = 6, 3000
	// A thread does about usualRate work in a second.
	usualRate = 80e6
	// A table has from leastWords to mostWords.
	leastWords, mostWords = 1 << 12, 120 << 20
	// A list has no more words than its table over listedRatio, since each takes as long to make as that many.
	listedRatio, leastListed = 32, 600
)

// A phase is an outline with all that its search needs. It does not change once its table is filled.
type phase struct {
	*model
	outline
	keyer *keyer
	list  *wordList
	table *table
	// sieve is the subgroup, if keys do not fix the coset.
	sieve *stabilisers
	views []*symmetry
	// twoSided means that moves may go before a state as well as after it, and that its inverse is tried too.
	twoSided bool
}

// A chain is the phases that solve a puzzle, in order.
type chain struct {
	*model
	phases []*phase
	// words is the number that its tables were allowed together.
	words int
	// bias is by how much its paths were longer than estimated, if it has been in a contest.
	bias float64
	// rate is the work that a thread has lately done in a second.
	rate atomic.Int64
}

// newChain lays out tables with at most so many words together, but does not fill them.
func newChain(m *model, outlines []outline, words int) *chain {
	c := &chain{model: m, words: words}
	c.rate.Store(usualRate)
	for i, size := range tableSizes(outlines, words) {
		o := outlines[i]
		p := &phase{model: m, outline: o, keyer: newKeyer(m, o.group, o.subgroup), views: m.views(o.group, o.subgroup)}
		p.twoSided = !o.last() && m.reversible(o.group)
		p.list = newWordList(m, o.group, p.keyer, min(maxListed, max(leastListed, size/listedRatio)))
		p.table = newTable(p.list, o.subgroup, size)
		if !o.exact() {
			p.sieve = newStabilisers(m).generate(o.subgroup)
		}
		c.phases = append(c.phases, p)
	}
	return c
}

// tableSizes shares out words. Half go equally to the phases, since each gains alike from twice as many. The rest
// go where they cut the least work most. What a phase has no use for goes to the others.
func tableSizes(outlines []outline, words int) []int {
	wanted, weights := make([]float64, len(outlines)), make([]float64, len(outlines))
	needs := 0.0
	for i, o := range outlines {
		enough := o.index / o.excess / fullEnough
		if o.last() {
			enough = min(enough, max(o.index/fullEnoughAtLast, math.Sqrt(o.index*o.leastPaths())))
		}
		wanted[i] = min(mostWords, enough)
		weights[i] = math.Sqrt(o.index * o.leastPaths())
		needs += weights[i]
	}
	sizes := make([]int, len(outlines))
	const shrink = 0.97
	for scale := float64(words * len(outlines)); ; scale *= shrink {
		total := 0
		for i := range sizes {
			weight := 1/float64(len(outlines)) + weights[i]/needs
			sizes[i] = int(max(leastWords, min(wanted[i], scale*weight)))
			total += sizes[i]
		}
		if total <= words || scale < leastWords {
			return sizes
		}
	}
}

func (c *chain) fill(ctx context.Context, threads int, memory *budget.Lease) error {
	for _, p := range c.phases {
		if err := p.table.fill(ctx, threads, memory); err != nil {
			return err
		}
	}
	return nil
}

func (c *chain) bytes() (sum int64) {
	for _, p := range c.phases {
		sum += p.table.bytes()
	}
	return sum
}

// shares returns each phase's part of the work: what it needs to get through at all, and of the rest a part in
// proportion to the moves that more paths would save. The last phase works within the part of the one before.
func (c *chain) shares(work float64) []float64 {
	// More work also finds more premoves, which is worth about leastGain in any phase.
	const leastGain = 0.04
	shares := make([]float64, max(1, len(c.phases)-1))
	spare := max(0, work-c.leastWork())
	gains := 0.0
	for i, p := range c.phases[:len(shares)] {
		shares[i] = leastGain
		if !p.last() {
			shares[i] += max(0, p.gain())
		}
		gains += shares[i]
	}
	for i, p := range c.phases[:len(shares)] {
		shares[i] = p.leastWork() + spare*shares[i]/gains
	}
	return shares
}

func (p *phase) leastWork() float64 { return p.leastPaths() * p.workPerPath(float64(p.table.words)) }

func (c *chain) leastWork() (sum float64) {
	for _, p := range c.phases {
		sum += p.leastWork()
	}
	return sum
}

// estimate returns the length that so much work is expected to give, or +Inf if it is too little.
func (c *chain) estimate(work float64) (moves float64) {
	if work < c.leastWork() {
		return math.Inf(1)
	}
	shares := c.shares(work)
	for i, p := range c.phases {
		part := work
		if i < len(shares) {
			part = shares[i] + 1 // not to be rounded below the least
		}
		moves += p.moves(part, float64(p.table.words))
	}
	return moves + c.bias
}

// spell returns the steps that solve a phase's input, given those that solve what the link made of it.
func (p *phase) spell(l link, rest puzzle.Word) puzzle.Word {
	word := l.prefix.appendTo(nil)
	word = p.list.trails[l.ending].appendTo(word)
	word = p.table.appendInverse(word, l.stored)
	word = append(word, rest...)
	word = p.list.trails[l.premoves].appendTo(word) // a·x·w = 1 means that x·w·a = 1
	if l.inverted {
		slices.Reverse(word)
	}
	for i, s := range word {
		if l.inverted {
			s = puzzle.Move(p.steps[s].inverse)
		}
		word[i] = puzzle.Move(p.views[l.view].back[s])
	}
	return word
}

// movesOf spells steps in the puzzle's moves. Where phases meet, steps of one axis may merge or cancel.
func (m *model) movesOf(steps puzzle.Word) puzzle.Word {
	var merged []int
	for _, next := range steps {
		merged = m.merge(merged, int(next))
	}
	moves := puzzle.Word{}
	for _, s := range merged {
		moves = append(moves, m.steps[s].word...)
	}
	return moves
}

func (m *model) merge(word []int, next int) []int {
	at := len(word) - 1
	for at >= 0 && m.steps[next].commuting.has(word[at]) {
		at--
	}
	if at < 0 || !m.steps[next].axis.has(word[at]) {
		return append(word, next)
	}
	if m.steps[next].inverse == word[at] {
		return slices.Delete(word, at, at+1)
	}
	product := m.product(m.row(word[at]), m.row(next))
	for s := range m.steps[next].axis.each() {
		if slices.Equal(product, m.row(s)) {
			word[at] = s
			return word
		}
	}
	return append(word, next)
}
