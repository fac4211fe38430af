package beam

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/cayleyd/cayleyd/kernel"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/budget"
	"github.com/cayleyd/cayleyd/search/internal/graph"
	"github.com/cayleyd/cayleyd/search/internal/pattern"
	"github.com/cayleyd/cayleyd/search/internal/states"
	"github.com/cayleyd/cayleyd/search/internal/task"
)

// General searches any puzzle, move by move, into the goal's ball. All its threads work on one beam.
type General struct {
	t      *task.Task
	guides []guide // one for each thread
	rng    *rand.Rand
	// tracks says whether nodes carry the position of each token.
	tracks bool
	// rescue is given the ways to the best nodes of a pass that stalls.
	rescue func(ctx context.Context, ways []puzzle.Word)

	seen    seen
	buckets []paddedBucket
	layers  [2]layer
	links   [][]uint32 // by depth: each node's parent, times the number of steps, plus its step
	rate    float64
	depth   int // at which the last pass ended
}

type paddedBucket struct {
	bucket
	_ [64]byte // keeps threads off each other's cache lines
}

type layer struct {
	states, where kernel.Rows
	scores        []int32
	hashes        []uint64
}

// NewLine returns a search guided by gaps, for a graph.Line whose labels all differ.
func NewLine(t *task.Task, rescue func(context.Context, []puzzle.Word)) *General {
	b := &General{t: t, rescue: rescue, rng: t.Rand(100)}
	for range t.Threads {
		b.guides = append(b.guides, gapGuide{t.Line.NewGaps(), t.Active})
	}
	return b
}

// NewPatterns returns a search guided by pattern tables. The task's Element must be known.
func NewPatterns(t *task.Task, tables *pattern.Tables, rescue func(context.Context, []puzzle.Word)) *General {
	b := &General{t: t, tracks: true, rescue: rescue, rng: t.Rand(100)}
	for range t.Threads {
		b.guides = append(b.guides, patternGuide{t.Graph, tables, &b.seen, t.Make(2)[:t.Stride()]})
	}
	return b
}

// Sketch makes one narrow pass.
func (b *General) Sketch(ctx context.Context) {
	task.Share(ctx, 0.5, func(pass context.Context) { b.pass(pass, ctx, &pace{width: 32, checked: time.Now()}) })
}

// Improve makes a pass in a small part of the time, to learn how deep they go, and then wide ones.
func (b *General) Improve(ctx context.Context) {
	t, lease := b.t, b.t.Memory.Lease()
	defer lease.Release()
	defer func() { b.seen, b.buckets, b.layers, b.links = nil, nil, [2]layer{}, nil }()
	for share := 0.08; !t.Enough(ctx); share = 0.9 {
		layers, left := max(4, min(t.Limit()-t.Side.Ball().Radius(), b.depth+2)), task.Left(ctx).Seconds()*share
		want := min(max(b.rate, 1e4)*left/float64(layers)*2, float64(math.MaxUint32/b.steps()))
		each := int64(4*t.Stride() + 24 + 8*16 + 40*len(b.guides) + 5*layers)
		lease.Release()
		p := &pace{end: time.Now().Add(time.Duration(left * 1e9)), layers: layers, checked: time.Now(), rate: b.rate}
		p.most = int(lease.TakeUpTo(min(int64(want)*each, lease.Limit()/3*int64(len(b.guides))/int64(t.Threads)), each) / each)
		if p.width, p.least = max(1, min(p.most, int(want/2))), min(p.most, int(want/16)); p.most == 0 {
			return
		}
		full := true
		task.Share(ctx, 0.97, func(pass context.Context) { full = b.pass(pass, ctx, p) })
		if !full {
			return // a wider pass would find nothing new
		}
	}
}

// pass searches until ctx ends, and has until later to rescue. It reports whether the width ever mattered.
func (b *General) pass(ctx, later context.Context, p *pace) (full bool) {
	t, ball := b.t, b.t.Side.Ball()
	b.begin(p)
	var ways []puzzle.Word
	best, bestDepth, width := int32(math.MaxInt32), 0, p.width
	for b.depth = 0; ; b.depth++ {
		scores := b.layers[0].scores
		if b.finish(ball) {
			break
		}
		if len(scores) > 0 && scores[0] < best {
			best, bestDepth = scores[0], b.depth
		}
		if b.depth+ball.Radius()+1 >= t.Limit() {
			break
		}
		if len(scores) == 0 || b.depth-bestDepth > 12+bestDepth/4 || ctx.Err() != nil {
			ways = b.bestWays(bestDepth)
			break
		}
		full = b.advance(ctx, width) || full
		width = p.step(b.depth, len(scores))
	}
	if b.rate = max(p.rate, b.rate/2); ways != nil {
		b.rescue(later, ways)
	}
	return full || ctx.Err() != nil
}

func (b *General) begin(p *pace) {
	t := b.t
	if size := 1<<14 + 12*p.width; size > len(b.seen) {
		b.seen = budget.Table[uint64](size)
	} else {
		clear(b.seen)
	}
	b.buckets, b.links = make([]paddedBucket, len(b.guides)), [][]uint32{{0}}
	root := layer{states: slices.Clone(t.Start), hashes: []uint64{t.HashOne(t.Start)}}
	if b.tracks {
		root.where = t.Pack(t.Element)
	}
	root.scores = []int32{b.guides[0].score(node{state: root.states, where: root.where})}
	b.layers[0] = root
}

func (b *General) node(l *layer, i int) node {
	t := b.t
	n := node{state: t.Row(l.states, i), score: l.scores[i]}
	if b.tracks {
		n.where = t.Row(l.where, i)
	}
	return n
}

