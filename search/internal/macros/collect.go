package macros

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/cayleyd/cayleyd/kernel"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/clock"
	"github.com/cayleyd/cayleyd/search/internal/graph"
	"github.com/cayleyd/cayleyd/search/internal/knowledge"
)

const (
	// The search stops at mostCores, since a method has to look through them.
	mostCores = 100_000
	// With many moves the search does not get far, so commutators are tried too, in commutatorBytes of states.
	commutatorBytes = 2 << 20
	// If those give none, the library's miner has minerTries.
	minerTries = 2000
)

// A collector gathers cores.
type collector struct {
	g                 *graph.Graph
	identity, scratch kernel.Rows
	seen              map[string]bool
	cores             []Core
	progress
	// changedBytes is the most that a 3-cycle changes of a row.
	changedBytes int
	// tried counts the words whose work has yet to be spent.
	tried int
}

// newCollector goes on from some cores.
func newCollector(g *graph.Graph, from *Cores) *collector {
	c := &collector{g: g, identity: g.Identity(), scratch: g.Make(2), seen: map[string]bool{}, changedBytes: 3}
	if g.Wide() {
		c.changedBytes *= 2
	}
	c.cores = slices.Clone(from.All)
	c.progress = from.progress
	for _, core := range c.cores {
		c.seen[knowledge.WordKey(core.Word)] = true
	}
	return c
}

func (c *collector) result() *Cores {
	slices.SortStableFunc(c.cores, func(a, b Core) int { return len(a.Word) - len(b.Word) })
	return &Cores{All: c.cores, progress: c.progress}
}

// searchQuickly makes the first search, which takes some hundredths of a second.
func (c *collector) searchQuickly(ctx context.Context, order float64) {
	g := c.g
	c.depth = depthWithin(g, quickBytes, order)
	c.tryAll(ctx, nil, g.Active, slices.Concat(c.identity, g.Make(c.depth)))
	c.tryCommutators(ctx, shortestWords(g, int(math.Sqrt(min(order, float64(commutatorBytes/g.Stride()))))))
	if len(c.cores) == 0 {
		for _, mined := range Mine(ctx, g, minerTries, rand.New(rand.NewPCG(3, 3))) {
			c.consider(mined.Word)
		}
	}
}

// searchDeeper tries the words of one more move, until ctx ends. A branch is all those with one beginning,
// and is no more work than the quick search.
func (c *collector) searchDeeper(ctx context.Context) {
	g := c.g
	below := min(c.depth, depthWithin(g, quickBytes, math.Inf(1)))
	branch := 0
	var descend func(word puzzle.Word, next []puzzle.Move) bool
	descend = func(word puzzle.Word, next []puzzle.Move) bool {
		if len(word)+below <= c.depth {
			return !slices.ContainsFunc(next, func(m puzzle.Move) bool { return !descend(append(word, m), g.Successors(m)) })
		}
		if branch == c.branches {
			if ctx.Err() != nil || len(c.cores) >= mostCores {
				return false
			}
			c.tryAll(ctx, word, next, slices.Concat(g.After(c.identity, word), g.Make(below)))
			c.branches++
		}
		branch++
		return true
	}
	if descend(nil, g.Active) {
		c.progress = progress{depth: c.depth + 1}
	}
}

// tryAll extends a word in every way. stack has its effect, and then a row for each further move.
func (c *collector) tryAll(ctx context.Context, word puzzle.Word, next []puzzle.Move, stack kernel.Rows) {
	g := c.g
	rest := stack[g.Stride():]
	if len(rest) == 0 {
		return
	}
	const checkWords = 1 << 14
	if c.tried += len(next); c.tried >= checkWords {
		clock.Spend(ctx, c.tried*(30+g.Stride())) // a branch is always finished
		c.tried = 0
	}
	for _, m := range next {
		word = append(word, m)
		g.Compose(rest, stack, g.Row(g.Forward, int(m)))
		if graph.Differences(g.Row(rest, 0), c.identity) <= c.changedBytes {
			c.consider(slices.Clone(word))
		}
		c.tryAll(ctx, word, g.Successors(m), rest)
		word = word[:len(word)-1]
	}
}

func (c *collector) tryCommutators(ctx context.Context, words []puzzle.Word) {
	for i, a := range words {
		if clock.Spend(ctx, i*(400+len(a)*c.g.Stride()/2)) {
			return
		}
		undoA, _ := c.g.Puzzle.Invert(a)
		for _, b := range words[:i] {
			undoB, _ := c.g.Puzzle.Invert(b)
			c.consider(slices.Concat(a, b, undoA, undoB))
		}
	}
}

func (c *collector) considerAll(words []puzzle.Word) {
	for _, word := range words {
		c.consider(slices.Clone(word))
	}
}

// consider takes a word that is a 3-cycle, with its rotations and their inverses. It may change the word.
func (c *collector) consider(word puzzle.Word) {
	g := c.g
	word = cyclicallyReduced(g, word)
	effect := g.Fold(c.scratch, c.identity, g.Forward, word)
	if len(word) > MaxCoreLength || graph.Differences(effect, c.identity) > c.changedBytes {
		return
	}
	if c.seen[knowledge.WordKey(word)] {
		return
	}
	if cycles := puzzle.Perm(g.Unpack(nil, effect)).Cycles(); len(cycles) != 1 || len(cycles[0]) != 3 {
		return
	}
	for at := range word {
		rotated := slices.Concat(word[at:], word[:at])
		inverse, _ := g.Puzzle.Invert(rotated)
		for _, each := range []puzzle.Word{rotated, inverse} {
			if name := knowledge.WordKey(each); !c.seen[name] {
				c.seen[name] = true
				c.cores = append(c.cores, Core{each, [3]uint16(g.Puzzle.Perm(each).Inverse().Cycles()[0])})
			}
		}
	}
}

// shortestWords returns the first so many words, by length, but at least every move.
func shortestWords(g *graph.Graph, count int) (words []puzzle.Word) {
	for _, m := range g.Active {
		words = append(words, puzzle.Word{m})
	}
	for i := 0; i < len(words) && len(words) < count; i++ {
		for _, m := range g.Successors(words[i][len(words[i])-1]) {
			words = append(words, append(slices.Clone(words[i]), m))
		}
	}
	return words
}

// Reduced cancels, in place, each move that undoes the one before.
func Reduced(g *graph.Graph, word puzzle.Word) puzzle.Word {
	short := word[:0]
	for _, m := range word {
		if last := len(short) - 1; last >= 0 && g.Undoes(short[last], m) {
			short = short[:last]
		} else {
			short = append(short, m)
		}
	}
	return short
}

// cyclicallyReduced also takes off set-up moves. It may change the word.
func cyclicallyReduced(g *graph.Graph, word puzzle.Word) puzzle.Word {
	word = Reduced(g, word)
	for len(word) > 1 && g.Undoes(word[0], word[len(word)-1]) {
		word = word[1 : len(word)-1]
	}
	return word
}
