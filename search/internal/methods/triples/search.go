package triples

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/cayleyd/cayleyd/kernel"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/beam"
	"github.com/cayleyd/cayleyd/search/internal/budget"
	"github.com/cayleyd/cayleyd/search/internal/clock"
	"github.com/cayleyd/cayleyd/search/internal/macros"
	"github.com/cayleyd/cayleyd/search/internal/pace"
	"github.com/cayleyd/cayleyd/search/internal/shorten"
	"github.com/cayleyd/cayleyd/search/internal/task"
)

const (
	// A greedy descent makes one in greedyPart of the insertions that it still needs after each scan.
	// Where a scan has slowScan steps, it makes all that it can.
	greedyPart, slowScan = 8, 1 << 20
	// stepTime is what one thread takes to move one token on by one move, in seconds.
	stepTime = 2e-9
	// A beam starts from as many openings as it is wide, from minRoots to maxRoots.
	minRoots, maxRoots = 16, 4000
	// A random opening repeats a move more often than chance would on a puzzle of over runPoints points.
	runPoints = 18
	// An opening is tried with up to maxTail random moves after it, for the sake of its parity, and is given
	// up after maxTails of those.
	maxTail, maxTails = 6, 400
)

// A search has what the descents on one task share.
type search struct {
	t        *task.Task
	table    *table
	rng      *rand.Rand
	scanners []scanner
	pacer    pace.Pacer
}

func newSearch(t *task.Task, table *table, rng *rand.Rand) *search {
	return &search{t: t, table: table, rng: rng, scanners: slices.Repeat([]scanner{{table: table}}, t.Threads)}
}

// roots returns up to so many drafts of a kind that 3-cycles can mend.
func (s *search) roots(ctx context.Context, k *kind, count int) (roots []draft) {
	t := s.t
	given := t.Puzzle.Perm(k.given)
	for try := 0; len(roots) < count && try < maxTails+count && !clock.Spend(ctx, (len(k.given)+k.random+20)*(20+t.Degree())); try++ {
		tail := s.randomWord(k.random + min(try, s.rng.IntN(maxTail+1)))
		if k.given != nil {
			// Moves at the end of a given word would undo its work, unless they are mostly taken back.
			undo, _ := t.Puzzle.Invert(tail)
			tail = slices.Concat(tail, s.randomWord(min(try, 1)), undo)
		}
		effect := given.Then(t.Puzzle.Perm(tail))
		if d, ok := s.nearestGoal(effect); ok {
			d.word = macros.Reduced(t.Graph, slices.Concat(k.given, tail))
			roots = append(roots, d)
		}
		if k.given != nil && len(roots) > 0 && (try == 0 || try > maxTails/4) {
			break
		}
	}
	return roots
}

// nearestGoal returns a draft, without its word, towards the goal that a word's effect needs least for.
func (s *search) nearestGoal(effect puzzle.Perm) (nearest draft, found bool) {
	fewest := math.MaxInt
	for _, element := range s.t.Elements {
		d := draft{swap: effect.Then(element.Inverse())}
		if needs := d.needs(); needs < fewest && s.table.cells.CanMake(d.swap) {
			nearest, fewest = d, needs
		}
	}
	return nearest, fewest < math.MaxInt
}

// randomWord repeats each move for a while, so that on a ring it travels far.
func (s *search) randomWord(length int) (word puzzle.Word) {
	g := s.t.Graph
	// Runs grow with the puzzle, or the far side of a large ring would never come by.
	repeat := max(0, 1-runPoints/float64(g.Degree()))
	for len(word) < length {
		next := g.Active
		if len(word) > 0 && len(g.Successors(word[len(word)-1])) > 0 {
			next = g.Successors(word[len(word)-1])
		}
		m := next[s.rng.IntN(len(next))]
		if len(word) > 0 && s.rng.Float64() < repeat && slices.Contains(next, word[len(word)-1]) {
			m = word[len(word)-1]
		}
		word = append(word, m)
	}
	return word
}

