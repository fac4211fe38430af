package beam

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/cayleyd/cayleyd/kernel"
	"github.com/cayleyd/cayleyd/search/internal/budget"
	"github.com/cayleyd/cayleyd/search/internal/clock"
	"github.com/cayleyd/cayleyd/search/internal/graph"
)

const (
	// A bucket is cut back once it has keptPerNode candidates for each place in the layer.
	keptPerNode = 4
	// Seen has seenPerNode slots for each place, so it remembers about the last dozen layers.
	seenPerNode = 12
	// Scores are small whole numbers, so tieBits low bits that look random settle their many ties.
	tieBits = 3
	// A layer takes layerWork, however narrow it is.
	layerWork = 4000
)

// A layer is the nodes of one depth, the best first.
type layer struct {
	states, where kernel.Rows
	scores        []int32
	hashes        []uint64
	// These two are scratch space.
	userStates kernel.Rows
	userHashes []uint64
}

type paddedBucket struct {
	Bucket
	_ [64]byte // keeps threads off each other's cache lines
}

// inUserNumbering returns the layer's states and their hashes as the ball has them.
func (l *layer) inUserNumbering(n graph.Numbering) (kernel.Rows, []uint64) {
	rows := n.Standard.Span(l.states, 0, len(l.scores))
	if !n.Renumbers() {
		return rows, l.hashes
	}
	l.userStates = n.Out(slices.Grow(l.userStates[:0], len(rows)), rows)
	l.userHashes = slices.Grow(l.userHashes[:0], len(l.scores))[:len(l.scores)]
	n.Standard.Hash(l.userHashes, l.userStates)
	return l.userStates, l.userHashes
}

// begin makes the roots the current layer.
func (b *Search) begin() {
	b.seen = b.seen.Reset(1<<14 + seenPerNode*b.pacer.Width)
	b.buckets = make([]paddedBucket, len(b.Guides))
	b.links = [][]uint32{make([]uint32, len(b.Roots))}
	b.current = layer{}
	for _, root := range b.Roots {
		b.current.states = append(b.current.states, root.State...)
		b.current.where = append(b.current.where, root.Where...)
		b.current.scores = append(b.current.scores, b.Guides[0].Score(root))
		b.current.hashes = append(b.current.hashes, b.g.HashOne(root.State))
	}
}

// advance replaces the current layer by the next, and reports whether it had to leave children out.
func (b *Search) advance(ctx context.Context, width int) (full bool) {
	const run = 32 // nodes that a thread takes at a time
	for i := range b.buckets {
		b.buckets[i].Reset(math.MaxInt32)
	}
	shared := Node{Limit: b.t.Limit(), Coin: b.rng.IntN(2) == 0, Seen: b.seen}
	count := len(b.current.scores)
	clock.Spend(ctx, layerWork)
	kernel.Parallel(len(b.Guides), (count+run-1)/run, func(worker, part int) {
		b.expand(ctx, worker, shared, part*run, min(count, (part+1)*run), width)
	})
	all := &b.buckets[0].Bucket
	for _, other := range b.buckets[1:] {
		all.Items = append(all.Items, other.Items...)
	}
	full = len(all.Items) > width
	all.Keep(2 * width) // about half are the same states by other ways

	b.links = append(b.links, b.makeLayer(all.Sorted(), width))
	b.current, b.next = b.next, b.current
	return full
}

// expand scores the children of some nodes into one thread's bucket. n has what all nodes share.
func (b *Search) expand(ctx context.Context, worker int, n Node, from, to, width int) {
	into, steps := &b.buckets[worker].Bucket, b.steps()
	links := b.links[b.depth]
	parent := from
	keep := func(s Step, score int32) {
		link := uint32(parent)*steps + uint32(s)
		tie := int32((link + uint32(width)) * 0x9e3779b1 >> (32 - tieBits))
		into.Offer(score<<tieBits|tie, link)
	}
	for ; parent < to; parent++ {
		if parent%16 == 0 && clock.Spend(ctx, min(16, to-parent)*b.nodeWork()) {
			return
		}
		n.State = b.g.Row(b.current.states, parent)
		if b.tracks {
			n.Where = b.g.Row(b.current.where, parent)
		}
		n.Last = Step(links[parent] % steps)
		if b.depth == 0 {
			n.Last = Step(steps)
		}
		n.Score = b.current.scores[parent]
		n.Cutoff = into.Cutoff>>tieBits + 1
		b.Guides[worker].Children(n, keep)
		if len(into.Items) > keptPerNode*width {
			into.Keep(2 * width)
		}
	}
}

// nodeWork is the nanoseconds that it takes to make a node and score its children.
func (b *Search) nodeWork() int {
	return 150 + b.g.Stride() + cmp.Or(b.ChildWork, 5)*len(b.g.Active)
}

// makeLayer makes the next layer of the first candidates that have not been seen, at most width of
// them, and returns their links.
func (b *Search) makeLayer(candidates []Candidate, width int) []uint32 {
	const batch = 32 // look-ups that wait for memory together
	g, steps := b.g, b.steps()
	from, to := &b.current, &b.next
	to.reserve(min(width, len(candidates))*g.Stride(), b.tracks)
	links := make([]uint32, 0, min(width, len(candidates)))
	children, hashes := g.Make(batch), make([]uint64, batch)
	for part := range slices.Chunk(candidates, batch) {
		for i, c := range part {
			b.apply(g.Row(children, i), g.Row(from.states, int(c.Link/steps)), Step(c.Link%steps))
		}
		g.Hash(hashes, g.Span(children, 0, len(part)))
		kernel.Prefetch(b.seen, hashes[:len(part)])
		for i, c := range part {
			if len(links) == width {
				return links
			}
			if !b.seen.Add(hashes[i]) {
				continue
			}
			copy(g.Row(to.states, len(links)), g.Row(children, i))
			if b.tracks {
				b.apply(g.Row(to.where, len(links)), g.Row(from.where, int(c.Link/steps)), Step(c.Link%steps).opposite())
			}
			to.scores = append(to.scores, c.Score>>tieBits)
			to.hashes = append(to.hashes, hashes[i])
			links = append(links, c.Link)
		}
	}
	return links
}

// reserve empties a layer, and makes room for so many bytes of states.
func (l *layer) reserve(bytes int, tracks bool) {
	if cap(l.states) < bytes || tracks && cap(l.where) < bytes {
		l.states = budget.Table[uint8](bytes + bytes/2)
		if tracks {
			l.where = budget.Table[uint8](bytes + bytes/2)
		}
	}
	l.states, l.where = l.states[:cap(l.states)], l.where[:cap(l.where)]
	l.scores, l.hashes = l.scores[:0], l.hashes[:0]
}

func (b *Search) apply(child, parent kernel.Rows, s Step) {
	g := b.g
	if s.onInverse() {
		g.Compose(child, g.Row(g.Backward, int(s.move())), parent)
	} else {
		g.Compose(child, parent, g.Row(g.Forward, int(s.move())))
	}
}