// advance replaces the current layer by the next, and reports whether it had to leave children out.
func (b *General) advance(ctx context.Context, width int) (full bool) {
	const run = 32
	t, from, to := b.t, &b.layers[0], &b.layers[1]
	moves, limit, coin := b.steps(), t.Limit(), b.rng.IntN(2) == 0
	for i := range b.buckets {
		b.buckets[i].reset(math.MaxInt32)
	}
	kernel.Parallel(len(b.guides), (len(from.scores)+run-1)/run, func(worker, part int) {
		into, parent := &b.buckets[worker].bucket, uint32(0)
		keep := func(s step, score int32) {
			// Scores are small whole numbers, so low bits that look random settle their many ties.
			link := parent*moves + uint32(s)
			if score = score<<3 | int32((link+uint32(width))*0x9e3779b1>>29); score < into.cutoff {
				into.items = append(into.items, candidate{score, link})
			}
		}
		for i := part * run; i < min(len(from.scores), (part+1)*run) && (i%8 != 0 || ctx.Err() == nil); i++ {
			parent = uint32(i)
			n := b.node(from, i)
			n.cutoff, n.limit, n.coin = into.cutoff>>3+1, limit, coin
			if b.guides[worker].children(n, keep); len(into.items) > 4*width {
				into.keep(2 * width)
			}
		}
	})
	all := &b.buckets[0].bucket
	for _, other := range b.buckets[1:] {
		all.items = append(all.items, other.items...)
	}
	full = len(all.items) > width
	all.keep(2 * width) // about half are the same states by other ways

	b.links = append(b.links, b.makeLayer(to, from, all.sorted(), width))
	*from, *to = *to, *from
	return full
}

// makeLayer makes the first candidates that have not been seen, at most width of them, and returns their links.
func (b *General) makeLayer(to, from *layer, candidates []candidate, width int) []uint32 {
	const batch = 32
	t, count, moves := b.t, 0, b.steps()
	if size := min(width, len(candidates)) * t.Stride(); cap(to.states) < size {
		if to.states = budget.Table[uint8](size + size/2); b.tracks {
			to.where = budget.Table[uint8](size + size/2)
		}
	}
	to.states, to.where, to.scores, to.hashes = to.states[:cap(to.states)], to.where[:cap(to.where)], to.scores[:0], to.hashes[:0]
	links, children, hashes := make([]uint32, 0, min(width, len(candidates))), t.Make(batch), make([]uint64, batch)
	for part := range slices.Chunk(candidates, batch) {
		for i, c := range part {
			b.apply(t.Row(children, i), t.Row(from.states, int(c.link/moves)), step(c.link%moves))
		}
		t.Hash(hashes, t.Span(children, 0, len(part)))
		kernel.Prefetch(b.seen, hashes[:len(part)])
		for i, c := range part {
			if count == width {
				return links
			}
			if !b.seen.add(hashes[i]) {
				continue
			}
			if copy(t.Row(to.states, count), t.Row(children, i)); b.tracks {
				b.apply(t.Row(to.where, count), t.Row(from.where, int(c.link/moves)), step(c.link%moves).opposite())
			}
			to.scores, to.hashes, links, count = append(to.scores, c.score>>3), append(to.hashes, hashes[i]), append(links, c.link), count+1
		}
	}
	return links
}

func (b *General) apply(child, parent kernel.Rows, s step) {
	if t := b.t; s.onInverse() {
		t.Compose(child, t.Row(t.Backward, s.move()), parent)
	} else {
		t.Compose(child, parent, t.Row(t.Forward, s.move()))
	}
}

// finish offers the shortest path through a node of the current layer that is in the ball, or near
// enough to the goal, and reports whether there was one.
func (b *General) finish(ball *states.Ball) (found bool) {
	t, l := b.t, &b.layers[0]
	var probe states.Probe
	for _, i := range ball.Sift(nil, l.hashes) {
		if rest, ok := ball.Find(&probe, t.Row(l.states, i)); ok {
			if found = true; b.depth+len(rest) < t.Limit()+t.Wildcards() {
				t.Offer(b.path(b.depth, i, rest), task.Beam)
			}
		}
	}
	for i := 0; i < min(len(l.scores), 4096) && t.Wildcards() > 0; i++ {
		wrong := 0
		for point, colour := range t.Row(l.states, i) {
			wrong += min(1, int(colour^t.Goal[point]))
		}
		if wrong <= t.Wildcards() && t.Solves(b.path(b.depth, i, nil)) {
			t.Offer(b.path(b.depth, i, nil), task.Beam)
			return true
		}
	}
	return found
}

// bestWays returns the ways to the first nodes of a layer, which are its best.
func (b *General) bestWays(depth int) (ways []puzzle.Word) {
	for i := range min(64, len(b.links[depth])) {
		ways = append(ways, b.path(depth, i, nil))
	}
	return ways
}

func (b *General) steps() uint32 { return 2 * uint32(b.t.Count(b.t.Forward)) }

// path returns the way to a node, then rest, then the undoing of the moves that were made on the inverse.
func (b *General) path(depth, index int, rest puzzle.Word) puzzle.Word {
	var head, tail puzzle.Word
	for ; depth > 0; depth-- {
		link := b.links[depth][index]
		if s := step(link % b.steps()); s.onInverse() {
			undo, _ := b.t.Puzzle.Inverse(puzzle.Move(s.move()))
			tail = append(tail, undo)
		} else {
			head = append(head, puzzle.Move(s.move()))
		}
		index = int(link / b.steps())
	}
	return slices.Concat(graph.Reversed(head), rest, tail)
}