// descendGreedily makes the cheapest insertions, several for each scan. At a dead end others go on.
func (s *search) descendGreedily(ctx context.Context, k *kind) {
	roots := s.roots(ctx, k, minRoots)
	if len(roots) == 0 {
		return
	}
	d := slices.MinFunc(roots, func(a, b draft) int { return guess(a) + len(a.word) - guess(b) - len(b.word) })
	for ctx.Err() == nil {
		needs := d.needs()
		if needs == 0 {
			s.offer(ctx, d)
			return
		}
		found := s.scanners[0].scan(ctx, d, unknown)
		if len(found) == 0 {
			found = s.scanners[0].scanWidely(ctx, d)
		}
		if len(found) == 0 {
			s.t.Finish(ctx, []puzzle.Word{d.word})
			return
		}
		count := 1 + needs/greedyPart
		if len(d.word)*needs > slowScan {
			count = needs
		}
		d = s.table.with(d, cheapestApart(found, count)...)
	}
}

// guess is what a draft's wrong tokens will add to it.
func guess(d draft) int {
	return d.needs() * typicalWord / 2
}

// cheapestApart returns up to so many insertions that share no token, in the order of their places.
func cheapestApart(found []insertion, count int) (chosen []insertion) {
	slices.SortFunc(found, func(a, b insertion) int { return int(a.added - b.added) })
	taken := map[uint16]bool{}
	for _, in := range found {
		if len(chosen) < count && !slices.ContainsFunc(in.tokens[:], func(token uint16) bool { return taken[token] }) {
			chosen = append(chosen, in)
			for _, token := range in.tokens {
				taken[token] = true
			}
		}
	}
	slices.SortFunc(chosen, func(a, b insertion) int { return int(a.at - b.at) })
	return chosen
}

func (s *search) offer(ctx context.Context, d draft) {
	path := shorten.Algebraic(s.t.Graph, d.word)
	s.t.Account.NoteEntries(len(path), d.cores.Words())
	if s.t.Target.IsIdentity() {
		shorten.Offer(ctx, s.t, path)
	} else {
		s.t.Offer(path)
	}
}

// plan sets the pacer for a descent from a draft, and reports whether there is time for one.
func (s *search) plan(ctx context.Context, lease *budget.Lease, d draft, limit time.Duration) bool {
	needs := d.needs()
	length := len(d.word) + guess(d)
	if s.pacer.Rate == 0 {
		s.pacer.Rate = float64(s.t.Threads) / (stepTime * float64((1+length)*(1+needs)))
	}
	pass := pace.Pass{
		Time:      limit,
		Layers:    1 + needs,
		NodeBytes: int64(2*(2*length+2*s.t.Degree()+64) + 64*s.t.Threads*keptPerNode),
		Beams:     1,
		Widest:    1 << 20,
	}
	return s.pacer.Rate*limit.Seconds() >= float64(needs*s.t.Threads) && s.pacer.Plan(ctx, lease, pass)
}

// descendInBeam makes one pass that is to take so long. It offers its path and returns its length, or
// else task.None.
func (s *search) descendInBeam(ctx context.Context, k *kind, limit time.Duration) int {
	lease := s.t.Memory.Lease()
	defer lease.Release()
	roots := s.roots(ctx, k, minRoots)
	if len(roots) == 0 || !s.plan(ctx, lease, roots[0], limit) {
		return task.None
	}
	if k.given == nil {
		clock.For(ctx, limit/20, func(ctx context.Context) {
			roots = append(roots, s.roots(ctx, k, min(maxRoots, s.pacer.Width))...)
		})
	}
	byNeeds := make([][]draft, s.t.Degree()/2+1)
	most := 0
	for _, d := range roots {
		needs := d.needs()
		byNeeds[needs] = append(byNeeds[needs], d)
		most = max(most, needs)
	}
	var drafts []draft
	for needs := most; needs > 0 && ctx.Err() == nil; needs-- {
		drafts = append(drafts, byNeeds[needs]...)
		expanded := len(drafts)
		drafts = s.advance(ctx, drafts, s.pacer.Width)
		s.pacer.Step(s.pacer.Layers-needs, expanded)
	}
	drafts = append(drafts, byNeeds[0]...)
	if len(drafts) == 0 || ctx.Err() != nil {
		return task.None
	}
	shortest := slices.MinFunc(drafts, func(a, b draft) int { return len(a.word) - len(b.word) })
	s.offer(ctx, shortest)
	return len(shortest.word)
}

// A child is an insertion that has been priced but not made.
type child struct {
	insertion
	parent, length int32
	hash           uint64
}

// A thread's children are cut back once it has keptPerNode for each place in the beam. Many of them are
// the same insertions in another order.
const keptPerNode = 4

// A brood is one thread's best children.
type brood struct {
	children []child
	cutoff   int32
	_        [64]byte // keeps threads off each other's cache lines
}

// keep drops all but the best children, and those that repeat another.
func (b *brood) keep(width int) {
	least, most := int32(math.MaxInt32), int32(0)
	for _, c := range b.children {
		least, most = min(least, c.length), max(most, c.length)
	}
	byLength := make([][]int32, max(0, most-least+1))
	for i, c := range b.children {
		byLength[c.length-least] = append(byLength[c.length-least], int32(i))
	}
	seen := beam.Seen(nil).Reset(8 * min(width, len(b.children)+1))
	kept := make([]child, 0, cap(b.children))
	for _, i := range slices.Concat(byLength...) {
		if len(kept) == width {
			b.cutoff = kept[width-1].length
			break
		}
		if seen.Add(b.children[i].hash) {
			kept = append(kept, b.children[i])
		}
	}
	b.children = kept
}

// advance returns the best drafts that need one 3-cycle fewer.
func (s *search) advance(ctx context.Context, drafts []draft, width int) []draft {
	threads := len(s.scanners)
	run := max(1, min(16, len(drafts)/(4*threads))) // drafts that a thread takes at a time
	broods := slices.Repeat([]brood{{cutoff: math.MaxInt32}}, threads)
	kernel.Parallel(threads, (len(drafts)+run-1)/run, func(worker, part int) {
		b := &broods[worker]
		for i := part * run; i < min(len(drafts), (part+1)*run) && ctx.Err() == nil; i++ {
			b.expand(ctx, &s.scanners[worker], drafts[i], i)
			if len(b.children) > keptPerNode*width {
				b.keep(width)
			}
		}
	})
	all := &broods[0]
	for _, other := range broods[1:] {
		all.children = append(all.children, other.children...)
	}
	all.keep(width)
	next := make([]draft, len(all.children))
	kernel.Parallel(threads, (len(next)+run-1)/run, func(_, part int) {
		for i := part * run; i < min(len(next), (part+1)*run); i++ {
			c := all.children[i]
			next[i] = s.table.with(drafts[c.parent], c.insertion)
		}
	})
	return next
}

// expand adds a draft's children that are good enough.
func (b *brood) expand(ctx context.Context, s *scanner, d draft, number int) {
	own := len(d.word)
	hash := uint64(0)
	for token, other := range d.swap {
		hash += pairHash(uint16(token), other)
	}
	inverse := d.swap.Inverse()
	for _, in := range s.scan(ctx, d, min(unknown, int(b.cutoff)-own)) {
		c := child{insertion: in, parent: int32(number), hash: hash}
		c.length = int32(own + int(in.added))
		for i, token := range in.tokens {
			c.hash += pairHash(inverse[token], in.tokens[(i+2)%3]) - pairHash(inverse[token], token)
		}
		b.children = append(b.children, c)
	}
}

func pairHash(a, b uint16) uint64 {
	hash := (uint64(a)<<16 | uint64(b) + 1) * 0x9e3779b97f4a7c15
	return (hash ^ hash>>32) * 0xbf58476d1ce4e5b9
}
